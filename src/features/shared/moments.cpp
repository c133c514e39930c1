#include "features/shared/moments.hpp"

#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "features/shared/moments.cpp"
#include <hwy/foreach_target.h>

#include "simd/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace prodrome::dsp::HWY_NAMESPACE {
namespace {

void take_mean(const float* x, std::size_t n, Lanes& mean) {
  // Two at a time, since each addition to the total waits for the last.
  Doubles total = n % 2 == 1 ? load_wide(x) : splat(0.0);
  for (std::size_t t = n % 2; t < n; t += 2)
    total = total + (load_wide(x, t) + load_wide(x, t + 1));
  store(total / splat(static_cast<double>(n)), mean);  // exact for a flat window
}

void centre(const float* x, std::size_t n, const Lanes& means, float* centred) {
  const Doubles mean = load(means);
  for (std::size_t t = 0; t < n; ++t) store(load_wide(x, t) - mean, centred, t);
}

void centre_and_measure(const float* x, std::size_t n, float* centred, Moments& out) {
  const Doubles count = splat(static_cast<double>(n));
  const Doubles mean = load(out.mean);
  Floats lowest = load(x);
  Floats highest = lowest;
  Doubles second = splat(0.0);
  Doubles third = splat(0.0);
  Doubles fourth = splat(0.0);
  for (std::size_t t = 0; t < n; ++t) {
    lowest = Min(lowest, load(x, t));
    highest = Max(highest, load(x, t));
    const Doubles deviation = load_wide(x, t) - mean;
    store(deviation, centred, t);
    const Doubles square = deviation * deviation;
    second = second + square;
    third = MulAdd(square, deviation, third);
    fourth = MulAdd(square, square, fourth);
  }
  store(lowest, out.minimum);
  store(highest, out.maximum);
  store(second / count, out.variance);
  store(third / count, out.third);
  store(fourth / count, out.fourth);
}

Lanes add_products(const float* a, const float* b, std::size_t n) {
  Doubles even = splat(0.0);
  Doubles odd = splat(0.0);
  for (std::size_t t = 0; t + 1 < n; t += 2) {
    even = MulAdd(load_wide(a, t), load_wide(b, t), even);
    odd = MulAdd(load_wide(a, t + 1), load_wide(b, t + 1), odd);
  }
  if (n % 2 == 1) even = MulAdd(load_wide(a, n - 1), load_wide(b, n - 1), even);
  const Doubles total = even + odd;
  Lanes result{};
  store(total, result);
  return result;
}

}  // namespace
}  // namespace prodrome::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace prodrome::dsp {

HWY_EXPORT(take_mean);
HWY_EXPORT(centre);
HWY_EXPORT(centre_and_measure);
HWY_EXPORT(add_products);

void Centred::on_channel(std::size_t /*channel*/) {
  HWY_DYNAMIC_DISPATCH(take_mean)(windows.x(), windows.samples, mean);
  if (moments == nullptr) {
    HWY_DYNAMIC_DISPATCH(centre)(windows.x(), windows.samples, mean, values.data());
  } else {
    HWY_DYNAMIC_DISPATCH(centre_and_measure)(windows.x(), windows.samples, values.data(), *moments);
  }
}

Lanes unit_scale(const Moments& moments) {
  Lanes factors{};
  for (std::size_t lane = 0; lane < moments.windows.lanes; ++lane) {
    factors[lane] = ratio(1, std::sqrt(moments.variance[lane] * moments.windows.count()));
  }
  return factors;
}

Lanes sum_of_products(const float* a, const float* b, std::size_t samples) {
  return HWY_DYNAMIC_DISPATCH(add_products)(a, b, samples);
}

}  // namespace prodrome::dsp
#endif
