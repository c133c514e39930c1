#include <cmath>

#include "features/catalog.hpp"
#include "features/channel/channel_feature.hpp"
#include "features/shared/log_slope.hpp"
#include "features/shared/moments.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "features/channel/dfa.cpp"
#include <hwy/foreach_target.h>

#include "simd/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace prodrome::dsp::HWY_NAMESPACE {
namespace {

/// Running sums of the walk y: A = sum of y, and B = sum of A.
struct Prefix {
  Doubles a, b;
};

/// For each box size, the sums so far of s^2 and u^2.
///
/// A box of n samples has s = sum of y = A' - A, and u = sum of (y times the distance from its
/// middle) = B' - B - n A - s (n + 1) / 2. Its line explains s^2 / n + 12 u^2 / (n^3 - n) of the
/// sum of squares, so a box costs the same whatever its size. `state` has four entries per size.
HWY_NOINLINE void add_boxes(const Prefix* prefixes, std::size_t tile, std::size_t end,
                            std::span<const std::size_t> sizes, std::size_t* next_ends,
                            Lanes* state) {
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    const std::size_t size = sizes[i];
    std::size_t box_end = next_ends[i];
    if (box_end > end) continue;
    const auto n = static_cast<double>(size);
    Lanes* saved = state + 4 * i;
    Doubles a = load(saved[0]);
    Doubles b = load(saved[1]);
    Doubles levels = load(saved[2]);
    Doubles slopes = load(saved[3]);
    for (; box_end <= end; box_end += size) {
      const Prefix& at = prefixes[box_end - 1 - tile];
      const Doubles s = at.a - a;
      const Doubles u = MulAdd(splat(-(n + 1) / 2), s, MulAdd(splat(-n), a, at.b - b));
      levels = MulAdd(s, s, levels);
      slopes = MulAdd(u, u, slopes);
      a = at.a;
      b = at.b;
    }
    next_ends[i] = box_end;
    store(a, saved[0]);
    store(b, saved[1]);
    store(levels, saved[2]);
    store(slopes, saved[3]);
  }
}

/// For each box size, the squared residual of the walk about a line in each box (Peng et al. 1994).
void box_residuals(const float* x, std::size_t samples, const Lanes& means,
                   std::span<const std::size_t> sizes, std::size_t* next_ends, Lanes* state,
                   Lanes* residuals) {
  constexpr std::size_t kTile = kLanes == 16 ? 96 : 192;  // fills the first-level cache
  Prefix prefixes[kTile];
  Doubles square_sums[kTile];
  Prefix running = {splat(0.0), splat(0.0)};
  Doubles squares = splat(0.0);
  Doubles walk = splat(0.0);
  const Doubles mean = load(means);

  for (std::size_t tile = 0; tile < samples; tile += kTile) {
    const std::size_t end = HWY_MIN(tile + kTile, samples);
    const bool may_be_last = end + sizes.back() > samples;
    for (std::size_t t = tile; t < end; ++t) {
      walk = walk + (load_wide(x, t) - mean);
      running.a = running.a + walk;
      running.b = running.b + running.a;
      squares = MulAdd(walk, walk, squares);
      prefixes[t - tile].a = running.a;
      prefixes[t - tile].b = running.b;
      if (may_be_last) square_sums[t - tile] = squares;
    }
    add_boxes(prefixes, tile, end, sizes, next_ends, state);
    for (std::size_t i = 0; may_be_last && i < sizes.size(); ++i) {
      const std::size_t last_end = next_ends[i] - sizes[i];
      if (next_ends[i] <= samples || last_end <= tile) continue;
      const auto n = static_cast<double>(sizes[i]);
      const Doubles explained = MulAdd(load(state[4 * i + 2]), splat(1 / n),
                                       load(state[4 * i + 3]) * splat(12 / (n * n * n - n)));
      store(square_sums[last_end - 1 - tile] - explained, residuals[i]);
    }
  }
}

}  // namespace
}  // namespace prodrome::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace prodrome::dsp {

HWY_EXPORT(box_residuals);

namespace {

class Fluctuations {
 public:
  explicit Fluctuations(Windows& windows) : moments_(&windows.shared<Moments>()) {
    windows.require_samples(58);  // the fewest that give two box sizes
    for (int i = 0; 4 * std::pow(1.2, i) <= 0.1 * windows.count(); ++i) {
      const auto size = static_cast<std::size_t>(4 * std::pow(1.2, i));
      if (!sizes_.empty() && size == sizes_.back()) continue;
      sizes_.push_back(size);
      log_sizes_.push_back(std::log(static_cast<double>(size)));
    }
    residuals_.resize(sizes_.size());
  }

  void operator()(std::span<Lanes> out) {
    const Windows& windows = moments_->windows;
    next_ends_ = sizes_;
    state_.assign(4 * sizes_.size(), {});
    HWY_DYNAMIC_DISPATCH(box_residuals)
    (windows.x(), windows.samples, moments_->mean, sizes_, next_ends_.data(), state_.data(),
     residuals_.data());
    for (std::size_t i = 0; i < sizes_.size(); ++i) {
      const double rounding = 1e-14 / static_cast<double>(sizes_[i]);
      const double per_sample = 1 / static_cast<double>(next_ends_[i] - sizes_[i]);
      for (std::size_t lane = 0; lane < windows.lanes; ++lane) {
        double& residual = residuals_[i][lane];
        residual = residual > rounding * state_[4 * i + 2][lane] ? residual * per_sample : 0;
      }
    }
    out[0] = log_slope(log_sizes_, residuals_, 0);
    for (double& slope : out[0]) slope /= 2;  // F is the root
  }

 private:
  const Moments* moments_;
  std::vector<std::size_t> sizes_;
  std::vector<double> log_sizes_;
  std::vector<std::size_t> next_ends_;
  AlignedLanes state_;
  std::vector<Lanes> residuals_;
};

}  // namespace

Catalog<Feature> dfa_features() {
  return {time_feature(
      "dfa",
      "Detrended fluctuation analysis: the slope of log F against log box size, where F "
      "is the RMS residual of cumsum(x - mean) about a line in each of its disjoint "
      "boxes. The sizes are floor(4 1.2^i) up to n / 10. No unit. Flat: 0.",
      [](Windows& windows) { return Measure{Fluctuations(windows)}; }, {"detrended fluctuation"})};
}

}  // namespace prodrome::dsp
#endif
