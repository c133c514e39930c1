#include "simd/lanes.hpp"

#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/lanes.cpp"
#include <hwy/foreach_target.h>

#include "simd/simd-inl.hpp"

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

/// For all that GCC knows, a vector's store changes the caller's pointers. A copy of them can stay
/// in registers.
template <class Row>
HWY_INLINE std::array<Row, kLanes> copy_of(const Row* rows) {
  std::array<Row, kLanes> copy{};
  PRODROME_UNROLL
  for (std::size_t lane = 0; lane < kLanes; ++lane) copy[lane] = rows[lane];
  return copy;
}

void rows_to_lanes(const float* const* from, std::size_t samples, float* lanes) {
  const auto rows = copy_of(from);
  std::size_t t = 0;
#if HWY_TARGET != HWY_SCALAR
  for (; t + 4 <= samples; t += 4) {
    Floats v[4];
    PRODROME_UNROLL
    for (std::size_t i = 0; i < 4; ++i) v[i] = load_blocks(kFloats, &rows[i], t);
    transpose_blocks(v);
    PRODROME_UNROLL
    for (std::size_t i = 0; i < 4; ++i) store(v[i], lanes, t + i);
  }
#endif
  for (; t < samples; ++t) {
    for (std::size_t lane = 0; lane < kLanes; ++lane) lanes[t * kLanes + lane] = rows[lane][t];
  }
}

void lanes_to_rows(const float* lanes, std::size_t samples, float* const* to) {
  const auto rows = copy_of(to);
  std::size_t t = 0;
#if HWY_TARGET != HWY_SCALAR
  for (; t + 4 <= samples; t += 4) {
    Floats v[4];
    PRODROME_UNROLL
    for (std::size_t i = 0; i < 4; ++i) v[i] = load(lanes, t + i);
    transpose_blocks(v);
    PRODROME_UNROLL
    for (std::size_t i = 0; i < 4; ++i) store_blocks(kFloats, v[i], &rows[i], t);
  }
#endif
  for (; t < samples; ++t) {
    for (std::size_t lane = 0; lane < kLanes; ++lane) rows[lane][t] = lanes[t * kLanes + lane];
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

std::size_t lane_count() { return HWY_DYNAMIC_DISPATCH(count_lanes)(); }

void interleave(const float* const* rows, std::size_t samples, float* lanes) {
  HWY_DYNAMIC_DISPATCH(rows_to_lanes)(rows, samples, lanes);
}

void deinterleave(const float* lanes, std::size_t samples, float* const* rows) {
  HWY_DYNAMIC_DISPATCH(lanes_to_rows)(lanes, samples, rows);
}

}  // namespace prodrome::dsp
#endif
