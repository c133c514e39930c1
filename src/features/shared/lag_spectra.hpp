#pragma once

#include "features/shared/moments.hpp"
#include "simd/correlator.hpp"

namespace prodrome::dsp {

/// Correlations at the lags up to a largest one, of channels less their means and scaled to a
/// length of 1. However many features ask for them, a kept channel is transformed once.
class LagSpectra : public Work {
 public:
  static LagSpectra& of(Windows& windows, std::size_t largest_lag);
  LagSpectra(Windows& windows, std::size_t largest_lag);

  void keep_every_channel() { keeps_channels_ = true; }
  void on_channel(std::size_t channel) override;

  /// The present channel's in one lane, from lag 0 to the largest. Valid until the next call.
  std::span<const float> autocorrelation(std::size_t lane);
  /// The largest magnitude of the correlation of two kept channels in one lane.
  float largest_magnitude(std::size_t lane, std::size_t a, std::size_t b);

 private:
  /// Returns the present channel's spectrum in that lane.
  const float* transform(std::size_t lane);
  float* spectrum(std::size_t lane, std::size_t channel);

  const Moments& moments_;
  std::size_t lags_;
  Correlator correlator_;
  bool keeps_channels_ = false;
  /// The buffers take no memory until they are used, so that checking a plan costs none.
  FloatBuffer spectra_;
  std::vector<float> sums_;
  /// The present channel's centred samples and their scales, if `has_rows_`: a row for each lane.
  Matrix rows_;
  Lanes scales_{};
  bool has_rows_ = false;
  std::size_t channel_ = 0;
};

}  // namespace prodrome::dsp
