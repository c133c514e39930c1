#include <cmath>
#include <limits>
#include <numbers>

#include "features/catalog.hpp"
#include "features/channel/channel_feature.hpp"
#include "features/shared/spectrum.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "features/channel/spectral.cpp"
#include <hwy/foreach_target.h>

#include "simd/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace prodrome::dsp::HWY_NAMESPACE {
namespace {

HWY_INLINE Floats bin_number(std::size_t k) { return splat(static_cast<float>(k)); }

/// With value = m 2^e and m within a factor sqrt(2) of 1, ln m = 2 atanh((m - 1) / (m + 1)), whose
/// series needs five terms. Highway's Log takes twice as long, for cases that cannot occur here.
HWY_INLINE Floats safe_log(Floats value) {
  const hn::RebindToSigned<FloatTag> integers;
  const auto bits = BitCast(integers, Max(value, splat(std::numeric_limits<float>::min())));
  const auto e = hn::ShiftRight<23>(bits - BitCast(integers, splat(0.707106781F)));
  const Floats m = BitCast(kFloats, bits - hn::ShiftLeft<23>(e));
  const Floats s = (m - splat(1.0F)) / (m + splat(1.0F));
  Floats series = splat(2.0F / 9);
  PRODROME_UNROLL
  for (const float term : {2.0F / 7, 2.0F / 5, 2.0F / 3, 2.0F})
    series = MulAdd(series, s * s, splat(term));
  return MulAdd(series, s, ConvertTo(kFloats, e) * splat(std::numbers::ln2_v<float>));
}

/// The sum of p ln p, where p = density * scale.
Lanes sum_p_log_p(const float* density, std::size_t bins, const Lanes& scale) {
  const Floats factor = narrow(load(scale));
  return sum(bins, [&](std::size_t k) HWY_ATTR {
    const Floats p = load(density, k) * factor;
    return p * safe_log(p);
  });
}

Lanes first_moment(const float* density, std::size_t bins) {
  return sum(bins, [&](std::size_t k) HWY_ATTR { return load(density, k) * bin_number(k); });
}

Lanes second_moment(const float* density, std::size_t bins, const Lanes& about) {
  const Floats centre = narrow(load(about));
  return sum(bins, [&](std::size_t k) HWY_ATTR {
    return load(density, k) * (bin_number(k) - centre) * (bin_number(k) - centre);
  });
}

Lanes highest_bin(const float* density, std::size_t bins) {
  Floats highest = zeros();
  Floats where = zeros();
  for (std::size_t k = 0; k < bins; ++k) {
    where = IfThenElse(load(density, k) > highest, bin_number(k), where);
    highest = Max(highest, load(density, k));
  }
  Lanes result{};
  store(where, result);
  return result;
}

/// The sum of weights[k] ln(density[k] * scale).
Lanes weigh_logs(const float* density, std::span<const float> weights, const Lanes& scale) {
  const Floats factor = narrow(load(scale));
  return sum(weights.size(), [&](std::size_t k) HWY_ATTR {
    return splat(weights[k]) * safe_log(load(density, k) * factor);
  });
}

}  // namespace
}  // namespace prodrome::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace prodrome::dsp {

HWY_EXPORT(sum_p_log_p);
HWY_EXPORT(first_moment);
HWY_EXPORT(second_moment);
HWY_EXPORT(highest_bin);
HWY_EXPORT(weigh_logs);

namespace {

Lanes over_total(const Spectrum& spectrum, Lanes values) {
  for (std::size_t lane = 0; lane < kMaxLanes; ++lane)
    values[lane] = ratio(values[lane], spectrum.total[lane]);
  return values;
}

Lanes inverse_total(const Spectrum& spectrum) { return over_total(spectrum, every_lane(1)); }

Lanes times(Lanes values, double factor) {
  for (double& value : values) value *= factor;
  return values;
}

Lanes mean_bin(const Spectrum& s) {
  return over_total(s, HWY_DYNAMIC_DISPATCH(first_moment)(s.density.data(), s.segments.bins()));
}

Lanes mean_frequency(const Spectrum& s) { return times(mean_bin(s), s.segments.bin_hz()); }

Lanes bandwidth(const Spectrum& s) {
  Lanes spread = over_total(
      s, HWY_DYNAMIC_DISPATCH(second_moment)(s.density.data(), s.segments.bins(), mean_bin(s)));
  for (double& value : spread) value = std::sqrt(value) * s.segments.bin_hz();
  return spread;
}

Lanes peak_frequency(const Spectrum& s) {
  return times(HWY_DYNAMIC_DISPATCH(highest_bin)(s.density.data(), s.segments.bins()),
               s.segments.bin_hz());
}

Lanes psd_energy(const Spectrum& s) {
  return sum_of_products(s.density.data(), s.density.data(), s.segments.bins());
}

/// One number that describes the shape of the spectrum.
class SpectralFeature : public ChannelFeature {
 public:
  using Formula = std::function<Lanes(const Spectrum&)>;

  explicit SpectralFeature(Formula formula = {}) : formula_(std::move(formula)) {}
  void declare(Options& options) override {
    Feature::declare(options);
    spectrum_.declare(options);
  }

