#include "signal/lanes.hpp"

#include <bit>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "signal/lanes.cpp"
#include <hwy/foreach_target.h>

#include "signal/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace prodrome::dsp::HWY_NAMESPACE {
namespace {

std::size_t count_lanes() { return kLanes; }

#if HWY_TARGET != HWY_SCALAR
/// Four samples of rows 0, 4, 8 and so on, each in one 128-bit block.
template <class Tag>
HWY_INLINE hn::Vec<Tag> load_blocks(Tag tag, const float* const* rows, std::size_t t) {
  if constexpr (hn::MaxLanes(Tag()) == 4) {
    return hn::LoadU(tag, rows[0] + t);
  } else {
    const hn::Half<Tag> half;
    return hn::Combine(tag, load_blocks(half, rows + hn::MaxLanes(half), t),
                       load_blocks(half, rows, t));
  }
}

template <class Tag>
HWY_INLINE void store_blocks(Tag tag, hn::Vec<Tag> blocks, float* const* rows, std::size_t t) {
  if constexpr (hn::MaxLanes(Tag()) == 4) {
    hn::StoreU(blocks, tag, rows[0] + t);
  } else {
    const hn::Half<Tag> half;
    store_blocks(half, hn::LowerHalf(half, blocks), rows, t);
    store_blocks(half, hn::UpperHalf(half, blocks), rows + hn::MaxLanes(half), t);
  }
}

HWY_INLINE void transpose_blocks(Floats (&v)[4]) {
  const Floats a = InterleaveLower(kFloats, v[0], v[2]);
  const Floats b = InterleaveUpper(kFloats, v[0], v[2]);
  const Floats c = InterleaveLower(kFloats, v[1], v[3]);
  const Floats d = InterleaveUpper(kFloats, v[1], v[3]);
  v[0] = InterleaveLower(kFloats, a, c);
  v[1] = InterleaveUpper(kFloats, a, c);
  v[2] = InterleaveLower(kFloats, b, d);
  v[3] = InterleaveUpper(kFloats, b, d);
}
#endif

void rows_to_lanes(const float* const* rows, std::size_t samples, float* lanes) {
  std::size_t t = 0;
#if HWY_TARGET != HWY_SCALAR
  for (; t + 4 <= samples; t += 4) {
    Floats v[4];
    PRODROME_UNROLL
    for (std::size_t i = 0; i < 4; ++i) v[i] = load_blocks(kFloats, rows + i, t);
    transpose_blocks(v);
    PRODROME_UNROLL
    for (std::size_t i = 0; i < 4; ++i) store(v[i], lanes, t + i);
  }
#endif
  for (; t < samples; ++t) {
    for (std::size_t lane = 0; lane < kLanes; ++lane) lanes[t * kLanes + lane] = rows[lane][t];
  }
}

void lanes_to_rows(const float* lanes, std::size_t samples, float* const* rows) {
  std::size_t t = 0;
#if HWY_TARGET != HWY_SCALAR
  for (; t + 4 <= samples; t += 4) {
    Floats v[4];
    PRODROME_UNROLL
    for (std::size_t i = 0; i < 4; ++i) v[i] = load(lanes, t + i);
    transpose_blocks(v);
    PRODROME_UNROLL
    for (std::size_t i = 0; i < 4; ++i) store_blocks(kFloats, v[i], rows + i, t);
  }
#endif
  for (; t < samples; ++t) {
    for (std::size_t lane = 0; lane < kLanes; ++lane) rows[lane][t] = lanes[t * kLanes + lane];
  }
}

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
void bitonic_sort(float* lanes, std::size_t samples, std::size_t padded) {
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

}  // namespace
}  // namespace prodrome::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace prodrome::dsp {

HWY_EXPORT(count_lanes);
HWY_EXPORT(rows_to_lanes);
HWY_EXPORT(lanes_to_rows);
HWY_EXPORT(bitonic_sort);

std::size_t lane_count() { return HWY_DYNAMIC_DISPATCH(count_lanes)(); }

void interleave(const float* const* rows, std::size_t samples, float* lanes) {
  HWY_DYNAMIC_DISPATCH(rows_to_lanes)(rows, samples, lanes);
}

void deinterleave(const float* lanes, std::size_t samples, float* const* rows) {
  HWY_DYNAMIC_DISPATCH(lanes_to_rows)(lanes, samples, rows);
}

void sort_lanes(float* lanes, std::size_t samples) {
  HWY_DYNAMIC_DISPATCH(bitonic_sort)(lanes, samples, std::bit_ceil(samples));
}

}  // namespace prodrome::dsp
#endif
