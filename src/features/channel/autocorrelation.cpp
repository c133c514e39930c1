#include <algorithm>
#include <cmath>
#include <numbers>

#include "features/catalog.hpp"
#include "features/channel/channel_feature.hpp"
#include "features/shared/lag_spectra.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "features/channel/autocorrelation.cpp"
#include <hwy/foreach_target.h>

#include "simd/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace prodrome::dsp::HWY_NAMESPACE {
namespace {

/// The sums of x[t] x[t + lag] for Centred::kPadding lags from `first` on.
void lagged_products(const float* x, std::size_t n, std::size_t first, float* out) {
  Floats sums[Centred::kPadding];
  PRODROME_UNROLL
  for (Floats& total : sums) total = zeros();
  for (std::size_t t = first; t < n; ++t) {
    const Floats earlier = load(x, t - first);
    PRODROME_UNROLL
    for (std::size_t i = 0; i < Centred::kPadding; ++i)
      sums[i] = MulAdd(earlier, load(x, t + i), sums[i]);
  }
  PRODROME_UNROLL
  for (std::size_t i = 0; i < Centred::kPadding; ++i) store(sums[i], out, i);
}

/// The means of x[t] x[t + lag] in double precision, for `lag` and the next one. Widening a sample
/// costs more than its product, so the two share that.
void two_covariances(const float* x, std::size_t n, std::size_t lag, Lanes* out) {
  Doubles first = splat(0.0);
  Doubles second = splat(0.0);
  Doubles later = load_wide(x, lag);
  for (std::size_t t = 0; t + lag < n; ++t) {
    const Doubles now = lag == 0 ? later : load_wide(x, t);
    first = MulAdd(now, later, first);
    later = load_wide(x, t + lag + 1);
    second = MulAdd(now, later, second);
  }
  store(first / splat(static_cast<double>(n)), out[0]);
  store(second / splat(static_cast<double>(n)), out[1]);
}

}  // namespace
}  // namespace prodrome::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace prodrome::dsp {

HWY_EXPORT(lagged_products);
HWY_EXPORT(two_covariances);

namespace {

/// EEG mostly falls to 1 / e within a few lags, so those are summed directly. A transform gives the
/// later ones where they are needed, which for a fall to zero is in nearly every batch.
class FirstLagBelow {
 public:
  FirstLagBelow(Windows& windows, double level)
      : moments_(&windows.shared<Moments>()),
        level_(level),
        spectra_(&LagSpectra::of(windows, windows.samples - 1)) {}

  void operator()(std::span<Lanes> out) {
    const std::size_t direct_lags = level_ > 0 ? 64 : 0;
    const Windows& windows = moments_->windows;
    out[0].fill(0);
    pending_.clear();
    Lanes bounds{};
    for (std::size_t lane = 0; lane < windows.lanes; ++lane) {
      if (moments_->variance[lane] > 0) pending_.push_back(lane);
      bounds[lane] = level_ * windows.count() * moments_->variance[lane];
    }
    std::size_t lag = 1;
    for (; lag <= direct_lags && !pending_.empty(); lag += Centred::kPadding) {
      std::array<float, Centred::kPadding * kMaxLanes> sums{};
      HWY_DYNAMIC_DISPATCH(lagged_products)
      (moments_->centred.data(), windows.samples, lag, sums.data());
      settle(lag, lag + Centred::kPadding, sums.data(), bounds, out[0]);
    }
    for (const std::size_t lane : pending_) {
      const std::span<const float> sums = spectra_->autocorrelation(lane);
      std::size_t later = std::min(lag, sums.size() - 1);
      while (later + 1 < sums.size() && sums[later] > level_) ++later;
      out[0][lane] = static_cast<double>(later) / windows.rate_hz;
    }
  }

