#include "signal/threshold_search.hpp"

#include <hwy/cache_control.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <numeric>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "signal/threshold_search.cpp"
#include <hwy/foreach_target.h>

#include "signal/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace prodrome::dsp::HWY_NAMESPACE {
namespace {

constexpr std::size_t kFolds = ThresholdSearch::kFolds;
constexpr std::size_t kTile = ThresholdSearch::kTileVectors;

/// Copies a few vectors of positions from every window: tile[v * windows + w]. Positions beyond the
/// window become 0, and the first window is subtracted so that an offset costs no precision.
void load_tile(const ThresholdSearch::Plan& plan, const float* signal, std::size_t first,
               float* tile) {
  const std::size_t windows = plan.starts.size();
  for (std::size_t w = 0; w < windows; ++w) {
    PRODROME_UNROLL
    for (std::size_t v = 0; v < kTile; ++v) {
      const std::size_t t = first + v * kLanes;
      const auto inside = FirstN(kFloats, HWY_MIN(plan.samples - HWY_MIN(t, plan.samples), kLanes));
      const Floats x = load(signal + plan.starts[w] + t) - load(signal + plan.starts[0] + t);
      hwy::Prefetch(signal + plan.starts[HWY_MIN(w + 8, windows - 1)] + t);
      store(IfThenElseZero(inside, x), tile, v * windows + w);
    }
  }
}

/// Adds each position's squared error to errors[fold * windows + admission], a vector each.
void add_errors(const ThresholdSearch::Plan& plan, const float* signal, float* tile, float* sorted,
                float* errors) {
  const std::size_t windows = plan.starts.size();
  for (std::size_t first = 0; first < plan.samples; first += kTile * kLanes) {
    load_tile(plan, signal, first, tile);
    for (std::size_t fold = 0; fold < kFolds; ++fold) {
      const std::size_t size = plan.fold_starts[fold + 1] - plan.fold_starts[fold];
      Floats median[kTile];
      Floats kept[kTile];
      PRODROME_UNROLL
      for (std::size_t v = 0; v < kTile; ++v) {
        std::copy_n(tile + (v * windows + plan.fold_starts[fold]) * kLanes, size * kLanes, sorted);
        sort_lanes(sorted, size);
        median[v] = (load(sorted, (size - 1) / 2) + load(sorted, size / 2)) * splat(0.5F);
        kept[v] = zeros();
      }
      for (std::size_t a = 0; a < windows; ++a) {
        const ThresholdSearch::Admission& admitted = plan.admissions[a];
        if (admitted.fold == fold) continue;
        Floats squares = load(errors, fold * windows + a);
        PRODROME_UNROLL
        for (std::size_t v = 0; v < kTile; ++v) {
          kept[v] = kept[v] + load(tile, v * windows + admitted.window);
          const Floats error = NegMulAdd(kept[v], splat(admitted.weights[fold]), median[v]);
          squares = MulAdd(error, error, squares);
        }
        store(squares, errors, fold * windows + a);
      }
    }
  }
}

}  // namespace
}  // namespace prodrome::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace prodrome::dsp {

HWY_EXPORT(add_errors);

ThresholdSearch::ThresholdSearch(std::vector<double> peak_to_peak, std::vector<std::size_t> starts,
                                 std::size_t samples)
    : peak_to_peak_(std::move(peak_to_peak)),
      plan_{std::move(starts), samples, {}, {}},
      errors_(peak_to_peak_.size()) {
  const std::size_t windows = peak_to_peak_.size();
  std::vector<Admission>& admissions = plan_.admissions;
  for (std::size_t fold = 0; fold < kFolds; ++fold) {
    const std::size_t size = windows / kFolds + (fold < windows % kFolds ? 1 : 0);
    plan_.fold_starts[fold + 1] = plan_.fold_starts[fold] + size;
    for (std::size_t i = 0; i < size; ++i) admissions.push_back({admissions.size(), fold, {}});
  }
  std::stable_sort(admissions.begin(), admissions.end(), [&](const auto& a, const auto& b) {
    return peak_to_peak_[a.window] < peak_to_peak_[b.window];
  });
  std::array<float, kFolds> kept{};
  for (Admission& admitted : admissions) {
    for (std::size_t fold = 0; fold < kFolds; ++fold) {
      if (fold != admitted.fold) ++kept[fold];
      admitted.weights[fold] = kept[fold] > 0 ? 1 / kept[fold] : 0;
    }
  }
}

void ThresholdSearch::add_channel(const float* signal) {
  const std::size_t windows = errors_.size();
  const std::size_t width = lane_count();
  FloatBuffer tile = lane_buffer(kTileVectors * windows);
  FloatBuffer sorted = lane_buffer(std::bit_ceil(windows / kFolds + 1));
  FloatBuffer errors = lane_buffer(kFolds * windows);
  HWY_DYNAMIC_DISPATCH(add_errors)(plan_, signal, tile.data(), sorted.data(), errors.data());
  for (std::size_t i = 0; i < kFolds * windows; ++i) {
    const float* lanes = errors.data() + i * width;
    errors_[i % windows][i / windows] += std::accumulate(lanes, lanes + width, 0.0);
  }
}

double ThresholdSearch::best() const {
  constexpr double kInfinity = std::numeric_limits<double>::infinity();
  const std::vector<Admission>& admissions = plan_.admissions;
  std::array<double, kFolds> losses{};
  losses.fill(kInfinity);
  double least = kInfinity;
  double best = peak_to_peak_[admissions.back().window];
  for (std::size_t a = 0; a < admissions.size(); ++a) {
    for (std::size_t fold = 0; fold < kFolds; ++fold) {
      if (fold != admissions[a].fold) losses[fold] = std::sqrt(errors_[a][fold]);
    }
    const double threshold = peak_to_peak_[admissions[a].window];
    if (a + 1 < admissions.size() && peak_to_peak_[admissions[a + 1].window] == threshold) continue;
    const double loss = std::accumulate(losses.begin(), losses.end(), 0.0);
    if (loss < least) {
      least = loss;
      best = threshold;
    }
  }
  return best;
}

}  // namespace prodrome::dsp
#endif
