#include <algorithm>

#include "features/catalog.hpp"
#include "features/network/pairs.hpp"
#include "features/shared/fft.hpp"
#include "features/shared/moments.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "features/network/cross_correlation.cpp"
#include <hwy/foreach_target.h>

#include "signal/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace prodrome::dsp::HWY_NAMESPACE {
namespace {

/// `positions` come in fours.
Lanes largest_magnitude(const float* x, std::span<const std::uint32_t> positions) {
  Floats largest[4] = {zeros(), zeros(), zeros(), zeros()};
  for (std::size_t i = 0; i < positions.size(); i += 4) {
    PRODROME_UNROLL
    for (std::size_t j = 0; j < 4; ++j)
      largest[j] = Max(largest[j], Abs(load(x, positions[i + j])));
  }
  Lanes result{};
  store(Max(Max(largest[0], largest[1]), Max(largest[2], largest[3])), result);
  return result;
}

}  // namespace
}  // namespace prodrome::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace prodrome::dsp {

HWY_EXPORT(largest_magnitude);

namespace {

/// One transform per channel, and one inverse per pair, padded so that the wanted lags do not wrap.
struct CrossCorrelations : Work {
  CrossCorrelations(Windows& input, std::size_t lags)
      : moments(input.shared<Moments>()),
        fft(RealFft::fast_size(input.samples + lags)),
        padded(lane_buffer(fft.size())),
        spectra(input.channels, 2 * fft.bins()),
        values(input.pairs()) {
    for (std::size_t i = 0; i <= 2 * lags; ++i) {
      positions.push_back(
          static_cast<std::uint32_t>(fft.position((fft.size() - lags + i) % fft.size())));
    }
    std::sort(positions.begin(), positions.end());
    positions.resize((positions.size() + 3) / 4 * 4, positions.front());
  }

  void on_channel(std::size_t channel) override {
    write_unit_length(moments, padded.data());
    fft.forward(padded.data(), spectra[channel]);
  }

  void on_batch(std::size_t /*windows*/) override {
    // Two channels at a time stay in the cache while the others pass through it.
    const std::size_t channels = moments.windows.channels;
    for (std::size_t first = 0; first < channels; first += 2) {
      for (std::size_t b = first + 1; b < channels; ++b) {
        for (std::size_t a = first; a < std::min(first + 2, b); ++a) {
          Lanes& pair = values[pair_index(a, b, channels)];
          pair = HWY_DYNAMIC_DISPATCH(largest_magnitude)(fft.correlate(spectra[a], spectra[b]),
                                                         positions);
          for (double& value : pair) value = std::min(value / static_cast<double>(fft.size()), 1.0);
        }
      }
    }
  }

  const Moments& moments;
  RealFft fft;
  FloatBuffer padded;
  ChannelBuffers spectra;
  std::vector<std::uint32_t> positions;
  std::vector<Lanes> values;
};

class MaxCrossCorrelation : public Feature {
 public:
  void declare(Options& options) override {
    Feature::declare(options);
    options.add("max_lag", max_lag_, "The largest shift in either direction; null for all.");
  }

  std::unique_ptr<Columns> attach(Windows& windows, const std::string& label) const override {
    windows.require_samples(2);
    const double wanted =
        max_lag_ ? (max_lag_->seconds + kTimeTolerance) * windows.rate_hz : windows.count();
    const auto lags = static_cast<std::size_t>(std::min(wanted, windows.count() - 1));
    return pair_columns(windows, label,
                        windows.shared<CrossCorrelations>(std::to_string(lags), lags).values);
  }

 private:
  std::optional<Duration> max_lag_;
};

}  // namespace

Catalog<Feature> cross_correlation_features() {
  return {
      {"max_cross_correlation",
       "The largest |sum(a[t + lag] b[t])| / sqrt(sum(a^2) sum(b^2)) over the lags, where a and b "
       "are two channels less their means, and zero outside the window. No unit. With a flat "
       "channel: 0.",
       std::make_unique<MaxCrossCorrelation>}};
}

}  // namespace prodrome::dsp
#endif
