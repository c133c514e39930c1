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

void LagSpectra::on_channel(std::size_t channel) {
  channel_ = channel;
  has_rows_ = false;
  for (std::size_t lane = 0; keeps_channels_ && lane < moments_.windows.lanes; ++lane)
    transform(lane);
}

std::span<const float> LagSpectra::autocorrelation(std::size_t lane) {
  const float* own = keeps_channels_ ? spectrum(lane, channel_) : transform(lane);
  sums_.resize(lags_ + 1);
  correlator_.correlate(own, own, sums_);
  return sums_;
}

float LagSpectra::largest_magnitude(std::size_t lane, std::size_t a, std::size_t b) {
  // Beyond the window's length the sums are 0, and it is faster not to leave them out.
  const bool wants_all = lags_ + 1 == moments_.windows.samples;
  return correlator_.largest_magnitude(spectrum(lane, a), spectrum(lane, b),
                                       wants_all ? correlator_.size() : lags_);
}

const float* LagSpectra::transform(std::size_t lane) {
  const Windows& windows = moments_.windows;
  if (!has_rows_) {
    rows_.reshape(windows.lanes, row_stride(windows.samples));
    std::array<float*, kMaxLanes> rows{};
    for (std::size_t i = 0; i < windows.lanes; ++i) rows[i] = rows_.row(i).data();
    deinterleave(moments_.centred.data(), windows.samples, rows.data());
    scales_ = unit_scale(moments_);
    has_rows_ = true;
  }
  float* own = spectrum(lane, channel_);
  correlator_.forward(
      {rows_.row(lane).first(windows.samples), 0, static_cast<float>(scales_[lane])}, own);
  return own;
}

// Unless the channels are kept, they all share the room of one spectrum.
float* LagSpectra::spectrum(std::size_t lane, std::size_t channel) {
  const Windows& windows = moments_.windows;
  const std::size_t stride = row_stride(correlator_.size());
  if (spectra_.data() == nullptr)
    spectra_ = FloatBuffer(keeps_channels_ ? windows.lanes * windows.channels * stride : stride);
  return spectra_.data() + (keeps_channels_ ? (lane * windows.channels + channel) * stride : 0);
}

}  // namespace prodrome::dsp
