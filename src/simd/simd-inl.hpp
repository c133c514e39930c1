// The vocabulary of the kernels. Highway includes this once for each instruction set.
#if defined(PRODROME_SIMD_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef PRODROME_SIMD_INL
#undef PRODROME_SIMD_INL
#else
#define PRODROME_SIMD_INL
#endif

#include <hwy/highway.h>

#include "simd/lanes.hpp"

// Loops over a few registers must be unrolled, or the registers become an array in memory.
#define PRODROME_UNROLL _Pragma("GCC unroll 16")
// For a lambda that passes vectors to or from an inner loop.
#define PRODROME_INLINED HWY_ATTR __attribute__((always_inline))

HWY_BEFORE_NAMESPACE();
namespace prodrome::dsp::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using FloatTag = hn::CappedTag<float, kMaxLanes>;
using DoubleTag = hn::CappedTag<double, kMaxLanes / 2>;
using Floats = hn::Vec<FloatTag>;
inline constexpr FloatTag kFloats;
inline constexpr DoubleTag kDoubles;
inline constexpr std::size_t kLanes = hn::MaxLanes(kFloats);
inline constexpr std::size_t kDoubleLanes = hn::MaxLanes(kDoubles);

HWY_INLINE Floats splat(float value) { return hn::Set(kFloats, value); }
HWY_INLINE Floats zeros() { return hn::Zero(kFloats); }
/// Sample t of every lane.
HWY_INLINE Floats load(const float* lanes, std::size_t t = 0) {
  return hn::LoadU(kFloats, lanes + t * kLanes);
}
/// For a sample that is used twice, which GCC would otherwise read twice. Reads are then the limit.
HWY_INLINE Floats load_once(const float* lanes, std::size_t t = 0) {
  Floats value = load(lanes, t);
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
  asm("" : "+v"(value.raw));
#endif
  return value;
}
HWY_INLINE void store(Floats value, float* lanes, std::size_t t = 0) {
  hn::StoreU(value, kFloats, lanes + t * kLanes);
}

/// The greater of |a| and |b|.
HWY_INLINE Floats greater_magnitude(Floats a, Floats b) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
  return Floats{_mm512_range_ps(a.raw, b.raw, 0b1011)};
#else
  return Max(Abs(a), Abs(b));
#endif
}
/// The nearest value from -limit to limit.
HWY_INLINE Floats clamped(Floats value, float limit) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
  return Floats{_mm512_range_ps(value.raw, splat(limit).raw, 0b0010)};
#else
  return Min(Max(value, splat(-limit)), splat(limit));
#endif
}

/// The lanes of a Floats in double precision, which takes two vectors. Without SIMD there is one
/// lane, and `high` repeats it.
struct Doubles {
  hn::Vec<DoubleTag> low;
  hn::Vec<DoubleTag> high;
};
inline constexpr std::size_t kHighLane = kLanes - kDoubleLanes;

HWY_INLINE Doubles splat(double value) {
  return {hn::Set(kDoubles, value), hn::Set(kDoubles, value)};
}
HWY_INLINE Doubles operator+(Doubles a, Doubles b) { return {a.low + b.low, a.high + b.high}; }
HWY_INLINE Doubles operator-(Doubles a, Doubles b) { return {a.low - b.low, a.high - b.high}; }
HWY_INLINE Doubles operator*(Doubles a, Doubles b) { return {a.low * b.low, a.high * b.high}; }
HWY_INLINE Doubles operator/(Doubles a, Doubles b) { return {a.low / b.low, a.high / b.high}; }
HWY_INLINE Doubles MulAdd(Doubles a, Doubles b, Doubles c) {
  return {hn::MulAdd(a.low, b.low, c.low), hn::MulAdd(a.high, b.high, c.high)};
}
HWY_INLINE Doubles Min(Doubles a, Doubles b) {
  return {hn::Min(a.low, b.low), hn::Min(a.high, b.high)};
}
HWY_INLINE Doubles Max(Doubles a, Doubles b) {
  return {hn::Max(a.low, b.low), hn::Max(a.high, b.high)};
}

HWY_INLINE Doubles load_wide(const float* lanes, std::size_t t = 0) {
  const hn::Rebind<float, DoubleTag> half;
  return {hn::PromoteTo(kDoubles, hn::LoadU(half, lanes + t * kLanes)),
          hn::PromoteTo(kDoubles, hn::LoadU(half, lanes + t * kLanes + kHighLane))};
}
HWY_INLINE void store(Doubles value, float* lanes, std::size_t t = 0) {
  const hn::Rebind<float, DoubleTag> half;
  hn::StoreU(hn::DemoteTo(half, value.low), half, lanes + t * kLanes);
  hn::StoreU(hn::DemoteTo(half, value.high), half, lanes + t * kLanes + kHighLane);
}
HWY_INLINE Doubles widen(Floats value) {
  HWY_ALIGN float lanes[kLanes];
  store(value, lanes);
  return load_wide(lanes);
}
HWY_INLINE Floats narrow(Doubles value) {
  HWY_ALIGN float lanes[kLanes];
  store(value, lanes);
  return load(lanes);
}

HWY_INLINE Doubles load(const Lanes& lanes) {
  return {hn::LoadU(kDoubles, lanes.data()), hn::LoadU(kDoubles, lanes.data() + kHighLane)};
}
HWY_INLINE void store(Doubles value, Lanes& lanes) {
  hn::StoreU(value.low, kDoubles, lanes.data());
  hn::StoreU(value.high, kDoubles, lanes.data() + kHighLane);
}
HWY_INLINE void store(Floats value, Lanes& lanes) { store(widen(value), lanes); }
HWY_INLINE void add_to(Lanes& total, Floats value) { store(load(total) + widen(value), total); }

/// The sum of term(t) for t below `count`. Short runs are added in single precision and the runs
/// in double, so that the error does not grow with the count.
template <class Term>
HWY_INLINE Lanes sum(std::size_t count, Term term) {
  constexpr std::size_t kRun = 64;
  Lanes total{};
  for (std::size_t t = 0; t < count;) {
    const std::size_t end = HWY_MIN(t + kRun, count);
    Floats even = zeros();
    Floats odd = zeros();
    for (; t + 2 <= end; t += 2) {
      even = even + term(t);
      odd = odd + term(t + 1);
    }
    if (t < end) even = even + term(t++);
    add_to(total, even + odd);
  }
  return total;
}

}  // namespace prodrome::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
