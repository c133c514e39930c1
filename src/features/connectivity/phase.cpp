// Phase synchrony. For unit phasors a and b, a conj(b) is cos + i sin of the phase difference, so
// no angle is ever computed.

#include <algorithm>
#include <cmath>
#include <optional>

#include "features/catalog.hpp"
#include "features/connectivity/pairs.hpp"
#include "simd/rows.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "features/connectivity/phase.cpp"
#include <hwy/foreach_target.h>

#include "features/connectivity/pair_sums-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace prodrome::dsp::HWY_NAMESPACE {
namespace {

/// Far below a sine's rounding error, so that clamping to it gives the sign in this unit.
constexpr float kSign = 0x1p-60F;

/// Writes vectors of real and imaginary parts in turn. Each sample is multiplied by `factor`, or
/// without one scaled to a length of 1.
void write_phasors(std::span<const float> re, const float* im, std::optional<float> factor,
                   float* out) {
  const auto write = [&](Floats x, Floats y, std::size_t t) PRODROME_INLINED {
    const Floats square = MulAdd(x, x, y * y);
    const Floats scale =
        factor ? splat(*factor) : IfThenElseZero(square > zeros(), splat(1.0F) / Sqrt(square));
    store(x * scale, out, 2 * t);
    store(y * scale, out, 2 * t + 1);
  };
  const std::size_t whole = re.size() / kLanes;
  for (std::size_t t = 0; t < whole; ++t) write(load(re.data(), t), load(im, t), t);
  if (const std::size_t rest = re.size() % kLanes; rest > 0) {
    float last[2][kLanes] = {};
    std::copy_n(&re[whole * kLanes], rest, last[0]);
    std::copy_n(im + whole * kLanes, rest, last[1]);
    write(load(last[0]), load(last[1]), whole);
  }
}

HWY_INLINE Floats sine_between(const float* u, const float* v, std::size_t t) {
  return NegMulAdd(load_once(u, 2 * t), load_once(v, 2 * t + 1),
                   load_once(u, 2 * t + 1) * load_once(v, 2 * t));
}

/// For each pair, the sums of sin, |sin| and sign sin of the phase difference.
void sum_lags(const PairedRows& phasors, std::size_t n, std::span<double> totals) {
  const auto add = [](const float* u, const float* v, std::size_t t, Floats* sums)
                       PRODROME_INLINED {
                         const Floats sine = sine_between(u, v, t);
                         const Floats sign = clamped(sine, kSign);
                         sums[0] = sums[0] + sine;
                         sums[1] = MulAdd(sign, sine, sums[1]);
                         sums[2] = sums[2] + sign;
                       };
  // Only AVX-512 has the registers for four pairs.
  sum_over_pairs<kLanes == 16 ? 2 : 3, kLanes == 16 ? 2 : 1, 3>(phasors, n, add, totals.data());
  for (std::size_t i = 0; i < totals.size(); i += 3) {
    totals[i + 1] /= kSign;
    totals[i + 2] /= kSign;
  }
}

/// For each pair, the sums of sin and cos.
void sum_turns(const PairedRows& phasors, std::size_t n, double* totals) {
  const auto add = [](const float* u, const float* v, std::size_t t,
                      Floats* sums) PRODROME_INLINED {
    sums[0] = sums[0] + sine_between(u, v, t);
    sums[1] = MulAdd(load_once(u, 2 * t), load_once(v, 2 * t),
                     MulAdd(load_once(u, 2 * t + 1), load_once(v, 2 * t + 1), sums[1]));
  };
  sum_over_pairs<2, 2, 2>(phasors, n, add, totals);
}

}  // namespace
}  // namespace prodrome::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace prodrome::dsp {

HWY_EXPORT(write_phasors);
HWY_EXPORT(sum_lags);
HWY_EXPORT(sum_turns);

namespace {

/// The present window. With amplitudes, each channel has a mean square length of 1.
struct Phasors : Work {
  Phasors(const Windows& input, bool amplitudes)
      : keep_amplitudes(amplitudes), rows(input.channels, 2 * round_up(input.samples, kMaxLanes)) {
    if (!input.analytic) {
      throw UsageError("a phase feature needs an analytic signal",
                       R"(Give it a signal whose last step is "analytic".)");
    }
  }

  [[nodiscard]] bool visits_channels() const override { return false; }

