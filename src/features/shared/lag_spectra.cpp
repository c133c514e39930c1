#include "features/shared/lag_spectra.hpp"

namespace prodrome::dsp {

LagSpectra& LagSpectra::of(Windows& windows, std::size_t largest_lag) {
  return windows.shared<LagSpectra>(std::to_string(largest_lag), largest_lag);
}

// The transform is padded so that the wanted lags do not wrap.
LagSpectra::LagSpectra(Windows& windows, std::size_t largest_lag)
    : moments_(windows.shared<Moments>()),
      lags_(largest_lag),
      correlator_(windows.samples + lags_) {}

void LagSpectra::keep_every_channel() {
  if (!kept_) kept_.emplace(moments_.windows.channels, correlator_.size());
}

void LagSpectra::on_channel(std::size_t channel) {
  channel_ = channel;
  if (kept_) transform((*kept_)[channel]);
}

const float* LagSpectra::autocorrelation() {
  if (sums_.data() == nullptr) sums_ = FloatBuffer(floats());
  if (!kept_) transform(sums_.data());
  const float* spectrum = kept_ ? (*kept_)[channel_] : sums_.data();
  correlator_.correlate(spectrum, spectrum, sums_.data());
  return sums_.data();
}

Lanes LagSpectra::largest_magnitude(std::size_t a, std::size_t b) {
  const ChannelBuffers& spectra = kept_.value();
  // Beyond the window's length the sums are 0, and it is faster not to leave them out.
  const bool wants_all = lags_ + 1 == moments_.windows.samples;
  return correlator_.largest_magnitude(spectra[a], spectra[b],
                                       wants_all ? correlator_.size() : lags_);
}

void LagSpectra::transform(float* spectrum) const {
  correlator_.forward({moments_.centred.data(), moments_.windows.samples, {}, unit_scale(moments_)},
                      spectrum);
}

}  // namespace prodrome::dsp
