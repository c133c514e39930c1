#include "features/shared/fft.hpp"

#include <cmath>
#include <numbers>
#include <span>

#include "signal/fftw.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "features/shared/fft.cpp"
#include <hwy/foreach_target.h>

#include "signal/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace prodrome::dsp::HWY_NAMESPACE {
namespace {

struct Complex {
  Floats re;
  Floats im;
};

HWY_INLINE Complex get(const float* z, std::size_t k) {
  return {load(z, 2 * k), load(z, 2 * k + 1)};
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

/// Decimation in frequency: splits each block of stage.size among `count` numbers into kRadix.
template <std::size_t kRadix>
void split(const RealFft::Stage& stage, std::size_t count, const float* in, float* out) {
  const std::size_t part = stage.size / kRadix;
  const float* twiddles = stage.twiddles.data();
  for (std::size_t block = 0; block < count; block += kRadix * part) {
    for (std::size_t j = 0; j < part; ++j) {
      Complex z[kRadix];
      PRODROME_UNROLL
      for (std::size_t r = 0; r < kRadix; ++r) z[r] = get(in, block + j + r * part);
      butterfly(z);
      if (j > 0) {
        PRODROME_UNROLL
        for (std::size_t r = 1; r < kRadix; ++r)
          z[r] = z[r] * constant(twiddles + 2 * (j * kRadix + r));
      }
      PRODROME_UNROLL
      for (std::size_t r = 0; r < kRadix; ++r) put(z[r], out, block + j + r * part);
    }
  }
}

/// Depth first until a block fits into the first-level cache, and stage by stage from there.
void transform(std::span<const RealFft::Stage> stages, const float* in, float* out) {
  constexpr std::size_t kCachedSize = 2560 / kLanes;
  const std::size_t count = stages[0].size;
  for (const RealFft::Stage& stage : stages) {
    switch (stage.radix) {
      case 2:
        split<2>(stage, count, in, out);
        break;
      case 3:
        split<3>(stage, count, in, out);
        break;
      case 4:
        split<4>(stage, count, in, out);
        break;
      case 5:
        split<5>(stage, count, in, out);
        break;
      default:
        split<8>(stage, count, in, out);
    }
    in = out;
    if (count <= kCachedSize) continue;
    for (std::size_t block = 0; block < count; block += stages[1].size) {
      transform(stages.subspan(1), out + 2 * block * kLanes, out + 2 * block * kLanes);
    }
    return;
  }
}

void real_forward(const RealFft::Plan& plan, const float* samples, float* work, float* spectrum) {
  const std::size_t half = plan.slots.size();
  transform(plan.stages, samples, work);
  for (std::size_t k = 0; 2 * k <= half; ++k) {
    const Complex a = get(work, plan.slots[k]);
    const Complex b = get(work, plan.slots[k == 0 ? 0 : half - k]);
    const Complex even = Complex{a.re + b.re, a.im - b.im} * 0.5F;
    const Complex odd = Complex{a.im + b.im, b.re - a.re} * 0.5F * constant(&plan.turns[2 * k]);
    put(even + odd, spectrum, k);
    put({even.re - odd.re, odd.im - even.im}, spectrum, half - k);
  }
}

/// The inverse of the above on a conj(b). A forward transform of reversed input is a backward one.
void real_correlate(const RealFft::Plan& plan, const float* a, const float* b, float* work) {
  const std::size_t half = plan.slots.size();
  for (std::size_t k = 0; 2 * k <= half; ++k) {
    const Complex low = times_conjugate(get(a, k), get(b, k));
    const Complex high = times_conjugate(get(b, half - k), get(a, half - k));
    const Complex even = low + high;
    const Complex odd = times_conjugate(low - high, constant(&plan.turns[2 * k]));
    put({even.re + odd.im, odd.re - even.im}, work, k);
    put(plus_i(even, odd), work, k == 0 ? 0 : half - k);
  }
  transform(plan.stages, work, work);
}

}  // namespace
}  // namespace prodrome::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace prodrome::dsp {

HWY_EXPORT(real_forward);
HWY_EXPORT(real_correlate);

namespace {

/// The radices of the complex transform, the largest last, where no twiddles are needed. Empty if
/// the length is not covered.
std::vector<std::size_t> radices(std::size_t size) {
  std::vector<std::size_t> found;
  std::size_t rest = size / 2;
  for (const std::size_t radix : {8, 4, 2, 3, 5}) {
    while (rest > 1 && rest % radix == 0 && !(radix == 8 && rest % 32 == 16)) {
      found.insert(found.begin(), radix);
      rest /= radix;
    }
  }
  return size % 2 == 0 && rest == 1 ? found : std::vector<std::size_t>();
}

void append_turn(std::vector<float>& table, std::size_t k, std::size_t size) {
  const double angle = -2 * std::numbers::pi * static_cast<double>(k) / static_cast<double>(size);
  table.push_back(static_cast<float>(std::cos(angle)));
  table.push_back(static_cast<float>(std::sin(angle)));
}

}  // namespace

RealFft::RealFft(std::size_t size) : size_(size), work_(lane_buffer(size)) {
  std::size_t rest = size / 2;
  for (const std::size_t radix : radices(size)) {
    Stage stage{radix, rest, {}};
    for (std::size_t i = 0; i < rest; ++i)
      append_turn(stage.twiddles, i / radix * (i % radix), rest);
    plan_.stages.push_back(std::move(stage));
    rest /= radix;
  }
  if (plan_.stages.empty()) {
    work_ = fftw_output_ = FloatBuffer(2 * size);
    return;
  }
  for (std::size_t k = 0; k < size / 2; ++k) {
    std::size_t slot = 0;
    std::size_t digits = k;
    for (const Stage& stage : plan_.stages) {
      slot += digits % stage.radix * (stage.size / stage.radix);
      digits /= stage.radix;
    }
    plan_.slots.push_back(static_cast<std::uint32_t>(slot));
    if (4 * k <= size) append_turn(plan_.turns, k, size);
  }
}

std::size_t RealFft::fast_size(std::size_t size) {
  while (radices(size).empty()) ++size;
  return size;
}

void RealFft::forward(const float* samples, float* spectrum) {
  if (plan_.stages.empty()) {
    forward_by_fftw(samples, spectrum);
  } else {
    HWY_DYNAMIC_DISPATCH(real_forward)(plan_, samples, work_.data(), spectrum);
  }
}

void RealFft::forward_by_fftw(const float* samples, float* spectrum) {
  const FftwTransform transform(size_, FftwTransform::Direction::forward);
  const std::size_t lanes = lane_count();
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    for (std::size_t t = 0; t < size_; ++t) work_.data()[2 * t] = samples[t * lanes + lane];
    transform(work_.data(), fftw_output_.data());
    for (std::size_t i = 0; i < 2 * bins(); ++i)
      spectrum[i * lanes + lane] = fftw_output_.data()[i];
  }
}

const float* RealFft::correlate(const float* a, const float* b) {
  HWY_DYNAMIC_DISPATCH(real_correlate)(plan_, a, b, work_.data());
  return work_.data();
}

}  // namespace prodrome::dsp
#endif
