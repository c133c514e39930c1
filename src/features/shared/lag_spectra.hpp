#pragma once

#include <optional>

#include "features/shared/channel_buffers.hpp"
#include "features/shared/moments.hpp"
#include "simd/correlator.hpp"

namespace prodrome::dsp {

/// Correlations at the lags up to a largest one, of channels less their means and scaled to a
/// length of 1. However many features ask for them, a kept channel is transformed once.
class LagSpectra : public Work {
 public:
  static LagSpectra& of(Windows& windows, std::size_t largest_lag);
  LagSpectra(Windows& windows, std::size_t largest_lag);

  void keep_every_channel();
  void on_channel(std::size_t channel) override;

  /// The present channel's, from lag 0 on. Valid until the next call.
  const float* autocorrelation();
  /// The largest magnitude of the correlation of two kept channels.
  Lanes largest_magnitude(std::size_t a, std::size_t b);
  /// Of one spectrum.
  [[nodiscard]] std::size_t floats() const { return correlator_.size() * moments_.windows.lanes; }

 private:
  void transform(float* spectrum) const;

  const Moments& moments_;
  std::size_t lags_;
  Correlator correlator_;
  FloatBuffer sums_;
  std::optional<ChannelBuffers> kept_;
  std::size_t channel_ = 0;
};

}  // namespace prodrome::dsp
