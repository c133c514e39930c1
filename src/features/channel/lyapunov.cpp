#include <algorithm>
#include <cmath>
#include <limits>

#include "features/catalog.hpp"
#include "features/channel/channel_feature.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "features/channel/lyapunov.cpp"
#include <hwy/foreach_target.h>

#include "simd/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace prodrome::dsp::HWY_NAMESPACE {
namespace {

/// Keeps, in each lane, the nearer of the known neighbour and a new one.
template <bool kWinsTies>
HWY_INLINE void offer(Doubles distance, std::size_t candidate, Lanes& least, Lanes& nearest) {
  const auto pick = [&](hn::Vec<DoubleTag> offered, hn::Vec<DoubleTag> known,
                        hn::Vec<DoubleTag> index) HWY_ATTR {
    return IfThenElse(kWinsTies ? offered <= known : offered < known,
                      Set(kDoubles, static_cast<double>(candidate)), index);
  };
  const Doubles known = load(least);
  const Doubles index = load(nearest);
  store(Doubles{pick(distance.low, known.low, index.low),
                pick(distance.high, known.high, index.high)},
        nearest);
  store(Min(distance, known), least);
}

/// For each point of the delay embedding, the first of its nearest neighbours more than
/// `separation` samples away. Pairs with the same offset share their squared differences. Quantised
/// EEG has many near ties, which only double precision settles.
void find_neighbours(const float* x, std::size_t dimension, std::size_t lag, std::size_t separation,
                     Lanes* squares, Lanes* least, std::span<Lanes> nearest) {
  for (std::size_t offset = separation + 1; offset < nearest.size(); ++offset) {
    const std::size_t pairs = nearest.size() - offset;
    for (std::size_t t = 0; t < pairs + (dimension - 1) * lag; ++t) {
      const Doubles difference = load_wide(x, t) - load_wide(x, t + offset);
      store(difference * difference, squares[t]);
    }
    for (std::size_t i = 0; i < pairs; ++i) {
      Doubles distance = load(squares[i]);
      for (std::size_t d = 1; d < dimension; ++d) distance = distance + load(squares[i + d * lag]);
      offer<false>(distance, i + offset, least[i], nearest[i]);
      offer<true>(distance, i, least[i + offset], nearest[i + offset]);
    }
  }
}

}  // namespace
}  // namespace prodrome::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace prodrome::dsp {

HWY_EXPORT(find_neighbours);

namespace {

/// Rosenstein, Collins and De Luca (1993).
class Lyapunov : public TimeFeature {
 public:
  void declare(Options& options) override {
    TimeFeature::declare(options);
    options.add("dimension", dimension_, "The embedding dimension.").at_least(1).at_most(100);
    options.add("delay", delay_, "The embedding delay, in samples.").at_least(1).at_most(10000);
    options.add("separation", separation_, "Neighbours lie more than this many samples apart.")
        .at_least(0);
    options.add("trajectory", trajectory_, "For how many samples neighbours are followed.")
        .at_least(2)
        .at_most(10000);
  }

 private:
  [[nodiscard]] Measure measure(Windows& windows) const override {
    const std::size_t spent = (dimension_ - 1) * delay_ + trajectory_ - 1;
    windows.require_samples(spent + 2 * static_cast<std::size_t>(separation_) + 2);
    const std::vector<Lanes> points(windows.samples - spent);
    return {[this, &windows, squares = std::vector<Lanes>(windows.samples), least = points,
             nearest = points](std::span<Lanes> out) mutable {
      for (Lanes& distances : least) distances.fill(std::numeric_limits<double>::infinity());
      HWY_DYNAMIC_DISPATCH(find_neighbours)
      (windows.x(), dimension_, delay_, separation_, squares.data(), least.data(), nearest);
      for (std::size_t lane = 0; lane < windows.lanes; ++lane)
        out[0][lane] = divergence(windows, nearest, lane);
    }};
  }

  [[nodiscard]] double divergence(const Windows& windows, std::span<const Lanes> nearest,
                                  std::size_t lane) const {
    std::vector<double> x(windows.samples);
    for (std::size_t t = 0; t < x.size(); ++t) x[t] = windows.x()[t * windows.lanes + lane];
    LineFit fit;
    for (int k = 0; k < trajectory_; ++k) {
      double logs = 0;
      double count = 0;
      for (std::size_t i = 0; i < nearest.size(); ++i) {
        const auto j = static_cast<std::size_t>(nearest[i][lane]);
        double square = 0;
        for (int d = 0, t = k; d < dimension_; ++d, t += delay_)
          square += (x[i + t] - x[j + t]) * (x[i + t] - x[j + t]);
        if (square == 0) continue;
        logs += std::log(square) / 2;
        ++count;
      }
      if (count > 0) fit.add(k, logs / count);
    }
    return fit.slope();
  }

  int dimension_ = 10;
  int delay_ = 1;
  int separation_ = 20;
  int trajectory_ = 20;
};

}  // namespace

Catalog<Feature> lyapunov_features() {
  return {
      {"lyapunov",
       "The largest Lyapunov exponent by Rosenstein's method: the least-squares slope of the mean "
       "log distance between nearest neighbours of the delay embedding, as they are followed. "
       "Unit: per sample. Flat: 0.",
       std::make_unique<Lyapunov>,
       {"the largest Lyapunov exponent"}}};
}

}  // namespace prodrome::dsp
#endif
