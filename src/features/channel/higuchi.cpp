#include <cmath>

#include "features/catalog.hpp"
#include "features/channel/channel_feature.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "features/channel/higuchi.cpp"
#include <hwy/foreach_target.h>

#include "signal/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace prodrome::dsp::HWY_NAMESPACE {
namespace {

/// Higuchi's (1988) curve length L(k) for each k, but for a common factor. The k curves of one
/// interval have `steps` or `steps` - 1 steps, so a step's weight is one of two. Time is tiled so
/// that all intervals read the samples from the first-level cache.
void curve_lengths(const float* x, std::size_t n, std::span<Lanes> lengths) {
  constexpr std::size_t kTile = 256;
  for (Lanes& length : lengths) length.fill(0);
  for (std::size_t tile = 0; tile < n; tile += kTile) {
    for (std::size_t k = 1; k <= lengths.size(); ++k) {
      const std::size_t steps = (n - 1) / k;
      const std::size_t last_long_curve = (n - 1) % k;
      const std::size_t end = HWY_MIN(tile + kTile, n - k);
      const auto cube = static_cast<float>(k * k * k);
      const Floats long_weight = splat(1 / (cube * static_cast<float>(steps)));
      const Floats short_weight = splat(1 / (cube * static_cast<float>(HWY_MAX(steps, 2) - 1)));
      Floats total = zeros();
      for (std::size_t i = 0, curve = tile % k; i < k && tile + i < end; ++i) {
        Floats even = zeros();
        Floats odd = zeros();
        std::size_t t = tile + i;
        Floats previous = load(x, t);
        for (; t + k < end; t += 2 * k) {
          const Floats middle = load(x, t + k);
          even = even + AbsDiff(middle, previous);
          previous = load(x, t + 2 * k);
          odd = odd + AbsDiff(previous, middle);
        }
        if (t < end) even = even + AbsDiff(load(x, t + k), previous);
        total = MulAdd(even + odd, curve <= last_long_curve ? long_weight : short_weight, total);
        if (++curve == k) curve = 0;
      }
      add_to(lengths[k - 1], total);
    }
  }
}

}  // namespace
}  // namespace prodrome::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace prodrome::dsp {

HWY_EXPORT(curve_lengths);

namespace {

class Higuchi : public TimeFeature {
 public:
  void declare(Options& options) override {
    TimeFeature::declare(options);
    options.add("k_max", k_max_, "The longest interval, in samples.").at_least(2).at_most(10000);
  }

 private:
  [[nodiscard]] Measure measure(Windows& windows) const override {
    windows.require_samples(2 * static_cast<std::size_t>(k_max_));
    std::vector<double> log_inverse_k;
    for (int k = 1; k <= k_max_; ++k) log_inverse_k.push_back(-std::log(k));
    return {[&windows, log_inverse_k,
             lengths = std::vector<Lanes>(k_max_)](std::span<Lanes> out) mutable {
      HWY_DYNAMIC_DISPATCH(curve_lengths)(windows.x(), windows.samples, lengths);
      for (std::size_t lane = 0; lane < windows.lanes; ++lane) {
        LineFit fit;
        for (std::size_t i = 0; i < lengths.size(); ++i) {
          if (lengths[i][lane] > 0) fit.add(log_inverse_k[i], std::log(lengths[i][lane]));
        }
        out[0][lane] = fit.has_slope() ? fit.slope() : 1;
      }
    }};
  }

  int k_max_ = 10;
};

}  // namespace

Catalog<Feature> higuchi_features() {
  return {
      {"higuchi_fd",
       "Higuchi's fractal dimension: the slope of log L(k) against log(1 / k), where L(k) is the "
       "mean normalised length of the k curves through every k-th sample. No unit. Flat: 1.",
       std::make_unique<Higuchi>}};
}

}  // namespace prodrome::dsp
#endif
