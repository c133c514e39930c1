#include "models/kernels.hpp"

#include <bit>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "models/kernels.cpp"
#include <hwy/foreach_target.h>
// These must follow foreach_target.h.
#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace prodrome::models::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// Calls `work(d, i)` on whole vectors, and then on the remaining values one by one.
template <class Work>
HWY_INLINE void for_each_vector(std::size_t count, const Work& work) {
  const hn::ScalableTag<float> d;
  std::size_t i = 0;
  for (; i + hn::Lanes(d) <= count; i += hn::Lanes(d)) work(d, i);
  for (; i < count; ++i) work(hn::CappedTag<float, 1>(), i);
}

template <class D, class V>
HWY_INLINE V logistic(D d, V x) {
  const V one = hn::Set(d, 1);
  return one / (one + hn::Exp(d, hn::Min(hn::Neg(x), hn::Set(d, 40))));
}

template <class D, class V>
HWY_INLINE V tanh(D d, V x) {
  return hn::MulSub(hn::Set(d, 2), logistic(d, x + x), hn::Set(d, 1));
}

std::size_t floats_per_vector() { return hn::Lanes(hn::ScalableTag<float>()); }

float sum_of_squares(std::span<const float> values) {
  const hn::ScalableTag<float> d;
  auto sums = hn::Zero(d);
  std::size_t i = 0;
  for (; i + hn::Lanes(d) <= values.size(); i += hn::Lanes(d)) {
    const auto x = hn::LoadU(d, &values[i]);
    sums = hn::MulAdd(x, x, sums);
  }
  float sum = hn::GetLane(hn::SumOfLanes(d, sums));
  for (; i < values.size(); ++i) sum += values[i] * values[i];
  return sum;
}

double precise_dot(std::span<const float> a, std::span<const float> b) {
  const hn::ScalableTag<double> d;
  const hn::Rebind<float, decltype(d)> half;
  const auto add = [&](std::size_t i, auto sums) HWY_ATTR {
    return hn::MulAdd(hn::PromoteTo(d, hn::LoadU(half, &a[i])),
                      hn::PromoteTo(d, hn::LoadU(half, &b[i])), sums);
  };
  auto even = hn::Zero(d);
  auto odd = hn::Zero(d);
  std::size_t i = 0;
  for (; i + 2 * hn::Lanes(d) <= a.size(); i += 2 * hn::Lanes(d)) {
    even = add(i, even);
    odd = add(i + hn::Lanes(d), odd);
  }
  double sum = hn::GetLane(hn::SumOfLanes(d, even + odd));
  for (; i < a.size(); ++i) sum += double{a[i]} * b[i];
  return sum;
}

void products_to_distances(float squared_norm, std::span<const float> squared_norms,
                           std::span<float> values) {
  for_each_vector(values.size(), [&](auto d, std::size_t i) HWY_ATTR {
    const auto norms = hn::Set(d, squared_norm) + hn::LoadU(d, &squared_norms[i]);
    const auto distance = hn::NegMulAdd(hn::Set(d, 2), hn::LoadU(d, &values[i]), norms);
    hn::StoreU(hn::ZeroIfNegative(distance), d, &values[i]);
  });
}

/// exp(x) for x up to 80, in half the steps of a general one. Results below 2e-22 count for
/// nothing, and their products would be slow subnormal numbers, so they are 0.
template <class D, class V>
HWY_INLINE V falling_exp(D d, V x) {
  const hn::RebindToUnsigned<D> integers;
  const V least = hn::Set(d, -50);
  // The sum's last bits hold x / ln 2, rounded.
  const V rounder = hn::Set(d, 0x1.8p23F);
  const V shifted = hn::MulAdd(x, hn::Set(d, 1.44269504F), rounder);
  const V halvings = shifted - rounder;
  const V r = hn::NegMulAdd(halvings, hn::Set(d, 1.42860677e-6F),
                            hn::NegMulAdd(halvings, hn::Set(d, 0.693145752F), x));
  V series = hn::Set(d, 1.0F / 5040);
  constexpr float kTerms[] = {1.0F / 720, 1.0F / 120, 1.0F / 24, 1.0F / 6, 0.5F, 1, 1};
  _Pragma("GCC unroll 7") for (const float term : kTerms) series =
      hn::MulAdd(series, r, hn::Set(d, term));
  const auto bits =
      hn::BitCast(integers, series) + hn::ShiftLeft<23>(hn::BitCast(integers, shifted));
  return hn::IfThenZeroElse(x < least, hn::BitCast(d, bits));
}

void gaussian_kernel(float gamma, std::span<const float> squared_distances, std::span<float> out) {
  for_each_vector(out.size(), [=](auto d, std::size_t i) HWY_ATTR {
    hn::StoreU(falling_exp(d, hn::Set(d, -gamma) * hn::LoadU(d, &squared_distances[i])), d,
               &out[i]);
  });
}

