// Phase synchrony. For unit phasors a and b, a conj(b) is cos + i sin of the phase difference, so
// no angle is ever computed.

#include <algorithm>
#include <cmath>

#include "features/catalog.hpp"
#include "features/connectivity/pairs.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "features/connectivity/phase.cpp"
#include <hwy/foreach_target.h>

#include "simd/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace prodrome::dsp::HWY_NAMESPACE {
namespace {

/// Far below a sine's rounding error, so that clamping to it gives the sign in this unit.
constexpr float kSign = 0x1p-100F;

HWY_INLINE Floats inverse_root(Floats square) {
  return IfThenElseZero(square > zeros(), splat(1.0F) / Sqrt(square));
}

/// Scales each sample to a length of 1, or else the whole window to a mean square length of 1.
void write_phasors(const float* re, const float* im, std::size_t n, bool keep_amplitudes,
                   float* out) {
  const auto square = [&](std::size_t t) HWY_ATTR {
    return MulAdd(load(re, t), load(re, t), load(im, t) * load(im, t));
  };
  const Floats common =
      keep_amplitudes ? inverse_root(narrow(load(sum(n, square))) / splat(static_cast<float>(n)))
                      : zeros();
  for (std::size_t t = 0; t < n; ++t) {
    const Floats scale = keep_amplitudes ? common : inverse_root(square(t));
    store(load(re, t) * scale, out, 2 * t);
    store(load(im, t) * scale, out, 2 * t + 1);
  }
}

/// Over some samples, adds three sums of the phase difference of each pair: sin, then |sin| and
/// sign sin, or else cos.
template <bool kWithCosines>
struct PairSums {
  const ChannelBuffers& phasors;
  std::size_t channels;
  std::size_t first;
  std::size_t end;
  std::array<Lanes, 3>* totals;

  /// The pairs of kRows channels from `a` on with kColumns from `b` on, which share their loads.
  template <std::size_t kRows, std::size_t kColumns>
  HWY_INLINE void add_block(std::size_t a, std::size_t b) const {
    Floats sums[kRows * kColumns][3];
    PRODROME_UNROLL
    for (auto& pair : sums) pair[0] = pair[1] = pair[2] = zeros();
    for (std::size_t t = 2 * first; t < 2 * end; t += 2) {
      PRODROME_UNROLL
      for (std::size_t i = 0; i < kRows * kColumns; ++i) {
        const float* u = phasors[a + i / kColumns];
        const float* v = phasors[b + i % kColumns];
        const Floats sine = NegMulAdd(load(u, t), load(v, t + 1), load(u, t + 1) * load(v, t));
        sums[i][0] = sums[i][0] + sine;
        if constexpr (kWithCosines) {
          sums[i][1] =
              MulAdd(load(u, t), load(v, t), MulAdd(load(u, t + 1), load(v, t + 1), sums[i][1]));
        } else {
          sums[i][1] = sums[i][1] + Abs(sine);
          sums[i][2] = sums[i][2] + Min(Max(sine, splat(-kSign)), splat(kSign));
        }
      }
    }
    PRODROME_UNROLL
    for (std::size_t i = 0; i < kRows * kColumns; ++i) {
      std::array<Lanes, 3>& total =
          totals[pair_index(a + i / kColumns, b + i % kColumns, channels)];
      add_to(total[0], sums[i][0]);
      add_to(total[1], sums[i][1]);
      add_to(total[2], sums[i][2] * splat(1 / kSign));
    }
  }
};

/// The blocks are as large as the registers allow.
template <bool kWithCosines>
void sum_pairs(const ChannelBuffers& phasors, std::size_t channels, std::size_t n,
               std::array<Lanes, 3>* totals) {
  constexpr std::size_t kTile = 64;
  constexpr std::size_t kRows = kLanes == 16 ? 2 : 1;
  for (std::size_t t = 0; t < n; t += kTile) {
    const PairSums<kWithCosines> tile{phasors, channels, t, HWY_MIN(t + kTile, n), totals};
    for (std::size_t a = 0; a + 1 < channels; a += kRows) {
      std::size_t b = a + kRows;
      for (; b + 1 < channels; b += 2) tile.template add_block<kRows, 2>(a, b);
      if (b < channels) tile.template add_block<kRows, 1>(a, b);
      if (kRows == 2) tile.template add_block<1, 1>(a, a + 1);
    }
  }
}

void sum_phase_differences(const ChannelBuffers& phasors, std::size_t channels, std::size_t n,
                           bool with_cosines, std::array<Lanes, 3>* totals) {
  (with_cosines ? sum_pairs<true> : sum_pairs<false>)(phasors, channels, n, totals);
}

}  // namespace
}  // namespace prodrome::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace prodrome::dsp {

