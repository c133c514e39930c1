// Features of the differences between neighbouring samples.

#include <cmath>

#include "features/catalog.hpp"
#include "features/channel/channel_feature.hpp"
#include "features/shared/moments.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "features/channel/differences.cpp"
#include <hwy/foreach_target.h>

#include "simd/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace prodrome::dsp::HWY_NAMESPACE {
namespace {

HWY_INLINE Floats rise(const float* x, std::size_t t) { return load(x, t + 1) - load(x, t); }

template <class Mask>
HWY_INLINE Floats one_if(Mask condition) {
  return IfThenElseZero(condition, splat(1.0F));
}

Lanes sum_steps(const float* x, std::size_t n) {
  return sum(n - 1, [&](std::size_t t) HWY_ATTR { return Abs(rise(x, t)); });
}

Lanes count_crossings(const float* x, std::size_t n) {
  return sum(n - 1, [&](std::size_t t) HWY_ATTR {
    return one_if(Xor(load(x, t) < zeros(), load(x, t + 1) < zeros()));
  });
}

/// Changes between falling and not falling.
Lanes count_turns(const float* x, std::size_t n) {
  return sum(n - 2, [&](std::size_t t) HWY_ATTR {
    return one_if(Xor(load(x, t + 1) < load(x, t), load(x, t + 2) < load(x, t + 1)));
  });
}

Lanes count_extrema(const float* x, std::size_t n) {
  return sum(n - 2, [&](std::size_t t) HWY_ATTR {
    const Floats before = load(x, t);
    const Floats after = load(x, t + 2);
    return one_if(Or(load(x, t + 1) > Max(before, after), load(x, t + 1) < Min(before, after)));
  });
}

/// In double precision, where the products are exact and an offset cancels.
Lanes sum_teager(const float* x, std::size_t n) {
  Doubles total = splat(0.0);
  for (std::size_t t = 1; t + 1 < n; ++t) {
    total = total + (load_wide(x, t) * load_wide(x, t) - load_wide(x, t - 1) * load_wide(x, t + 1));
  }
  Lanes result{};
  store(total, result);
  return result;
}

/// The sums of squares of the first and second differences about their means, which telescope.
void difference_spreads(const float* x, std::size_t n, Lanes& first, Lanes& second) {
  const Floats slope = (load(x, n - 1) - load(x)) / splat(static_cast<float>(n - 1));
  const Floats bend = (rise(x, n - 2) - rise(x, 0)) / splat(static_cast<float>(n - 2));
  Floats before = rise(x, 0);
  store((before - slope) * (before - slope), first);
  second.fill(0);
  for (std::size_t t = 1; t + 1 < n;) {
    Floats firsts = zeros();
    Floats seconds = zeros();
    for (const std::size_t end = HWY_MIN(t + 32, n - 1); t < end; ++t) {
      const Floats now = rise(x, t);
      firsts = firsts + (now - slope) * (now - slope);
      seconds = seconds + (now - before - bend) * (now - before - bend);
      before = now;
    }
    add_to(first, firsts);
    add_to(second, seconds);
  }
}

}  // namespace
}  // namespace prodrome::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace prodrome::dsp {

HWY_EXPORT(sum_steps);
HWY_EXPORT(count_crossings);
HWY_EXPORT(count_turns);
HWY_EXPORT(count_extrema);
HWY_EXPORT(sum_teager);
HWY_EXPORT(difference_spreads);

