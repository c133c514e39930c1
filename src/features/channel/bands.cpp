#include <cmath>

#include "features/catalog.hpp"
#include "features/channel/channel_feature.hpp"
#include "features/shared/spectrum.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "features/channel/bands.cpp"
#include <hwy/foreach_target.h>

#include "simd/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace prodrome::dsp::HWY_NAMESPACE {
namespace {

Lanes sum_bins(const float* density, BinRange bins, bool of_roots) {
  const float* p = density + bins.first * kLanes;
  if (of_roots) return sum(bins.count, [&](std::size_t k) HWY_ATTR { return Sqrt(load(p, k)); });
  return sum(bins.count, [&](std::size_t k) HWY_ATTR { return load(p, k); });
}

}  // namespace
}  // namespace prodrome::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace prodrome::dsp {

HWY_EXPORT(sum_bins);

namespace {

class TotalPower : public AmountFeature {
 public:
  void declare(Options& options) override {
    Feature::declare(options);
    spectrum_.declare(options);
    declare_log(options);
  }

 private:
  [[nodiscard]] Measure measure(Windows& windows) const override {
    return per_lane(windows,
                    [this, &spectrum = Spectrum::of(windows, spectrum_)](std::size_t lane) {
                      return scaled(spectrum.total[lane] * spectrum.segments.bin_hz());
                    });
  }

  SpectrumOptions spectrum_;
};

/// Each band's sum of the density, or of the Fourier magnitudes.
struct BandSums : Work {
  BandSums(Windows& windows, const SpectrumOptions& options, const Bands& bands, bool magnitudes)
      : spectrum(Spectrum::of(windows, options)),
        of_magnitudes(magnitudes),
        bins(bands.bins(spectrum.segments)),
        sums(bins.size()) {}

  void on_channel(std::size_t /*channel*/) override {
    for (std::size_t b = 0; b < bins.size(); ++b) {
      sums[b] = HWY_DYNAMIC_DISPATCH(sum_bins)(spectrum.density.data(), bins[b], of_magnitudes);
    }
  }

  const Spectrum& spectrum;
  bool of_magnitudes;
  std::vector<BinRange> bins;
  std::vector<Lanes> sums;
};

class BandFeature : public AmountFeature {
 public:
  BandFeature(bool is_intensity, bool is_relative)
      : is_intensity_(is_intensity), is_relative_(is_relative) {}

  void declare(Options& options) override {
    Feature::declare(options);
    bands_.declare(options);
    spectrum_.declare(options);
    declare_log(options);
  }

 private:
  [[nodiscard]] double unit(const BandSums& bands, std::size_t lane) const {
    const Segments& segments = bands.spectrum.segments;
    if (!is_relative_)
      return is_intensity_ ? 1 / std::sqrt(segments.plain_scale()) : segments.bin_hz();
    if (!is_intensity_) return ratio(1, bands.spectrum.total[lane]);
    double total = 0;
    for (const Lanes& band : bands.sums) total += band[lane];
    return ratio(1, total);
  }

  [[nodiscard]] Measure measure(Windows& windows) const override {
    Bands bands = bands_;
    SpectrumOptions spectrum = spectrum_;
    const Json key =
        Json::Array{is_intensity_, options_of(bands).write(), options_of(spectrum).write()};
    const auto& sums = windows.shared<BandSums>(key.dump(), spectrum_, bands_, is_intensity_);
    const auto compute = [this, &sums, lanes = windows.lanes](std::span<Lanes> out) {
      for (std::size_t lane = 0; lane < lanes; ++lane) {
        const double factor = unit(sums, lane);
        for (std::size_t b = 0; b < out.size(); ++b)
          out[b][lane] = scaled(sums.sums[b][lane] * factor);
      }
    };
    return {compute, bands_.names};
  }

  bool is_intensity_;
  bool is_relative_;
  Bands bands_;
  SpectrumOptions spectrum_;
};

}  // namespace

Catalog<Feature> band_features() {
  const auto make = [](bool is_intensity, bool is_relative) {
    return [=] { return std::make_unique<BandFeature>(is_intensity, is_relative); };
  };
  return {
      {"total_power",
       "The power spectral density P summed over all bins, times the bin width. Unit: signal^2. "
       "Flat: 0.",
       std::make_unique<TotalPower>},
      {"band_power",
       "For each band, P summed over its bins, times the bin width. Unit: signal^2. Flat: 0.",
       make(false, false)},
      {"relative_band_power", "band_power over total_power. No unit. Flat: 0.", make(false, true)},
      {"band_intensity",
       "For each band, the sum of the magnitudes of the unnormalised Fourier transform, divided by "
       "the taper's root mean square. Unit: signal. Flat: 0.",
       make(true, false)},
      {"relative_intensity", "band_intensity over its sum across the bands. No unit. Flat: 0.",
       make(true, true)},
  };
}

}  // namespace prodrome::dsp
#endif
