#include <algorithm>

#include "features/catalog.hpp"
#include "features/connectivity/pairs.hpp"
#include "features/shared/lag_spectra.hpp"

namespace prodrome::dsp {
namespace {

/// One transform per channel, and one inverse per pair.
struct CrossCorrelations : Work {
  CrossCorrelations(Windows& input, std::size_t largest_lag)
      : channels(input.channels),
        spectra(LagSpectra::of(input, largest_lag)),
        values(input.pairs()) {
    spectra.keep_every_channel();
  }

  void on_batch(std::size_t windows) override {
    for (std::size_t lane = 0; lane < windows; ++lane) {
      auto pair = values.begin();
      for (std::size_t a = 0; a < channels; ++a) {
        for (std::size_t b = a + 1; b < channels; ++b, ++pair)
          (*pair)[lane] = std::min(spectra.largest_magnitude(lane, a, b), 1.0F);
      }
    }
  }

  std::size_t channels;
  LagSpectra& spectra;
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
       std::make_unique<MaxCrossCorrelation>,
       {"the largest cross-correlation"}}};
}

}  // namespace prodrome::dsp