 private:
  /// `sums` has the lags from `first` to `end`.
  void settle(std::size_t first, std::size_t end, const float* sums, const Lanes& bounds,
              Lanes& times_s) {
    const Windows& windows = moments_->windows;
    std::erase_if(pending_, [&](std::size_t lane) {
      std::size_t lag = first;
      while (lag < end && sums[(lag - first) * windows.lanes + lane] > bounds[lane]) ++lag;
      times_s[lane] = static_cast<double>(std::min(lag, end - 1)) / windows.rate_hz;
      return lag < end;
    });
  }

  const Moments* moments_;
  double level_;
  LagSpectra* spectra_;
  std::vector<std::size_t> pending_;
};

class DecorrelationTime : public TimeFeature {
 public:
  void declare(Options& options) override {
    TimeFeature::declare(options);
    options.add_enum("level", level_, {"1/e", "zero"}, "What the autocorrelation must fall to.");
  }

 private:
  enum class Level { one_over_e, zero };

  [[nodiscard]] Measure measure(Windows& windows) const override {
    windows.require_samples(2);
    return {FirstLagBelow(windows, level_ == Level::zero ? 0 : 1 / std::numbers::e)};
  }

  Level level_ = Level::one_over_e;
};

/// Solves the Yule-Walker equations by Levinson's recursion: the coefficients, then the error.
void solve_yule_walker(std::span<const Lanes> covariances, std::size_t lane, std::span<Lanes> out) {
  const std::size_t order = out.size() - 1;
  double error = covariances[0][lane];
  for (std::size_t k = 0; k < order; ++k) {
    double unexplained = covariances[k + 1][lane];
    for (std::size_t j = 0; j < k; ++j) unexplained -= out[j][lane] * covariances[k - j][lane];
    const double reflection = ratio(unexplained, error);
    for (std::size_t j = 0; 2 * j < k; ++j) {
      const double front = out[j][lane];
      const double back = out[k - 1 - j][lane];
      out[j][lane] = front - reflection * back;
      out[k - 1 - j][lane] = back - reflection * front;
    }
    out[k][lane] = reflection;
    error *= 1 - reflection * reflection;
  }
  out[order][lane] = error;
}

class Autoregression : public TimeFeature {
 public:
  void declare(Options& options) override {
    TimeFeature::declare(options);
    options.add("order", order_, "The number of coefficients.").at_least(1).at_most(100);
  }

 private:
  [[nodiscard]] Measure measure(Windows& windows) const override {
    windows.require_samples(order_ + 2);
    std::vector<std::string> parts;
    for (int k = 1; k <= order_; ++k) parts.push_back(std::to_string(k));
    parts.emplace_back("error");
    auto compute = [&windows, x = windows.shared<Centred>().values.data(),
                    covariances =
                        std::vector<Lanes>(parts.size() + 1)](std::span<Lanes> out) mutable {
      for (std::size_t lag = 0; lag < out.size(); lag += 2)
        HWY_DYNAMIC_DISPATCH(two_covariances)(x, windows.samples, lag, &covariances[lag]);
      for (std::size_t lane = 0; lane < windows.lanes; ++lane)
        solve_yule_walker(covariances, lane, out);
    };
    return {std::move(compute), std::move(parts)};
  }

  int order_ = 2;
};

}  // namespace

Catalog<Feature> autocorrelation_features() {
  return {
      {"decorrelation_time",
       "The first lag at which sum(y[t] y[t + lag]) / sum(y^2) is at or below a level, where y is "
       "x "
       "less its mean. Unit: s. Flat: 0.",
       std::make_unique<DecorrelationTime>},
      {"autoregression",
       "The Yule-Walker fit of y[t] = a1 y[t - 1] + ... + e[t] to x less its mean, from the biased "
       "autocovariance: the coefficients (columns _1, _2, ...; no unit) and the variance of e "
       "(_error; signal^2). Flat: 0.",
       std::make_unique<Autoregression>},
  };
}

}  // namespace prodrome::dsp
#endif
