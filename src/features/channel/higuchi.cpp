#include <algorithm>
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

constexpr std::size_t kIntervals = 10;

/// For kIntervals intervals k from `first` on, the sum of weight(t, k) |x[t] - x[t - k]|. The
/// weights are 0 where t < k.
void curve_lengths(const float* x, std::size_t n, std::size_t first, const float* weights,
                   Lanes* lengths) {
  constexpr std::size_t kRun = 128;
  for (std::size_t i = 0; i < kIntervals; ++i) lengths[i].fill(0);
  for (std::size_t t = 0; t < n;) {
    const std::size_t end = HWY_MIN(t + kRun, n);
    Floats sums[kIntervals];
    PRODROME_UNROLL
    for (Floats& total : sums) total = zeros();
    const auto add_steps = [&](auto earlier) HWY_ATTR {
      PRODROME_UNROLL
      for (std::size_t i = 0; i < kIntervals; ++i) {
        const Floats step = AbsDiff(load(x, t), load(x, earlier(first + i)));
        sums[i] = MulAdd(step, splat(weights[t * kIntervals + i]), sums[i]);
      }
    };
    for (; t < HWY_MIN(end, first + kIntervals); ++t)
      add_steps([t](std::size_t k) { return t - HWY_MIN(t, k); });
    for (; t < end; ++t) add_steps([t](std::size_t k) { return t - k; });
    PRODROME_UNROLL
    for (std::size_t i = 0; i < kIntervals; ++i) add_to(lengths[i], sums[i]);
  }
}

}  // namespace
}  // namespace prodrome::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace prodrome::dsp {

HWY_EXPORT(curve_lengths);

namespace {

constexpr std::size_t kIntervals = HWY_NAMESPACE::kIntervals;

/// Higuchi's (1988) L(k), but for a common factor, is a sum over the steps of k curves, each step
/// divided by k^3 and by the number of steps in its curve.
std::vector<float> step_weights(std::size_t n, std::size_t first, std::size_t last) {
  std::vector<float> weights(n * kIntervals);
  for (std::size_t k = first; k <= std::min(last, first + kIntervals - 1); ++k) {
    for (std::size_t t = k; t < n; ++t) {
      const std::size_t steps = (n - 1 - t % k) / k;
      weights[t * kIntervals + k - first] = 1 / static_cast<float>(k * k * k * steps);
    }
  }
  return weights;
}

class Higuchi : public TimeFeature {
 public:
  void declare(Options& options) override {
    TimeFeature::declare(options);
    options.add("k_max", k_max_, "The longest interval, in samples.").at_least(2).at_most(1000);
  }

 private:
  [[nodiscard]] Measure measure(Windows& windows) const override {
    windows.require_samples(2 * static_cast<std::size_t>(k_max_));
    std::vector<double> log_inverse_k;
    for (int k = 1; k <= k_max_; ++k) log_inverse_k.push_back(-std::log(k));
    std::vector<std::vector<float>> weights;
    for (std::size_t k = 1; k <= log_inverse_k.size(); k += kIntervals) {
      weights.push_back(step_weights(windows.samples, k, k_max_));
    }
    return {
        [&windows, log_inverse_k, weights,
         lengths = std::vector<Lanes>(weights.size() * kIntervals)](std::span<Lanes> out) mutable {
          for (std::size_t g = 0; g < weights.size(); ++g) {
            HWY_DYNAMIC_DISPATCH(curve_lengths)
            (windows.x(), windows.samples, g * kIntervals + 1, weights[g].data(),
             &lengths[g * kIntervals]);
          }
          for (std::size_t lane = 0; lane < windows.lanes; ++lane) {
            LineFit fit;
            for (std::size_t i = 0; i < log_inverse_k.size(); ++i) {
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
