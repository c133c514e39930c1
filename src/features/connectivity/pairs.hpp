#pragma once

#include "features/windows.hpp"

namespace prodrome::dsp {

/// The position of the pair of channels a < b among all pairs.
inline std::size_t pair_index(std::size_t a, std::size_t b, std::size_t channels) {
  return a * (2 * channels - a - 1) / 2 + b - a - 1;
}

/// The same number of samples for each channel, each series starting in a different cache set.
class ChannelBuffers {
 public:
  ChannelBuffers(std::size_t channels, std::size_t samples)
      : stride_(((samples + 63) / 64 * 64 + 5) * lane_count()), values_(channels * stride_) {}

  [[nodiscard]] float* operator[](std::size_t channel) {
    return values_.data() + channel * stride_;
  }
  [[nodiscard]] const float* operator[](std::size_t channel) const {
    return values_.data() + channel * stride_;
  }

 private:
  std::size_t stride_;
  FloatBuffer values_;
};

/// Columns that repeat values which some shared work holds.
std::unique_ptr<Columns> pair_columns(const Windows& windows, const std::string& label,
                                      const std::vector<Lanes>& values);

}  // namespace prodrome::dsp