void subtract_scaled(double factor, std::span<const float> values, std::span<double> sums) {
  const hn::ScalableTag<double> d;
  const hn::Rebind<float, decltype(d)> half;
  std::size_t i = 0;
  for (; i + hn::Lanes(d) <= sums.size(); i += hn::Lanes(d)) {
    const auto value = hn::PromoteTo(d, hn::LoadU(half, &values[i]));
    hn::StoreU(hn::NegMulAdd(hn::Set(d, factor), value, hn::LoadU(d, &sums[i])), d, &sums[i]);
  }
  for (; i < sums.size(); ++i) sums[i] -= factor * values[i];
}

void subtract_gaussians(float gamma, std::span<const float> squared_distances, double factor,
                        std::span<double> sums) {
  constexpr std::size_t kRun = 256;
  HWY_ALIGN float kernel[kRun];
  for (std::size_t first = 0; first < sums.size(); first += kRun) {
    const std::size_t count = HWY_MIN(kRun, sums.size() - first);
    for (std::size_t i = first + 2 * kRun; i < HWY_MIN(first + 3 * kRun, sums.size()); i += 16)
      __builtin_prefetch(&squared_distances[i]);
    gaussian_kernel(gamma, squared_distances.subspan(first, count), {kernel, count});
    subtract_scaled(factor, {kernel, count}, sums.subspan(first, count));
  }
}

std::uint64_t count_common_bits(std::span<const std::uint64_t> a,
                                std::span<const std::uint64_t> b) {
  const hn::ScalableTag<std::uint64_t> d;
  auto counts = hn::Zero(d);
  std::size_t i = 0;
  for (; i + hn::Lanes(d) <= a.size(); i += hn::Lanes(d)) {
    counts += hn::PopulationCount(hn::And(hn::LoadU(d, &a[i]), hn::LoadU(d, &b[i])));
  }
  std::uint64_t count = hn::GetLane(hn::SumOfLanes(d, counts));
  for (; i < a.size(); ++i) count += std::popcount(a[i] & b[i]);
  return count;
}

// Gers, Schmidhuber and Cummins 2000: c = f c' + i g, and h = o tanh c.
void lstm_forward(const LstmCell& cell, float* output) {
  const std::size_t n = cell.units;
  for_each_vector(n, [&](auto d, std::size_t unit) HWY_ATTR {
    float* gates = cell.gates + unit;
    const auto i = logistic(d, hn::LoadU(d, gates));
    const auto f = logistic(d, hn::LoadU(d, gates + n));
    const auto g = tanh(d, hn::LoadU(d, gates + 2 * n));
    const auto o = logistic(d, hn::LoadU(d, gates + 3 * n));
    const auto c = hn::MulAdd(f, hn::LoadU(d, cell.previous_state + unit), i * g);
    hn::StoreU(i, d, gates);
    hn::StoreU(f, d, gates + n);
    hn::StoreU(g, d, gates + 2 * n);
    hn::StoreU(o, d, gates + 3 * n);
    hn::StoreU(c, d, cell.state + unit);
    hn::StoreU(o * tanh(d, c), d, output + unit);
  });
}

void lstm_backward(const LstmCell& cell, const float* output_gradient, float* state_gradient) {
  const std::size_t n = cell.units;
  for_each_vector(n, [&](auto d, std::size_t unit) HWY_ATTR {
    float* gates = cell.gates + unit;
    const auto one = hn::Set(d, 1);
    const auto i = hn::LoadU(d, gates);
    const auto f = hn::LoadU(d, gates + n);
    const auto g = hn::LoadU(d, gates + 2 * n);
    const auto o = hn::LoadU(d, gates + 3 * n);
    const auto tanh_c = tanh(d, hn::LoadU(d, cell.state + unit));
    const auto dh = hn::LoadU(d, output_gradient + unit);
    const auto dc = hn::LoadU(d, state_gradient + unit) + dh * o * (one - tanh_c * tanh_c);
    hn::StoreU(dc * g * i * (one - i), d, gates);
    hn::StoreU(dc * hn::LoadU(d, cell.previous_state + unit) * f * (one - f), d, gates + n);
    hn::StoreU(dc * i * (one - g * g), d, gates + 2 * n);
    hn::StoreU(dh * tanh_c * o * (one - o), d, gates + 3 * n);
    hn::StoreU(dc * f, d, state_gradient + unit);
  });
}

