#pragma once

#include <array>
#include <complex>
#include <vector>

#include "simd/fftw.hpp"
#include "simd/lanes.hpp"

namespace prodrome {

using PhasorSums = std::vector<std::complex<float>>;

/// The sums of the phasors of amounts that are given by the hour, at each frequency of a grid.
/// Frequency k has a period of `hours()` / k hours. The grid has at least two frequencies for each
/// that the record can tell apart, and holds the week and all its harmonics exactly.
class HourlyTransform {
 public:
  explicit HourlyTransform(std::size_t record_hours);

  [[nodiscard]] std::size_t hours() const { return hours_; }
  /// Adds to one of the two series that are transformed at once.
  void add(std::size_t series, std::size_t hour, double amount) {
    in_.data()[2 * hour + series] += static_cast<float>(amount);
  }
  /// Each series' sums at the frequencies below `count`. Both series are empty afterwards.
  std::array<PhasorSums, 2> take_sums(std::size_t count);

 private:
  std::size_t hours_;
  dsp::FftwTransform transform_;
  dsp::FloatBuffer in_;
  dsp::FloatBuffer out_;
};

}  // namespace prodrome