namespace {

/// A kernel's total, passed through `formula(total, lane)`.
template <class Formula>
Measure from_total(const Windows& windows, Lanes (*kernel)(const float*, std::size_t),
                   Formula formula) {
  windows.require_samples(3);
  return {[&windows, kernel, formula](std::span<Lanes> out) {
    const Lanes totals = kernel(windows.x(), windows.samples);
    for (std::size_t lane = 0; lane < windows.lanes; ++lane)
      out[0][lane] = formula(totals[lane], lane);
  }};
}

double as_is(double total, std::size_t /*lane*/) { return total; }

Measure line_length(Windows& w) {
  return from_total(
      w, HWY_DYNAMIC_DISPATCH(sum_steps),
      [steps = w.count() - 1](double total, std::size_t /*lane*/) { return total / steps; });
}

Measure petrosian(Windows& w) {
  return from_total(w, HWY_DYNAMIC_DISPATCH(count_turns),
                    [n = w.count()](double turns, std::size_t /*lane*/) {
                      return std::log(n) / std::log(n * n / (n + 0.4 * turns));
                    });
}

Measure katz(Windows& w) {
  const auto formula = [&w, &moments = w.shared<Moments>()](double length, std::size_t lane) {
    const double start = w.x()[lane];
    const double extent = std::max(moments.maximum[lane] - start, start - moments.minimum[lane]);
    const double steps = w.count() - 1;
    const double spread = length == 0 ? 0 : std::log(extent * steps / length);
    return spread > 1e-6 ? std::log(steps) / spread : 1;
  };
  return from_total(w, HWY_DYNAMIC_DISPATCH(sum_steps), formula);
}

struct Hjorth : Work {
  explicit Hjorth(Windows& input) : moments(input.shared<Moments>()) { input.require_samples(3); }

  void on_channel(std::size_t /*channel*/) override {
    const Windows& windows = moments.windows;
    Lanes first{};
    Lanes second{};
    HWY_DYNAMIC_DISPATCH(difference_spreads)(windows.x(), windows.samples, first, second);
    for (std::size_t lane = 0; lane < windows.lanes; ++lane) {
      const double slopes = first[lane] / (windows.count() - 1);
      const double bends = second[lane] / (windows.count() - 2);
      mobility[lane] = std::sqrt(ratio(slopes, moments.variance[lane]));
      complexity[lane] = ratio(std::sqrt(ratio(bends, slopes)), mobility[lane]);
    }
  }

  const Moments& moments;
  Lanes mobility{};
  Lanes complexity{};
};

}  // namespace

Catalog<Feature> difference_features() {
  return {
      time_feature(
          "nonlinear_energy",
          "Teager's energy, sum(x[t]^2 - x[t - 1] x[t + 1]). Unit: signal^2. Flat: 0.",
          [](Windows& w) { return from_total(w, HWY_DYNAMIC_DISPATCH(sum_teager), as_is); }),
      time_feature("line_length", "mean(|x[t] - x[t - 1]|). Unit: signal. Flat: 0.", line_length),
      time_feature(
          "zero_crossings",
          "How often x changes between negative and not negative. A count. Flat: 0.",
          [](Windows& w) { return from_total(w, HWY_DYNAMIC_DISPATCH(count_crossings), as_is); }),
      time_feature(
          "local_extrema",
          "The samples that are above both neighbours or below both. A count. Flat: 0.",
          [](Windows& w) { return from_total(w, HWY_DYNAMIC_DISPATCH(count_extrema), as_is); }),
      time_feature("hjorth_mobility",
                   "sqrt(variance(dx) / variance(x)), where dx is the first difference. Unit: per "
                   "sample. Flat: 0.",
                   [](Windows& w) { return copy_of(w.shared<Hjorth>().mobility); },
                   {"Hjorth mobility"}),
      time_feature("hjorth_complexity", "The mobility of dx over that of x. No unit. Flat: 0.",
                   [](Windows& w) { return copy_of(w.shared<Hjorth>().complexity); },
                   {"Hjorth complexity"}),
      time_feature(
          "petrosian_fd",
          "log n / (log n + log(n / (n + 0.4 s))), where s counts the sign changes of dx. No "
          "unit. Flat: 1.",
          petrosian, {"Petrosian's fractal dimension"}),
      time_feature(
          "katz_fd",
          "log(L / a) / log(d / a), where L and a are the sum and mean of |dx|, and d is the "
          "largest |x - x[0]|. No unit. Flat, or with d = a: 1.",
          katz, {"Katz's fractal dimension"}),
  };
}

}  // namespace prodrome::dsp
#endif
