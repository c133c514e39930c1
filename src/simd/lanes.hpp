#pragma once

// The kernels that run along time put independent series side by side, one in each SIMD lane:
// sample t of lane l is at [t * lane_count() + l]. Such a kernel reads like the scalar formula, has
// no remainder loop, and gives a lane the same result whatever its neighbours hold.

#include <array>
#include <cstddef>
#include <vector>

#include "prodrome/core/matrix.hpp"

namespace prodrome::dsp {

inline constexpr std::size_t kMaxLanes = 16;

/// The floats in a vector of the instruction set in use.
std::size_t lane_count();

/// One number for each lane. It has no alignas, which GCC 12 can ignore for a returned value.
using Lanes = std::array<double, kMaxLanes>;
/// For those that an inner loop reads and writes.
using AlignedLanes = std::vector<Lanes, KernelAllocator<Lanes>>;

inline Lanes every_lane(double value) {
  Lanes lanes{};
  lanes.fill(value);
  return lanes;
}

/// Floats that are aligned for any vector, and start as zeros.
class FloatBuffer {
 public:
  FloatBuffer() = default;
  explicit FloatBuffer(std::size_t size) : lines_((size + kMaxLanes - 1) / kMaxLanes) {}

  [[nodiscard]] float* data() { return reinterpret_cast<float*>(lines_.data()); }
  [[nodiscard]] const float* data() const { return reinterpret_cast<const float*>(lines_.data()); }

 private:
  using Line = std::array<float, kMaxLanes>;
  std::vector<Line, KernelAllocator<Line>> lines_;
};

inline std::size_t round_up(std::size_t count, std::size_t unit) {
  return (count + unit - 1) / unit * unit;
}

/// A distance between rows of `floats` that keeps them aligned, and in different sets of the cache.
inline std::size_t row_stride(std::size_t floats) {
  return round_up(floats, 2 * kMaxLanes) + kMaxLanes;
}

/// Room for `samples` samples in every lane.
inline FloatBuffer lane_buffer(std::size_t samples) { return FloatBuffer(samples * lane_count()); }

/// Puts `samples` values from each of lane_count() rows side by side.
void interleave(const float* const* rows, std::size_t samples, float* lanes);
void deinterleave(const float* lanes, std::size_t samples, float* const* rows);

}  // namespace prodrome::dsp
