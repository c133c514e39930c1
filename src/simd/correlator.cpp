#include "simd/correlator.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/correlator.cpp"
#include <hwy/foreach_target.h>

#include "simd/complex-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace prodrome::dsp::HWY_NAMESPACE {
namespace {

/// Vector v of numbers in FFTW's layout, which has each real part beside its imaginary part.
HWY_INLINE Complex get_pairs(const float* z, std::size_t v) {
  Complex value;
  LoadInterleaved2(kFloats, z + 2 * v * kLanes, value.re, value.im);
  return value;
}
HWY_INLINE void put_pairs(Complex value, float* z, std::size_t v) {
  StoreInterleaved2(value.re, value.im, kFloats, z + 2 * v * kLanes);
}

/// The samples from `t` on.
HWY_INLINE Floats samples_at(const Correlator::Series& series, std::size_t t) {
  if (t >= series.x.size()) return zeros();
  const Floats origin = splat(series.origin);
  if (t + kLanes <= series.x.size()) return (load(&series.x[t]) - origin) * splat(series.scale);
  float last[kLanes];
  store(origin, last);
  std::ranges::copy(series.x.subspan(t), last);
  return (load(last) - origin) * splat(series.scale);
}

/// Writes as many of the values as `out` has room for from `t` on.
HWY_INLINE void write_at(Floats values, std::span<float> out, std::size_t t) {
  if (t >= out.size()) return;
  if (t + kLanes <= out.size()) return store(values, &out[t]);
  float last[kLanes];
  store(values, last);
  std::copy_n(last, out.size() - t, &out[t]);
}

/// z[k] = (x[k] + i x[k + m]) w^k
void fold(Correlator::Series series, const float* turns, std::size_t m, float* z) {
  for (std::size_t v = 0; v < m / kLanes; ++v) {
    const Complex folded{samples_at(series, v * kLanes), samples_at(series, v * kLanes + m)};
    put_pairs(folded * get(turns, v), z, v);
  }
}

void separate_parts(const float* z, std::size_t m, float* spectrum) {
  for (std::size_t v = 0; v < m / kLanes; ++v) put(get_pairs(z, v), spectrum, v);
}

void multiply_spectra(const float* a, const float* b, std::size_t m, float* z) {
  for (std::size_t v = 0; v < m / kLanes; ++v)
    put_pairs(times_conjugate(get(a, v), get(b, v)), z, v);
}

void sum_products(std::span<const FloatBuffer> a, std::span<const FloatBuffer> b, std::size_t m,
                  float* z) {
  for (std::size_t v = 0; v < m / kLanes; ++v) {
    Complex sum{zeros(), zeros()};
    for (std::size_t i = 0; i < a.size(); ++i)
      sum = sum + times_conjugate(get(a[i].data(), v), get(b[i].data(), v));
    put_pairs(sum, z, v);
  }
}

/// z[k] / (m w^k) has lag k in its real part, and lag k + m in its imaginary part.
void unfold(const float* z, const float* turns, std::size_t m, float level, std::span<float> sums) {
  const Floats scale = splat(1 / static_cast<float>(m));
  for (std::size_t v = 0; v < m / kLanes; ++v) {
    const Complex lags = times_conjugate(get_pairs(z, v), get(turns, v));
    write_at(MulAdd(lags.re, scale, splat(level)), sums, v * kLanes);
    write_at(MulAdd(lags.im, scale, splat(level)), sums, v * kLanes + m);
  }
}

/// Lag k + m is lag k - m, but for its sign.
float unfold_largest(const float* z, const float* turns, std::size_t m, std::size_t lags) {
  Floats largest = zeros();
  for (std::size_t v = 0; v < m / kLanes; ++v) {
    Complex sums = times_conjugate(get_pairs(z, v), get(turns, v));
    if (lags < m) {
      const Floats k = Iota(kFloats, static_cast<float>(v * kLanes));
      sums = {IfThenElseZero(k <= splat(static_cast<float>(lags)), sums.re),
              IfThenElseZero(k >= splat(static_cast<float>(m - lags)), sums.im)};
    }
    largest = Max(largest, greater_magnitude(sums.re, sums.im));
  }
  return GetLane(MaxOfLanes(kFloats, largest)) / static_cast<float>(m);
}

}  // namespace
}  // namespace prodrome::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace prodrome::dsp {

HWY_EXPORT(fold);
HWY_EXPORT(separate_parts);
HWY_EXPORT(multiply_spectra);
HWY_EXPORT(sum_products);
HWY_EXPORT(unfold);
HWY_EXPORT(unfold_largest);

namespace {

/// The first size whose half fills whole vectors and has no prime factor above 5, as FFTW likes.
std::size_t quick_size(std::size_t least) {
  for (std::size_t size = round_up(least, 2 * kMaxLanes);; size += 2 * kMaxLanes) {
    std::size_t rest = size;
    for (const std::size_t prime : {2, 3, 5}) {
      while (rest > 1 && rest % prime == 0) rest /= prime;
    }
    if (rest == 1) return size;
  }
}

}  // namespace

Correlator::Correlator(std::size_t least_size)
    : size_(quick_size(least_size)),
      forward_(size_ / 2, FftwTransform::Direction::forward),
      backward_(size_ / 2, FftwTransform::Direction::backward),
      turns_(size_),
      in_(size_),
      out_(size_) {
  for (std::size_t k = 0; k < size_ / 2; ++k) {
    const double angle = std::numbers::pi * static_cast<double>(k) / static_cast<double>(size_);
    in_.data()[2 * k] = static_cast<float>(std::cos(angle));
    in_.data()[2 * k + 1] = static_cast<float>(std::sin(angle));
  }
  HWY_DYNAMIC_DISPATCH(separate_parts)(in_.data(), size_ / 2, turns_.data());
}

void Correlator::forward(const Series& series, float* spectrum) {
  HWY_DYNAMIC_DISPATCH(fold)(series, turns_.data(), size_ / 2, in_.data());
  forward_(in_.data(), out_.data());
  HWY_DYNAMIC_DISPATCH(separate_parts)(out_.data(), size_ / 2, spectrum);
}

FloatBuffer Correlator::spectrum_of(const std::vector<double>& taps) {
  const std::vector<float> rounded(taps.begin(), taps.end());
  FloatBuffer spectrum(size_);
  forward({rounded}, spectrum.data());
  return spectrum;
}

void Correlator::correlate(const float* a, const float* b, std::span<float> sums, float level) {
  HWY_DYNAMIC_DISPATCH(multiply_spectra)(a, b, size_ / 2, in_.data());
  backward_(in_.data(), out_.data());
  HWY_DYNAMIC_DISPATCH(unfold)(out_.data(), turns_.data(), size_ / 2, level, sums);
}

void Correlator::sum_correlations(std::span<const FloatBuffer> a, std::span<const FloatBuffer> b,
                                  std::span<float> sums) {
  HWY_DYNAMIC_DISPATCH(sum_products)(a, b, size_ / 2, in_.data());
  backward_(in_.data(), out_.data());
  HWY_DYNAMIC_DISPATCH(unfold)(out_.data(), turns_.data(), size_ / 2, 0, sums);
}

float Correlator::largest_magnitude(const float* a, const float* b, std::size_t lags) {
  HWY_DYNAMIC_DISPATCH(multiply_spectra)(a, b, size_ / 2, in_.data());
  backward_(in_.data(), out_.data());
  return HWY_DYNAMIC_DISPATCH(unfold_largest)(out_.data(), turns_.data(), size_ / 2, lags);
}

}  // namespace prodrome::dsp
#endif
