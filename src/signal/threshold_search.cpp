#include "signal/threshold_search.hpp"

#include <hwy/cache_control.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <numeric>

#include "simd/sorting.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "signal/threshold_search.cpp"
#include <hwy/foreach_target.h>

#include "simd/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace prodrome::dsp::HWY_NAMESPACE {
namespace {

constexpr std::size_t kFolds = ThresholdSearch::kFolds;
constexpr std::size_t kTile = ThresholdSearch::kTileVectors;

/// Copies a few vectors of positions from every window: tile[w * kTile + v]. Positions beyond the
/// window become 0, and the first window is subtracted so that an offset costs no precision.
void load_tile(const ThresholdSearch::Plan& plan, const float* signal, std::size_t first,
               float* tile) {
  const std::span<const std::size_t> starts = plan.starts;
  Floats origin[kTile];
  hn::Mask<FloatTag> inside[kTile];
  PRODROME_UNROLL
  for (std::size_t v = 0; v < kTile; ++v) {
    origin[v] = load(signal + starts[0] + first, v);
    const std::size_t left = plan.samples - HWY_MIN(first + v * kLanes, plan.samples);
    inside[v] = FirstN(kFloats, HWY_MIN(left, kLanes));
  }
  for (std::size_t w = 0; w < starts.size(); ++w) {
    const float* x = signal + starts[w] + first;
    const float* soon = signal + starts[HWY_MIN(w + 16, starts.size() - 1)] + first;
    PRODROME_UNROLL
    for (std::size_t v = 0; v < kTile; ++v) {
      hwy::Prefetch(soon + v * kLanes);
      store(IfThenElseZero(inside[v], load(x, v) - origin[v]), tile, w * kTile + v);
    }
  }
}

/// Adds each position's squared error to errors[fold * windows + the fold's admission], a vector
/// each.
void add_errors(const ThresholdSearch::Plan& plan, const float* signal, float* tile, float* column,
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
        for (std::size_t w = 0; w < size; ++w) {
          store(load(tile, (plan.fold_starts[fold] + w) * kTile + v), column, w);
        }
        HWY_ALIGN float middle[2 * kLanes];
        select_ranks(column, size, column, std::array{(size - 1) / 2, size / 2}, middle);
        median[v] = (load(middle, 0) + load(middle, 1)) * splat(0.5F);
        kept[v] = zeros();
      }
      float* error_sum = errors + fold * windows * kLanes;
      for (const ThresholdSearch::Admission admitted : plan.training[fold]) {
        Floats squares = zeros();
        PRODROME_UNROLL
        for (std::size_t v = 0; v < kTile; ++v) {
          kept[v] = kept[v] + load(tile, admitted.window * kTile + v);
          const Floats error = NegMulAdd(kept[v], splat(admitted.weight), median[v]);
          squares = v == 0 ? error * error : MulAdd(error, error, squares);
        }
        store(load(error_sum) + squares, error_sum);
        error_sum += kLanes;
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
      rising_(peak_to_peak_.size()),
      plan_{std::move(starts), samples, {}, {}},
      errors_(peak_to_peak_.size()) {
  const std::size_t windows = peak_to_peak_.size();
  std::iota(rising_.begin(), rising_.end(), 0);
  std::ranges::stable_sort(rising_, {}, [&](std::size_t window) { return peak_to_peak_[window]; });
  for (std::size_t fold = 0; fold < kFolds; ++fold) {
    const std::size_t size = windows / kFolds + (fold < windows % kFolds ? 1 : 0);
    plan_.fold_starts[fold + 1] = plan_.fold_starts[fold] + size;
    std::vector<Admission>& training = plan_.training[fold];
    for (const std::uint32_t window : rising_) {
      if (trains(window, fold))
        training.push_back({window, 1 / static_cast<float>(training.size() + 1)});
    }
  }
}

bool ThresholdSearch::trains(std::size_t window, std::size_t fold) const {
  return window < plan_.fold_starts[fold] || window >= plan_.fold_starts[fold + 1];
}

void ThresholdSearch::add_channel(const float* signal) {
  const std::size_t windows = errors_.size();
  const std::size_t width = lane_count();
  FloatBuffer tile = lane_buffer(kTileVectors * windows);
  FloatBuffer column = lane_buffer(std::bit_ceil(windows / kFolds + 1));
  FloatBuffer errors = lane_buffer(kFolds * windows);
  HWY_DYNAMIC_DISPATCH(add_errors)(plan_, signal, tile.data(), column.data(), errors.data());
  for (std::size_t i = 0; i < kFolds * windows; ++i) {
    const float* lanes = errors.data() + i * width;
    errors_[i % windows][i / windows] += std::accumulate(lanes, lanes + width, 0.0);
  }
}

double ThresholdSearch::best() const {
  constexpr double kInfinity = std::numeric_limits<double>::infinity();
  std::array<double, kFolds> losses{};
  losses.fill(kInfinity);
  std::array<std::size_t, kFolds> admitted{};
  double least = kInfinity;
  double best = peak_to_peak_[rising_.back()];
  for (std::size_t a = 0; a < rising_.size(); ++a) {
    for (std::size_t fold = 0; fold < kFolds; ++fold) {
      if (trains(rising_[a], fold)) losses[fold] = std::sqrt(errors_[admitted[fold]++][fold]);
    }
    const double threshold = peak_to_peak_[rising_[a]];
    if (a + 1 < rising_.size() && peak_to_peak_[rising_[a + 1]] == threshold) continue;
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
