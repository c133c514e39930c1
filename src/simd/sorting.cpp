#include "simd/sorting.hpp"

#include <array>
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

/// As many samples as the registers hold with room to spare.
constexpr std::size_t kMostWays = kLanes == 16 ? 16 : 8;

/// Calls `use` with a power of two up to kMostWays as a compile-time constant.
template <std::size_t kWays = kMostWays, class Use>
HWY_INLINE void with_ways(std::size_t ways, Use use) {
  if (ways == kWays) return use(std::integral_constant<std::size_t, kWays>());
  if constexpr (kWays > 1) with_ways<kWays / 2>(ways, use);
}

/// Batcher's odd-even merge of the two sorted halves of every kStep-th value from kFirst on.
template <std::size_t kFirst, std::size_t kCount, std::size_t kStep>
HWY_INLINE void merge_in_registers(Floats* v) {
  if constexpr (2 * kStep == kCount) {
    order(v[kFirst], v[kFirst + kStep]);
  } else {
    merge_in_registers<kFirst, kCount, 2 * kStep>(v);
    merge_in_registers<kFirst + kStep, kCount, 2 * kStep>(v);
    PRODROME_UNROLL
    for (std::size_t i = kStep; i + kStep < kCount; i += 2 * kStep)
      order(v[kFirst + i], v[kFirst + i + kStep]);
  }
}

template <std::size_t kCount>
HWY_INLINE void sort_in_registers(Floats* v) {
  if constexpr (kCount > 1) {
    sort_in_registers<kCount / 2>(v);
    sort_in_registers<kCount / 2>(v + kCount / 2);
    merge_in_registers<0, kCount, 1>(v);
  }
}

template <std::size_t kWays>
void sort_runs(const float* from, std::size_t samples, float* to) {
  for (std::size_t first = 0; first < samples; first += kWays) {
    Floats v[kWays];
    PRODROME_UNROLL
    for (std::size_t r = 0; r < kWays; ++r)
      v[r] = first + r < samples ? load(from, first + r) : splat(HUGE_VALF);
    sort_in_registers<kWays>(v);
    PRODROME_UNROLL
    for (std::size_t r = 0; r < kWays; ++r) store(v[r], to, first + r);
  }
}

/// log2(kWays) rounds of a bitonic merge on every block of `block` samples, in registers. A merge
/// opens by comparing mirrored positions, so that every comparison puts the lesser value first and
/// the padding after `samples` never moves.
template <std::size_t kWays, bool kOpens>
HWY_INLINE void merge_rounds(float* lanes, std::size_t samples, std::size_t block) {
  constexpr std::size_t kRounds = std::countr_zero(kWays);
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
      PRODROME_UNROLL
      for (std::size_t round = 2; round <= kRounds; ++round) {
        PRODROME_UNROLL
        for (std::size_t r = 0; r < kWays; ++r) {
          if ((r & kWays >> round) == 0) order(v[r], v[r + (kWays >> round)]);
        }
      }
      PRODROME_UNROLL
      for (std::size_t r = 0; r < kWays; ++r)
        store(v[r], r < kWays / 2 ? lower : upper, r * stride);
    }
  }
}

/// Batcher's (1968) bitonic network, from sorted runs on.
void bitonic_sort(const float* from, std::size_t samples, float* to) {
  const std::size_t padded = std::bit_ceil(samples);
  with_ways(HWY_MIN(padded, kMostWays),
            [&](auto run) PRODROME_INLINED { sort_runs<run>(from, samples, to); });
  for (std::size_t t = samples; t < padded; ++t) store(splat(HUGE_VALF), to, t);
  for (std::size_t block = 2 * kMostWays, ways = 2; block <= padded;
       block *= 2, ways = ways == kMostWays ? 2 : 2 * ways) {
    with_ways(ways, [&](auto n) PRODROME_INLINED { merge_rounds<n, true>(to, samples, block); });
    for (std::size_t part = block / ways; part > kMostWays; part /= kMostWays)
      merge_rounds<kMostWays, false>(to, samples, part);
    merge_rounds<kMostWays, false>(to, samples, kMostWays);  // apart, for its constant stride
  }
}

/// Two sorted parts need no merging. Of all ways to take rank + 1 samples from their fronts, the
/// one with the least maximum has the answer.
void select_from_parts(const float* from, std::size_t samples, float* lanes,
                       std::span<const std::size_t> ranks, float* out) {
  const std::size_t first_size = std::bit_ceil(samples) / 2;
  const std::size_t second_size = samples - first_size;
  float* const second = lanes + first_size * kLanes;
  if (first_size > 0) bitonic_sort(from, first_size, lanes);
  bitonic_sort(from + first_size * kLanes, second_size, second);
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
  HWY_DYNAMIC_DISPATCH(bitonic_sort)(lanes, samples, lanes);
}

void select_ranks(const float* lanes, std::size_t samples, float* work,
                  std::span<const std::size_t> ranks, float* out) {
  HWY_DYNAMIC_DISPATCH(select_from_parts)(lanes, samples, work, ranks, out);
}

}  // namespace prodrome::dsp
#endif
