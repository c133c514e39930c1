#include "simd/fft.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/fft.cpp"
#include <hwy/foreach_target.h>

#include "simd/complex-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace prodrome::dsp::HWY_NAMESPACE {
namespace {

/// Turns the transform of the `half` numbers x[2t] + i x[2t + 1] into the bins of x, in place.
void untangle(const float* turns, std::size_t half, float* z) {
  put(get(z, 0), z, half);
  for (std::size_t k = 0; 2 * k <= half; ++k) {
    const Complex a = get(z, k);
    const Complex b = get(z, half - k);
    const Complex even = Complex{a.re + b.re, a.im - b.im} * 0.5F;
    const Complex odd = Complex{a.im + b.im, b.re - a.re} * 0.5F * constant(turns + 2 * k);
    put(even + odd, z, k);
    put({even.re - odd.re, odd.im - even.im}, z, half - k);
  }
}

}  // namespace
}  // namespace prodrome::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace prodrome::dsp {

HWY_EXPORT(untangle);

namespace {

/// The floats of the complex numbers that stand for `size` samples.
std::size_t complex_floats(std::size_t size) { return size % 2 == 0 ? size : 2 * size; }

}  // namespace

RealFft::RealFft(std::size_t size)
    : size_(size),
      transform_(complex_floats(size) / 2, FftwTransform::Direction::forward),
      rows_((lane_count() + 1) * row_stride(complex_floats(size))),
      spectrum_(lane_buffer(complex_floats(size) + 2)) {
  for (std::size_t k = 0; 4 * k <= size; ++k) {
    const double angle = -2 * std::numbers::pi * static_cast<double>(k) / static_cast<double>(size);
    turns_.push_back(static_cast<float>(std::cos(angle)));
    turns_.push_back(static_cast<float>(std::sin(angle)));
  }
}

const float* RealFft::forward(const float* samples) {
  const std::size_t lanes = lane_count();
  const std::size_t floats = complex_floats(size_);
  float* const z = spectrum_.data();
  const bool is_even = size_ % 2 == 0;
  if (!is_even) {
    std::fill_n(z, floats * lanes, 0.0F);
    for (std::size_t t = 0; t < size_; ++t)
      std::copy_n(samples + t * lanes, lanes, z + 2 * t * lanes);
  }
  // Each row's transform takes the place of the row before it.
  std::array<float*, kMaxLanes + 1> rows{};
  for (std::size_t i = 0; i <= lanes; ++i) rows[i] = rows_.data() + i * row_stride(floats);
  deinterleave(is_even ? samples : z, floats, &rows[1]);
  for (std::size_t lane = 0; lane < lanes; ++lane) transform_(rows[lane + 1], rows[lane]);
  interleave(rows.data(), is_even ? size_ : 2 * bins(), z);
  if (is_even) HWY_DYNAMIC_DISPATCH(untangle)(turns_.data(), size_ / 2, z);
  return z;
}

}  // namespace prodrome::dsp
#endif
