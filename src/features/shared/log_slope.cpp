#include "features/shared/log_slope.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "features/shared/log_slope.cpp"
#include <hwy/foreach_target.h>

#include <hwy/contrib/math/math-inl.h>
#include "simd/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace prodrome::dsp::HWY_NAMESPACE {
namespace {

Lanes fit_logs(std::span<const double> xs, std::span<const Lanes> ys, double otherwise) {
  Lanes slopes{};
  const auto zero = Zero(kDoubles);
  const auto one = Set(kDoubles, 1);
  for (std::size_t lane = 0; lane < kLanes; lane += kDoubleLanes) {
    auto count = zero, x_sum = zero, y_sum = zero, xx_sum = zero, xy_sum = zero;
    for (std::size_t i = 0; i < xs.size(); ++i) {
      const auto value = LoadU(kDoubles, &ys[i][lane]);
      const auto x = IfThenElseZero(value > zero, Set(kDoubles, xs[i]));
      const auto y = hn::Log(kDoubles, IfThenElse(value > zero, value, one));
      count += IfThenElseZero(value > zero, one);
      x_sum += x;
      y_sum += y;
      xx_sum += x * x;
      xy_sum += x * y;
    }
    const auto slope = (count * xy_sum - x_sum * y_sum) / (count * xx_sum - x_sum * x_sum);
    StoreU(IfThenElse(count > one, slope, Set(kDoubles, otherwise)), kDoubles, &slopes[lane]);
  }
  return slopes;
}

}  // namespace
}  // namespace prodrome::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace prodrome::dsp {

HWY_EXPORT(fit_logs);

Lanes log_slope(std::span<const double> x, std::span<const Lanes> y, double otherwise) {
  return HWY_DYNAMIC_DISPATCH(fit_logs)(x, y, otherwise);
}

}  // namespace prodrome::dsp
#endif
