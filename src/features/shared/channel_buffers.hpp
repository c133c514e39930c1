#pragma once

#include "simd/lanes.hpp"

namespace prodrome::dsp {

/// The same number of samples for each channel, each series starting in a different cache set. They
/// take no memory until one is asked for to be written, so that checking a plan costs none.
class ChannelBuffers {
 public:
  ChannelBuffers(std::size_t channels, std::size_t samples)
      : stride_(((samples + 63) / 64 * 64 + 5) * lane_count()), channels_(channels) {}

  [[nodiscard]] float* operator[](std::size_t channel) {
    if (values_.data() == nullptr) values_ = FloatBuffer(channels_ * stride_);
    return values_.data() + channel * stride_;
  }
  [[nodiscard]] const float* operator[](std::size_t channel) const {
    return values_.data() + channel * stride_;
  }

 private:
  std::size_t stride_;
  std::size_t channels_;
  FloatBuffer values_;
};

}  // namespace prodrome::dsp
