#include "simd/sorting.hpp"

#include <bit>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/sorting.cpp"
#include <hwy/foreach_target.h>

#include "simd/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace prodrome::dsp::HWY_NAMESPACE {
namespace {

HWY_INLINE void order(Floats& low, Floats& high) {
  const Floats least = Min(low, high);
  high = Max(low, high);
  low = least;
}

/// Up to three rounds of a bitonic merge on every block of `block` samples, in registers. A merge
/// opens by comparing mirrored positions, so that every comparison puts the lesser value first and
/// the padding after `samples` never moves.
template <std::size_t kWays, bool kOpens>
void merge_rounds(float* lanes, std::size_t samples, std::size_t block) {
  const std::size_t stride = block / kWays;
  for (std::size_t first = 0; first < samples; first += block) {
    for (std::size_t j = 0; j < stride; ++j) {
      float* const lower = lanes + (first + j) * kLanes;
      float* const upper = kOpens ? lanes + (first + stride - 1 - j) * kLanes : lower;
      Floats v[kWays];
      PRODROME_UNROLL
      for (std::size_t r = 0; r < kWays; ++r)
        v[r] = load(r < kWays / 2 ? lower : upper, r * stride);
      PRODROME_UNROLL
      for (std::size_t r = 0; r < kWays / 2; ++r)
        order(v[r], v[kOpens ? kWays - 1 - r : r + kWays / 2]);
      if constexpr (kWays == 8) {
        PRODROME_UNROLL
        for (std::size_t r = 0; r < 4; ++r) order(v[r + (r & 2U)], v[r + (r & 2U) + 2]);
      }
      if constexpr (kWays >= 4) {
        PRODROME_UNROLL
        for (std::size_t r = 0; r < kWays; r += 2) order(v[r], v[r + 1]);
      }
      PRODROME_UNROLL
      for (std::size_t r = 0; r < kWays; ++r)
        store(v[r], r < kWays / 2 ? lower : upper, r * stride);
    }
  }
}

/// Batcher's (1968) bitonic network.
void bitonic_sort(float* lanes, std::size_t samples) {
  const std::size_t padded = std::bit_ceil(samples);
  for (std::size_t t = samples; t < padded; ++t) store(splat(HUGE_VALF), lanes, t);
  for (std::size_t block = 2, ways = 2; block <= padded;
       block *= 2, ways = ways == 8 ? 2 : 2 * ways) {
    if (ways == 2) merge_rounds<2, true>(lanes, samples, block);
    if (ways == 4) merge_rounds<4, true>(lanes, samples, block);
    if (ways == 8) merge_rounds<8, true>(lanes, samples, block);
    for (std::size_t part = block / ways; part > 1; part /= 8)
      merge_rounds<8, false>(lanes, samples, part);
  }
}

/// Two sorted parts need no merging. Of all ways to take rank + 1 samples from their fronts, the
/// one with the least maximum has the answer.
void select_from_parts(float* lanes, std::size_t samples, std::span<const std::size_t> ranks,
                       float* out) {
  const std::size_t first_size = std::bit_ceil(samples) / 2;
  const std::size_t second_size = samples - first_size;
  float* const second = lanes + first_size * kLanes;
  if (first_size > 0) bitonic_sort(lanes, first_size);
  bitonic_sort(second, second_size);
  const auto last_of = [](const float* part, std::size_t taken) PRODROME_INLINED {
    return taken == 0 ? splat(-HUGE_VALF) : load(part, taken - 1);
  };
  for (std::size_t r = 0; r < ranks.size(); ++r) {
    const std::size_t taken = ranks[r] + 1;
    Floats least = splat(HUGE_VALF);
    for (std::size_t i = taken - HWY_MIN(taken, second_size); i <= HWY_MIN(taken, first_size);
         ++i) {
      least = Min(least, Max(last_of(lanes, i), last_of(second, taken - i)));
    }
    store(least, out, r);
  }
}

}  // namespace
}  // namespace prodrome::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace prodrome::dsp {

HWY_EXPORT(bitonic_sort);
HWY_EXPORT(select_from_parts);

void sort_lanes(float* lanes, std::size_t samples) {
  HWY_DYNAMIC_DISPATCH(bitonic_sort)(lanes, samples);
}

void select_ranks(float* lanes, std::size_t samples, std::span<const std::size_t> ranks,
                  float* out) {
  HWY_DYNAMIC_DISPATCH(select_from_parts)(lanes, samples, ranks, out);
}

}  // namespace prodrome::dsp
#endif