  void on_window(MatrixView window, std::size_t /*lane*/) override {
    for (std::size_t c = 0; c < rows.channels(); ++c) {
      const std::span<const float> re = window.row(c);
      const std::span<const float> im = window.row(rows.channels() + c);
      std::optional<float> factor;
      if (keep_amplitudes) {
        const double squares = power_sums(re, 0).squares + power_sums(im, 0).squares;
        factor = static_cast<float>(std::sqrt(ratio(static_cast<double>(re.size()), squares)));
      }
      HWY_DYNAMIC_DISPATCH(write_phasors)(re, im.data(), factor, rows[c]);
    }
  }

  bool keep_amplitudes;
  PairedRows rows;
};

struct Lags : Work {
  static const Lags& of(Windows& windows, bool amplitudes) {
    return windows.shared<Lags>(amplitudes ? "weighted" : "", amplitudes);
  }

  Lags(Windows& input, bool amplitudes)
      : phasors(input.shared<Phasors>(amplitudes ? "weighted" : "", amplitudes)),
        pli(input.pairs()),
        wpli(input.pairs()) {}

  [[nodiscard]] bool visits_channels() const override { return false; }

  void on_window(MatrixView window, std::size_t lane) override {
    // Below this mean |sin|, two channels are copies or mirror images but for rounding error,
    // whose sign means nothing.
    constexpr double kLeastLag = 1e-4;
    const auto count = static_cast<double>(window.columns);
    totals.assign(3 * pli.size(), 0);
    HWY_DYNAMIC_DISPATCH(sum_lags)(phasors.rows, window.columns, totals);
    for (std::size_t pair = 0; pair < pli.size(); ++pair) {
      const double magnitudes = totals[3 * pair + 1];
      const bool lags = magnitudes > kLeastLag * count;
      pli[pair][lane] = lags ? std::abs(totals[3 * pair + 2]) / count : 0;
      wpli[pair][lane] = lags ? std::min(std::abs(totals[3 * pair]) / magnitudes, 1.0) : 0;
    }
  }

  const Phasors& phasors;
  std::vector<double> totals;
  std::vector<Lanes> pli, wpli;
};

struct Locking : Work {
  explicit Locking(Windows& input)
      : phasors(input.shared<Phasors>("", false)), plv(input.pairs()) {}

  [[nodiscard]] bool visits_channels() const override { return false; }

  void on_window(MatrixView window, std::size_t lane) override {
    totals.assign(2 * plv.size(), 0);
    HWY_DYNAMIC_DISPATCH(sum_turns)(phasors.rows, window.columns, totals.data());
    for (std::size_t pair = 0; pair < plv.size(); ++pair) {
      const double length = std::hypot(totals[2 * pair], totals[2 * pair + 1]);
      plv[pair][lane] = std::min(length / static_cast<double>(window.columns), 1.0);
    }
  }

  const Phasors& phasors;
  std::vector<double> totals;
  std::vector<Lanes> plv;
};

class Pli : public Feature {
  std::unique_ptr<Columns> attach(Windows& windows, const std::string& label) const override {
    return pair_columns(windows, label, Lags::of(windows, false).pli);
  }
};

class Wpli : public Feature {
  void declare(Options& options) override {
    Feature::declare(options);
    options.add(
        "amplitudes", amplitudes_,
        "Weight each sample by the product of the two amplitudes, as Vinck et al. (2011) do.");
  }
  std::unique_ptr<Columns> attach(Windows& windows, const std::string& label) const override {
    return pair_columns(windows, label, Lags::of(windows, amplitudes_).wpli);
  }

  bool amplitudes_ = false;
};

class Plv : public Feature {
  std::unique_ptr<Columns> attach(Windows& windows, const std::string& label) const override {
    return pair_columns(windows, label, windows.shared<Locking>().plv);
  }
};

}  // namespace

Catalog<Feature> phase_features() {
  return {
      {"pli",
       "The phase lag index |mean(sign(sin d))|, where d is the phase difference of two channels "
       "of "
       "an analytic signal. No unit. For copies and mirror images (mean |sin d| up to 0.0001) and "
       "with a channel of zeros, which a band-pass makes of a flat one: 0.",
       std::make_unique<Pli>,
       {"the phase lag index"}},
      {"wpli",
       "The weighted phase lag index |mean(sin d)| / mean(|sin d|). No unit. It is 0 in the same "
       "cases as pli.",
       std::make_unique<Wpli>,
       {"the weighted phase lag index"}},
      {"plv",
       "The phase locking value |mean(exp(i d))|. No unit. With a channel of zeros: 0.",
       std::make_unique<Plv>,
       {"the phase-locking value"}},
  };
}

}  // namespace prodrome::dsp
#endif