 private:
  [[nodiscard]] virtual Formula formula(const Segments& /*segments*/) const { return formula_; }
  [[nodiscard]] Measure measure(Windows& windows) const override {
    const Spectrum& spectrum = Spectrum::of(windows, spectrum_);
    return {[&spectrum, of = formula(spectrum.segments)](std::span<Lanes> out) {
      out[0] = of(spectrum);
    }};
  }

  Formula formula_;
  SpectrumOptions spectrum_;
};

class SpectralEntropy : public SpectralFeature {
 public:
  void declare(Options& options) override {
    SpectralFeature::declare(options);
    options.add("normalize", normalize_, "Divide by log2 of the number of bins.");
  }

 private:
  [[nodiscard]] Formula formula(const Segments& segments) const override {
    const std::size_t bins = segments.bins();
    return [bins, unit = std::log(normalize_ ? static_cast<double>(bins) : 2)](const Spectrum& s) {
      return times(HWY_DYNAMIC_DISPATCH(sum_p_log_p)(s.density.data(), bins, inverse_total(s)),
                   -1 / unit);
    };
  }

  bool normalize_ = false;
};

class SpectralEdge : public SpectralFeature {
 public:
  void declare(Options& options) override {
    SpectralFeature::declare(options);
    options.add("share", share_, "The share of the power; 0.5 gives the median frequency.")
        .above(0)
        .below(1);
  }

 private:
  [[nodiscard]] Formula formula(const Segments& /*segments*/) const override {
    return [this, lanes = lane_count()](const Spectrum& s) {
      Lanes edges{};
      for (std::size_t lane = 0; lane < lanes; ++lane) {
        double missing = share_ * s.total[lane];
        std::size_t k = 0;
        for (; k + 1 < s.segments.bins(); ++k) {
          missing -= s.density.data()[k * lanes + lane];
          if (missing <= 0) break;
        }
        edges[lane] = static_cast<double>(k) * s.segments.bin_hz();
      }
      return edges;
    };
  }

  double share_ = 0.5;
};

class SpectralSlope : public SpectralFeature {
 public:
  void declare(Options& options) override {
    SpectralFeature::declare(options);
    options.add("low_hz", low_hz_, "The fit starts at this frequency.").at_least(0.001);
    options.add("high_hz", high_hz_, "The fit ends below this frequency.").above(0);
  }

 private:
  /// A least-squares slope is a fixed weighted sum of the ordinates.
  [[nodiscard]] Formula formula(const Segments& segments) const override {
    const BinRange bins = bins_between(segments, low_hz_, high_hz_, 2);
    const auto log_bin = [&](std::size_t k) {
      return std::log(static_cast<double>(bins.first + k));
    };
    double mean = 0;
    double spread = 0;
    for (std::size_t k = 0; k < bins.count; ++k)
      mean += log_bin(k) / static_cast<double>(bins.count);
    for (std::size_t k = 0; k < bins.count; ++k) spread += std::pow(log_bin(k) - mean, 2);
    std::vector<float> weights(bins.count);
    for (std::size_t k = 0; k < bins.count; ++k)
      weights[k] = static_cast<float>((log_bin(k) - mean) / spread);

    return [weights, first = bins.first * lane_count()](const Spectrum& s) {
      Lanes slopes =
          HWY_DYNAMIC_DISPATCH(weigh_logs)(s.density.data() + first, weights, inverse_total(s));
      for (std::size_t lane = 0; lane < kMaxLanes; ++lane) {
        if (s.total[lane] == 0) slopes[lane] = 0;
      }
      return slopes;
    };
  }

  double low_hz_ = 1;
  double high_hz_ = 40;
};

}  // namespace

Catalog<Feature> spectral_features() {
  const auto make = [](Lanes (*formula)(const Spectrum&)) {
    return [formula] { return std::make_unique<SpectralFeature>(formula); };
  };
  return {
      {"psd_energy",
       "The sum of P^2, where P is the power spectral density. Unit: signal^4 / Hz^2. Flat: 0.",
       make(psd_energy),
       {"spectral energy"}},
      {"mean_frequency", "sum(f P) / sum(P). Unit: Hz. Flat: 0.", make(mean_frequency)},
      {"bandwidth", "sqrt(sum((f - mean_frequency)^2 P) / sum(P)). Unit: Hz. Flat: 0.",
       make(bandwidth)},
      {"spectral_edge",
       "The lowest frequency at which the cumulative sum of P reaches a share of the total. Unit: "
       "Hz. Flat: 0.",
       std::make_unique<SpectralEdge>},
      {"peak_frequency", "The frequency of the largest P. Unit: Hz. Flat: 0.",
       make(peak_frequency)},
      {"spectral_slope", "The least-squares slope of log P against log f. No unit. Flat: 0.",
       std::make_unique<SpectralSlope>},
      {"spectral_entropy", "-sum(p log2 p) with p = P / sum(P). Unit: bits. Flat: 0.",
       std::make_unique<SpectralEntropy>},
  };
}

}  // namespace prodrome::dsp
#endif