HWY_EXPORT(write_phasors);
HWY_EXPORT(sum_phase_differences);

namespace {

struct Phasors : Work {
  Phasors(const Windows& input, bool amplitudes)
      : windows(input), keep_amplitudes(amplitudes), series(input.channels, 2 * input.samples) {
    if (!input.analytic) {
      throw UsageError("a phase feature needs an analytic signal",
                       R"(Give it a signal whose last step is "analytic".)");
    }
  }

  void on_channel(std::size_t channel) override {
    HWY_DYNAMIC_DISPATCH(write_phasors)
    (windows.x(), windows.imaginary.data(), windows.samples, keep_amplitudes, series[channel]);
  }

  const Windows& windows;
  bool keep_amplitudes;
  ChannelBuffers series;
};

enum class PhaseSums { lags, weighted_lags, locking };

struct Synchrony : Work {
  Synchrony(Windows& input, PhaseSums which)
      : kind(which),
        phasors(input.shared<Phasors>(which == PhaseSums::weighted_lags ? "weighted" : "",
                                      which == PhaseSums::weighted_lags)),
        pli(input.pairs()),
        wpli(input.pairs()),
        plv(input.pairs()) {}

  void on_batch(std::size_t count) override {
    // Below this mean |sin|, two channels are copies or mirror images but for rounding error,
    // whose sign means nothing.
    constexpr double kLeastLag = 1e-4;
    const Windows& windows = phasors.windows;
    totals.assign(windows.pairs(), {});
    HWY_DYNAMIC_DISPATCH(sum_phase_differences)
    (phasors.series, windows.channels, windows.samples, kind == PhaseSums::locking, totals.data());
    for (std::size_t pair = 0; pair < totals.size(); ++pair) {
      const auto& [sines, second, signs] = totals[pair];
      for (std::size_t lane = 0; lane < count; ++lane) {
        if (kind == PhaseSums::locking) {
          plv[pair][lane] = std::min(std::hypot(sines[lane], second[lane]) / windows.count(), 1.0);
        } else {
          const bool lags = second[lane] > kLeastLag * windows.count();
          pli[pair][lane] = lags ? std::abs(signs[lane]) / windows.count() : 0;
          wpli[pair][lane] = lags ? std::abs(sines[lane]) / second[lane] : 0;
        }
      }
    }
  }

  static const Synchrony& of(Windows& windows, PhaseSums kind) {
    return windows.shared<Synchrony>(std::to_string(static_cast<int>(kind)), kind);
  }

  PhaseSums kind;
  const Phasors& phasors;
  std::vector<std::array<Lanes, 3>, KernelAllocator<std::array<Lanes, 3>>> totals;
  std::vector<Lanes> pli, wpli, plv;
};

class Pli : public Feature {
  std::unique_ptr<Columns> attach(Windows& windows, const std::string& label) const override {
    return pair_columns(windows, label, Synchrony::of(windows, PhaseSums::lags).pli);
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
    const PhaseSums kind = amplitudes_ ? PhaseSums::weighted_lags : PhaseSums::lags;
    return pair_columns(windows, label, Synchrony::of(windows, kind).wpli);
  }

  bool amplitudes_ = false;
};

class Plv : public Feature {
  std::unique_ptr<Columns> attach(Windows& windows, const std::string& label) const override {
    return pair_columns(windows, label, Synchrony::of(windows, PhaseSums::locking).plv);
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
       std::make_unique<Pli>},
      {"wpli",
       "The weighted phase lag index |mean(sin d)| / mean(|sin d|). No unit. It is 0 in the same "
       "cases as pli.",
       std::make_unique<Wpli>},
      {"plv", "The phase locking value |mean(exp(i d))|. No unit. With a channel of zeros: 0.",
       std::make_unique<Plv>},
  };
}

}  // namespace prodrome::dsp
#endif
