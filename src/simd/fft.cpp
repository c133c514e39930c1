#include "simd/fft.hpp"

#include <cmath>
#include <numbers>
#include <span>

#include "simd/fftw.hpp"
#include "simd/radices.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/fft.cpp"
#include <hwy/foreach_target.h>

#include "simd/butterflies-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace prodrome::dsp::HWY_NAMESPACE {
namespace {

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
    with_radix(stage.radix, [&](auto radix) HWY_ATTR { split<radix>(stage, count, in, out); });
    in = out;
    if (count <= kCachedSize) continue;
    for (std::size_t block = 0; block < count; block += stages[1].size) {
      transform(stages.subspan(1), out + 2 * block * kLanes, out + 2 * block * kLanes);
    }
    return;
  }
}

/// Tells the even samples' spectrum from the odd ones', and calls use(k, bin k) once for each bin.
template <class Use>
HWY_INLINE void for_each_bin(const RealFft::Plan& plan, const float* samples, float* work,
                             Use use) {
  const std::size_t half = plan.slots.size();
  transform(plan.stages, samples, work);
  for (std::size_t k = 0; 2 * k <= half; ++k) {
    const Complex a = get(work, plan.slots[k]);
    const Complex b = get(work, plan.slots[k == 0 ? 0 : half - k]);
    const Complex even = Complex{a.re + b.re, a.im - b.im} * 0.5F;
    const Complex odd = Complex{a.im + b.im, b.re - a.re} * 0.5F * constant(&plan.turns[2 * k]);
    if (2 * k < half) use(k, even + odd);
    use(half - k, Complex{even.re - odd.re, odd.im - even.im});
  }
}

void write_bins(const RealFft::Plan& plan, const float* samples, float* work, float* spectrum) {
  for_each_bin(plan, samples, work,
               [=](std::size_t k, Complex bin) PRODROME_INLINED { put(bin, spectrum, k); });
}

HWY_INLINE void add_bin(RealFft::Power power, std::size_t k, Complex bin) {
  store(MulAdd(MulAdd(bin.re, bin.re, bin.im * bin.im), splat(power.scale),
               power.is_first ? zeros() : load(power.sums, k)),
        power.sums, k);
}

void add_power_of_samples(const RealFft::Plan& plan, const float* samples, float* work,
                          RealFft::Power power) {
  for_each_bin(plan, samples, work,
               [=](std::size_t k, Complex bin) PRODROME_INLINED { add_bin(power, k, bin); });
}

void add_power_of_bins(const float* spectrum, std::size_t bins, RealFft::Power power) {
  for (std::size_t k = 0; k < bins; ++k) add_bin(power, k, get(spectrum, k));
}

}  // namespace
}  // namespace prodrome::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace prodrome::dsp {

HWY_EXPORT(write_bins);
HWY_EXPORT(add_power_of_samples);
HWY_EXPORT(add_power_of_bins);

namespace {

void append_turn(std::vector<float>& table, std::size_t k, std::size_t size) {
  const double angle = -2 * std::numbers::pi * static_cast<double>(k) / static_cast<double>(size);
  table.push_back(static_cast<float>(std::cos(angle)));
  table.push_back(static_cast<float>(std::sin(angle)));
}

}  // namespace

RealFft::RealFft(std::size_t size) : size_(size), work_(lane_buffer(size)) {
  std::size_t rest = size / 2;
  for (const std::size_t radix : radices(size % 2 == 0 ? rest : 0)) {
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

const float* RealFft::forward(const float* samples) {
  if (spectrum_.data() == nullptr) spectrum_ = lane_buffer(2 * bins());
  if (plan_.stages.empty()) {
    forward_by_fftw(samples, spectrum_.data());
  } else {
    HWY_DYNAMIC_DISPATCH(write_bins)(plan_, samples, work_.data(), spectrum_.data());
  }
  return spectrum_.data();
}

void RealFft::add_power(const float* samples, Power power) {
  if (plan_.stages.empty()) {
    HWY_DYNAMIC_DISPATCH(add_power_of_bins)(forward(samples), bins(), power);
  } else {
    HWY_DYNAMIC_DISPATCH(add_power_of_samples)(plan_, samples, work_.data(), power);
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

}  // namespace prodrome::dsp
#endif
