#include <algorithm>

#include "features/catalog.hpp"
#include "features/channel/channel_feature.hpp"
#include "features/shared/moments.hpp"

namespace prodrome::dsp {
namespace {

class WaveletEnergy : public AmountFeature {
 public:
  void declare(Options& options) override {
    Feature::declare(options);
    transform_.declare(options);
    declare_log(options);
  }

 private:
  [[nodiscard]] Measure measure(Windows& windows) const override {
    const std::vector<Subband> bands = transform_.attach(windows);
    std::vector<std::string> names(bands.size());
    std::transform(bands.begin(), bands.end(), names.begin(),
                   [](const Subband& band) { return band.name; });
    const auto compute = [this, bands](std::span<Lanes> out) {
      for (std::size_t b = 0; b < bands.size(); ++b) {
        const Windows& band = *bands[b].windows;
        out[b] = sum_of_products(band.x(), band.x(), band.samples);
        for (double& energy : out[b]) energy = scaled(energy);
      }
    };
    return {compute, std::move(names)};
  }

  SubbandOptions transform_;
};

}  // namespace

Catalog<Feature> wavelet_features() {
  return {
      {"wavelet_energy",
       "For each sub-band of the discrete wavelet transform with symmetric ends, the sum of its "
       "squared coefficients. Unit: signal^2. Flat: 0 in the details; the approximation holds "
       "the level.",
       std::make_unique<WaveletEnergy>}};
}

}  // namespace prodrome::dsp
