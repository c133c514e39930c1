// Complex numbers in lanes. Highway includes this once for each instruction set.
#if defined(PRODROME_COMPLEX_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef PRODROME_COMPLEX_INL
#undef PRODROME_COMPLEX_INL
#else
#define PRODROME_COMPLEX_INL
#endif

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
HWY_INLINE Complex operator*(Complex a, float b) { return {a.re * splat(b), a.im * splat(b)}; }
HWY_INLINE Complex operator*(Complex a, Complex b) {
  return {NegMulAdd(a.im, b.im, a.re * b.re), MulAdd(a.im, b.re, a.re * b.im)};
}
/// a conj(b)
HWY_INLINE Complex times_conjugate(Complex a, Complex b) {
  return {MulAdd(a.im, b.im, a.re * b.re), NegMulAdd(a.re, b.im, a.im * b.re)};
}

}  // namespace prodrome::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
