
#include <cmath>

#include "features/catalog.hpp"
#include "features/channel/channel_feature.hpp"
#include "features/shared/log_slope.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "features/channel/higuchi.cpp"
#include <hwy/foreach_target.h>

#include "simd/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace prodrome::dsp::HWY_NAMESPACE {
namespace {

/// As many as leave a register for each sum, and for each earlier sample.
constexpr std::size_t kIntervals = kLanes == 16 ? 10 : 5;

/// For kIntervals intervals k from `first` on, the sum of all |x[t] - x[t - k]|.
void sum_all_steps(const float* x, std::size_t n, std::size_t first, Lanes* lengths) {
  constexpr std::size_t kRun = 128;
  for (std::size_t i = 0; i < kIntervals; ++i) lengths[i].fill(0);
  for (std::size_t t = 0; t < n;) {
    const std::size_t end = HWY_MIN(t + kRun, n);
    Floats sums[kIntervals];
    PRODROME_UNROLL
    for (Floats& total : sums) total = zeros();
    const auto add_steps = [&](auto earlier) PRODROME_INLINED {
      PRODROME_UNROLL
      for (std::size_t i = 0; i < kIntervals; ++i) {
        sums[i] = sums[i] + AbsDiff(load(x, t), load(x, earlier(first + i)));
      }
    };
    for (; t < HWY_MIN(end, first + kIntervals); ++t)
      add_steps([t](std::size_t k) { return t < k ? t : t - k; });
    for (; t < end; ++t) add_steps([t](std::size_t k) { return t - k; });
    PRODROME_UNROLL
    for (std::size_t i = 0; i < kIntervals; ++i) add_to(lengths[i], sums[i]);
  }
}

/// Higuchi's (1988) L(k), but for a common factor, is the sum over k curves of their mean step,
/// over k^3. Unless k divides n, the last curves have one step less, so theirs count for more.
void curve_lengths(const float* x, std::size_t n, std::size_t k_max, Lanes* lengths) {
  for (std::size_t k = 1; k <= k_max; k += kIntervals) sum_all_steps(x, n, k, lengths + k - 1);
  for (std::size_t k = 1; k <= k_max; ++k) {
    const std::size_t steps = (n - 1) / k;
    Doubles length = load(lengths[k - 1]);
    for (std::size_t start = (n - 1) % k + 1; start < k; ++start) {
      const Lanes shorter = sum(steps - 1, [&](std::size_t i) HWY_ATTR {
        return AbsDiff(load(x, start + i * k), load(x, start + (i + 1) * k));
      });
      length = MulAdd(load(shorter), splat(1 / static_cast<double>(steps - 1)), length);
    }
    store(length * splat(1 / static_cast<double>(k * k * k * steps)), lengths[k - 1]);
  }
}

}  // namespace
}  // namespace prodrome::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace prodrome::dsp {

HWY_EXPORT(curve_lengths);

namespace {

/// The kernel rounds the intervals up to a whole group.
constexpr std::size_t kSpareIntervals = 10;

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
    std::vector<Lanes> lengths(log_inverse_k.size() + kSpareIntervals);
    return {[&windows, log_inverse_k, lengths](std::span<Lanes> out) mutable {
      HWY_DYNAMIC_DISPATCH(curve_lengths)
      (windows.x(), windows.samples, log_inverse_k.size(), lengths.data());
      out[0] = log_slope(log_inverse_k, lengths, 1);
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
       std::make_unique<Higuchi>,
       {"Higuchi's fractal dimension"}}};
}

}  // namespace prodrome::dsp
#endif
