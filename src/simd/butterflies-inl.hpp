// Complex numbers in lanes, and their shortest Fourier transforms. Highway includes this once for
// each instruction set.
#if defined(PRODROME_BUTTERFLIES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef PRODROME_BUTTERFLIES_INL
#undef PRODROME_BUTTERFLIES_INL
#else
#define PRODROME_BUTTERFLIES_INL
#endif

#include <type_traits>

#include "simd/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace prodrome::dsp::HWY_NAMESPACE {

struct Complex {
  Floats re;
  Floats im;
};

HWY_INLINE Complex get(const float* z, std::size_t k) {
  return {load_once(z, 2 * k), load_once(z, 2 * k + 1)};
}
HWY_INLINE void put(Complex value, float* z, std::size_t k) {
  store(value.re, z, 2 * k);
  store(value.im, z, 2 * k + 1);
}
HWY_INLINE Complex constant(const float* parts) { return {splat(parts[0]), splat(parts[1])}; }
HWY_INLINE Complex operator+(Complex a, Complex b) { return {a.re + b.re, a.im + b.im}; }
HWY_INLINE Complex operator-(Complex a, Complex b) { return {a.re - b.re, a.im - b.im}; }
HWY_INLINE Complex operator*(Complex a, float b) { return {a.re * splat(b), a.im * splat(b)}; }
HWY_INLINE Complex operator*(Complex a, Complex b) {
  return {NegMulAdd(a.im, b.im, a.re * b.re), MulAdd(a.im, b.re, a.re * b.im)};
}
/// a conj(b)
HWY_INLINE Complex times_conjugate(Complex a, Complex b) {
  return {MulAdd(a.im, b.im, a.re * b.re), NegMulAdd(a.re, b.im, a.im * b.re)};
}
/// a + b c
HWY_INLINE Complex plus_scaled(Complex a, Complex b, float c) {
  return {MulAdd(b.re, splat(c), a.re), MulAdd(b.im, splat(c), a.im)};
}
/// a + i b and a - i b
HWY_INLINE Complex plus_i(Complex a, Complex b) { return {a.re - b.im, a.im + b.re}; }
HWY_INLINE Complex minus_i(Complex a, Complex b) { return {a.re + b.im, a.im - b.re}; }

HWY_INLINE void butterfly(Complex (&z)[2]) {
  const Complex difference = z[0] - z[1];
  z[0] = z[0] + z[1];
  z[1] = difference;
}

HWY_INLINE void butterfly(Complex (&z)[3]) {
  const Complex both = z[1] + z[2];
  const Complex cosines = plus_scaled(z[0], both, -0.5F);
  const Complex sines = (z[1] - z[2]) * 0.866025404F;
  z[0] = z[0] + both;
  z[1] = minus_i(cosines, sines);
  z[2] = plus_i(cosines, sines);
}

HWY_INLINE void butterfly(Complex (&z)[4]) {
  const Complex even_sum = z[0] + z[2];
  const Complex even_difference = z[0] - z[2];
  const Complex odd_sum = z[1] + z[3];
  const Complex odd_difference = z[1] - z[3];
  z[0] = even_sum + odd_sum;
  z[1] = minus_i(even_difference, odd_difference);
  z[2] = even_sum - odd_sum;
  z[3] = plus_i(even_difference, odd_difference);
}

HWY_INLINE void butterfly(Complex (&z)[5]) {
  constexpr float kCos72 = 0.309016994F, kCos144 = -0.809016994F;
  constexpr float kSin72 = 0.951056516F, kSin144 = 0.587785252F;
  const Complex outer = z[1] + z[4];
  const Complex inner = z[2] + z[3];
  const Complex cosines1 = plus_scaled(plus_scaled(z[0], outer, kCos72), inner, kCos144);
  const Complex cosines2 = plus_scaled(plus_scaled(z[0], outer, kCos144), inner, kCos72);
  const Complex sines1 = plus_scaled((z[1] - z[4]) * kSin72, z[2] - z[3], kSin144);
  const Complex sines2 = plus_scaled((z[1] - z[4]) * kSin144, z[2] - z[3], -kSin72);
  z[0] = z[0] + outer + inner;
  z[1] = minus_i(cosines1, sines1);
  z[2] = minus_i(cosines2, sines2);
  z[3] = plus_i(cosines2, sines2);
  z[4] = plus_i(cosines1, sines1);
}

HWY_INLINE void butterfly(Complex (&z)[8]) {
  constexpr float kCos45 = 0.707106781F;
  Complex even[4] = {z[0], z[2], z[4], z[6]};
  Complex odd[4] = {z[1], z[3], z[5], z[7]};
  butterfly(even);
  butterfly(odd);
  const Complex first = minus_i(odd[1], odd[1]);
  const Complex third = plus_i(odd[3], odd[3]);
  z[0] = even[0] + odd[0];
  z[4] = even[0] - odd[0];
  z[1] = plus_scaled(even[1], first, kCos45);
  z[5] = plus_scaled(even[1], first, -kCos45);
  z[2] = minus_i(even[2], odd[2]);
  z[6] = plus_i(even[2], odd[2]);
  z[3] = plus_scaled(even[3], third, -kCos45);
  z[7] = plus_scaled(even[3], third, kCos45);
}

/// Calls `use` with the radix as a compile-time constant.
template <class Use>
HWY_INLINE void with_radix(std::size_t radix, Use use) {
  switch (radix) {
    case 2:
      return use(std::integral_constant<std::size_t, 2>());
    case 3:
      return use(std::integral_constant<std::size_t, 3>());
    case 4:
      return use(std::integral_constant<std::size_t, 4>());
    case 5:
      return use(std::integral_constant<std::size_t, 5>());
    default:
      return use(std::integral_constant<std::size_t, 8>());
  }
}

}  // namespace prodrome::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
