#pragma once

#include "simd/lanes.hpp"

namespace prodrome::dsp {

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

}  // namespace prodrome::dsp