void adam_update(const AdamStep& step, std::span<const float> gradient, std::span<float> mean,
                 std::span<float> variance, std::span<float> parameters) {
  for_each_vector(parameters.size(), [&, step](auto d, std::size_t i) HWY_ATTR {
    const auto g = hn::LoadU(d, &gradient[i]) * hn::Set(d, step.gradient_factor);
    const auto m =
        hn::MulAdd(hn::Set(d, kAdamBeta1), hn::LoadU(d, &mean[i]), hn::Set(d, 1 - kAdamBeta1) * g);
    const auto v = hn::MulAdd(hn::Set(d, kAdamBeta2), hn::LoadU(d, &variance[i]),
                              hn::Set(d, 1 - kAdamBeta2) * g * g);
    const auto spread = hn::Sqrt(v * hn::Set(d, step.variance_correction)) + hn::Set(d, 1e-8F);
    hn::StoreU(m, d, &mean[i]);
    hn::StoreU(v, d, &variance[i]);
    hn::StoreU(hn::NegMulAdd(hn::Set(d, step.rate), m / spread, hn::LoadU(d, &parameters[i])), d,
               &parameters[i]);
  });
}

void add_scaled(float factor, std::span<const float> values, std::span<float> sum) {
  for_each_vector(sum.size(), [&](auto d, std::size_t i) HWY_ATTR {
    hn::StoreU(hn::MulAdd(hn::Set(d, factor), hn::LoadU(d, &values[i]), hn::LoadU(d, &sum[i])), d,
               &sum[i]);
  });
}

void multiply_by(std::span<const float> factors, std::span<float> values) {
  for_each_vector(values.size(), [=](auto d, std::size_t i) HWY_ATTR {
    hn::StoreU(hn::LoadU(d, &factors[i]) * hn::LoadU(d, &values[i]), d, &values[i]);
  });
}

}  // namespace prodrome::models::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace prodrome::models {

HWY_EXPORT(floats_per_vector);
HWY_EXPORT(sum_of_squares);
HWY_EXPORT(precise_dot);
HWY_EXPORT(products_to_distances);
HWY_EXPORT(gaussian_kernel);
HWY_EXPORT(subtract_scaled);
HWY_EXPORT(subtract_gaussians);
HWY_EXPORT(count_common_bits);
HWY_EXPORT(lstm_forward);
HWY_EXPORT(lstm_backward);
HWY_EXPORT(adam_update);
HWY_EXPORT(add_scaled);
HWY_EXPORT(multiply_by);

std::size_t floats_per_vector() { return HWY_DYNAMIC_DISPATCH(floats_per_vector)(); }

float sum_of_squares(std::span<const float> values) {
  return HWY_DYNAMIC_DISPATCH(sum_of_squares)(values);
}

double precise_dot(std::span<const float> a, std::span<const float> b) {
  return HWY_DYNAMIC_DISPATCH(precise_dot)(a, b);
}

void products_to_distances(float squared_norm, std::span<const float> squared_norms,
                           std::span<float> values) {
  HWY_DYNAMIC_DISPATCH(products_to_distances)(squared_norm, squared_norms, values);
}

void gaussian_kernel(float gamma, std::span<const float> squared_distances, std::span<float> out) {
  HWY_DYNAMIC_DISPATCH(gaussian_kernel)(gamma, squared_distances, out);
}

void subtract_scaled(double factor, std::span<const float> values, std::span<double> sums) {
  HWY_DYNAMIC_DISPATCH(subtract_scaled)(factor, values, sums);
}

void subtract_gaussians(float gamma, std::span<const float> squared_distances, double factor,
                        std::span<double> sums) {
  HWY_DYNAMIC_DISPATCH(subtract_gaussians)(gamma, squared_distances, factor, sums);
}

std::uint64_t count_common_bits(std::span<const std::uint64_t> a,
                                std::span<const std::uint64_t> b) {
  return HWY_DYNAMIC_DISPATCH(count_common_bits)(a, b);
}

void lstm_forward(const LstmCell& cell, float* output) {
  HWY_DYNAMIC_DISPATCH(lstm_forward)(cell, output);
}

void lstm_backward(const LstmCell& cell, const float* output_gradient, float* state_gradient) {
  HWY_DYNAMIC_DISPATCH(lstm_backward)(cell, output_gradient, state_gradient);
}

void adam_update(const AdamStep& step, std::span<const float> gradient, std::span<float> mean,
                 std::span<float> variance, std::span<float> parameters) {
  HWY_DYNAMIC_DISPATCH(adam_update)(step, gradient, mean, variance, parameters);
}

void add_scaled(float factor, std::span<const float> values, std::span<float> sum) {
  HWY_DYNAMIC_DISPATCH(add_scaled)(factor, values, sum);
}

void multiply_by(std::span<const float> factors, std::span<float> values) {
  HWY_DYNAMIC_DISPATCH(multiply_by)(factors, values);
}

}  // namespace prodrome::models
#endif
