#include <algorithm>
#include <bit>
#include <cmath>

#include "features/catalog.hpp"
#include "features/channel/channel_feature.hpp"
#include "features/shared/moments.hpp"
#include "simd/sorting.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "features/channel/statistical.cpp"
#include <hwy/foreach_target.h>

#include "simd/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace prodrome::dsp::HWY_NAMESPACE {
namespace {

Lanes sum_magnitudes(const float* x, std::size_t n) {
  return sum(n, [&](std::size_t t) HWY_ATTR { return Abs(load(x, t)); });
}

}  // namespace
}  // namespace prodrome::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace prodrome::dsp {

HWY_EXPORT(sum_magnitudes);

namespace {

CatalogEntry<Feature> from_moments(std::string type, std::string summary,
                                   double (*formula)(const Moments&, std::size_t),
                                   Prose prose = {}) {
  const auto measure = [formula](Windows& windows) {
    return per_lane(windows, [formula, &moments = windows.shared<Moments>()](std::size_t lane) {
      return formula(moments, lane);
    });
  };
  return time_feature(std::move(type), std::move(summary), measure, std::move(prose));
}

Measure magnitudes(const Windows& windows, const float* x, double divisor) {
  return {[=, n = windows.samples](std::span<Lanes> out) {
    out[0] = HWY_DYNAMIC_DISPATCH(sum_magnitudes)(x, n);
    for (double& value : out[0]) value /= divisor;
  }};
}

/// NumPy's default quantiles interpolate between the sorted values around q (n - 1).
Measure interquartile_range(Windows& windows) {
  windows.require_samples(2);
  return {
      [&windows, work = lane_buffer(std::bit_ceil(windows.samples))](std::span<Lanes> out) mutable {
        const std::size_t lower = windows.samples - 1;  // in quarters of a rank
        const std::size_t upper = 3 * lower;
        std::array<float, 4 * kMaxLanes> around{};
        select_ranks(windows.x(), windows.samples, work.data(),
                     std::array{lower / 4, lower / 4 + 1, upper / 4, upper / 4 + 1}, around.data());
        const auto between = [&](std::size_t below, std::size_t quarters) {
          return std::lerp(double{around[below]}, double{around[below + windows.lanes]},
                           static_cast<double>(quarters % 4) / 4);
        };
        for (std::size_t lane = 0; lane < windows.lanes; ++lane) {
          out[0][lane] = between(2 * windows.lanes + lane, upper) - between(lane, lower);
        }
      }};
}

}  // namespace

Catalog<Feature> statistical_features() {
  using M = const Moments&;
  using L = std::size_t;
  return {
      from_moments("mean", "The mean of the samples x. Unit: signal. Flat: the level.",
                   [](M m, L l) { return m.mean[l]; }),
      from_moments("minimum", "The least sample. Unit: signal. Flat: the level.",
                   [](M m, L l) { return m.minimum[l]; }),
      from_moments("maximum", "The greatest sample. Unit: signal. Flat: the level.",
                   [](M m, L l) { return m.maximum[l]; }),
      from_moments("variance", "mean((x - mean)^2). Unit: signal^2. Flat: 0.",
                   [](M m, L l) { return m.variance[l]; }),
      from_moments("standard_deviation", "sqrt(variance). Unit: signal. Flat: 0.",
                   [](M m, L l) { return std::sqrt(m.variance[l]); }),
      from_moments(
          "skewness", "mean((x - mean)^3) / variance^1.5. No unit. Flat: 0.",
          [](M m, L l) { return ratio(m.third[l], m.variance[l] * std::sqrt(m.variance[l])); }),
      from_moments("kurtosis",
                   "mean((x - mean)^4) / variance^2, which is 3 for a normal. No unit. Flat: 0.",
                   [](M m, L l) { return ratio(m.fourth[l], m.variance[l] * m.variance[l]); }),
      from_moments("peak_to_peak", "maximum - minimum. Unit: signal. Flat: 0.",
                   [](M m, L l) { return m.maximum[l] - m.minimum[l]; }),
      from_moments(
          "coefficient_of_variation",
          "standard_deviation / mean, which is erratic where the mean is near 0, as after a "
          "high-pass. No unit. Flat, or with a mean of exactly 0: 0.",
          [](M m, L l) { return ratio(std::sqrt(m.variance[l]), m.mean[l]); }),
      time_feature(
          "interquartile_range",
          "The third quartile less the first, interpolated linearly. Unit: signal. Flat: 0.",
          interquartile_range),
      time_feature(
          "mean_absolute_deviation", "mean(|x - mean|). Unit: signal. Flat: 0.",
          [](Windows& w) { return magnitudes(w, w.shared<Centred>().values.data(), w.count()); }),
      time_feature("mean_absolute_value", "mean(|x|). Unit: signal. Flat: |level|.",
                   [](Windows& w) { return magnitudes(w, w.x(), w.count()); }),
      time_feature("area", "sum(|x|) / rate. Unit: signal s. Flat: |level| times the length.",
                   [](Windows& w) { return magnitudes(w, w.x(), w.rate_hz); }),
      from_moments("energy", "sum(x^2) over the n samples. Unit: signal^2. Flat: n level^2.",
                   [](M m, L l) { return m.mean_square(l) * m.windows.count(); }),
      from_moments("average_power", "mean(x^2). Unit: signal^2. Flat: level^2.",
                   [](M m, L l) { return m.mean_square(l); }),
      from_moments("rms", "sqrt(mean(x^2)). Unit: signal. Flat: |level|.",
                   [](M m, L l) { return std::sqrt(m.mean_square(l)); }, {"root mean square"}),
      from_moments("hjorth_activity", "The variance. Unit: signal^2. Flat: 0.",
                   [](M m, L l) { return m.variance[l]; }, {"Hjorth activity"}),
  };
}

}  // namespace prodrome::dsp
#endif
