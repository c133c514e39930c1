#include "simd/rows.hpp"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/rows.cpp"
#include <hwy/foreach_target.h>

#include "simd/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace prodrome::dsp::HWY_NAMESPACE {
namespace {

Range range_kernel(std::span<const float> row) {
  Floats lowest = splat(row[0]);
  Floats highest = lowest;
  std::size_t t = 0;
  for (; t + kLanes <= row.size(); t += kLanes) {
    lowest = Min(lowest, load(&row[t]));
    highest = Max(highest, load(&row[t]));
  }
  Range range{GetLane(MinOfLanes(kFloats, lowest)), GetLane(MaxOfLanes(kFloats, highest))};
  for (; t < row.size(); ++t) {
    range = {std::min(range.lowest, row[t]), std::max(range.highest, row[t])};
  }
  return range;
}

/// Infinity and NaN have every bit of the exponent set, so their magnitudes are the largest
/// integers.
bool finite_kernel(std::span<const float> row) {
  const hn::RebindToSigned<FloatTag> integers;
  auto largest = Zero(integers);
  std::size_t t = 0;
  for (; t + kLanes <= row.size(); t += kLanes)
    largest = Max(largest, BitCast(integers, Abs(load(&row[t]))));
  if (!AllTrue(kFloats, IsFinite(BitCast(kFloats, largest)))) return false;
  for (; t < row.size(); ++t) {
    if (!std::isfinite(row[t])) return false;
  }
  return true;
}

std::size_t changes_kernel(std::span<const float> row) {
  std::size_t t = 0;
  while (t + kLanes < row.size() && AllFalse(kFloats, load(&row[t]) == load(&row[t + 1])))
    t += kLanes;
  while (t + 1 < row.size() && row[t] != row[t + 1]) ++t;
  return t;
}

double total(Doubles parts) {
  return GetLane(SumOfLanes(kDoubles, kHighLane == 0 ? parts.low : parts.low + parts.high));
}

PowerSums sums_kernel(std::span<const float> row, double origin) {
  Doubles values = splat(0.0);
  Doubles squares = splat(0.0);
  std::size_t t = 0;
  for (; t + kLanes <= row.size(); t += kLanes) {
    const Doubles x = load_wide(&row[t]) - splat(origin);
    values = values + x;
    squares = MulAdd(x, x, squares);
  }
  PowerSums sums{total(values), total(squares)};
  for (; t < row.size(); ++t) {
    sums.values += row[t] - origin;
    sums.squares += (row[t] - origin) * (row[t] - origin);
  }
  return sums;
}

void scale_kernel(std::span<const float> row, double origin, double scale, float* out) {
  std::size_t t = 0;
  for (; t + kLanes <= row.size(); t += kLanes) {
    store((load_wide(&row[t]) - splat(origin)) * splat(scale), out + t);
  }
  for (; t < row.size(); ++t) out[t] = static_cast<float>((row[t] - origin) * scale);
}

void roots_kernel(std::span<const double> a, const double* b, float* out) {
  const hn::Rebind<float, DoubleTag> floats;
  std::size_t t = 0;
  for (; t + kDoubleLanes <= a.size(); t += kDoubleLanes) {
    const auto square = LoadU(kDoubles, b + t);
    const auto ratio = LoadU(kDoubles, &a[t]) / Sqrt(square);
    StoreU(DemoteTo(floats, IfThenElseZero(square > Zero(kDoubles), ratio)), floats, out + t);
  }
  for (; t < a.size(); ++t) out[t] = b[t] > 0 ? static_cast<float>(a[t] / std::sqrt(b[t])) : 0;
}

void add_kernel(std::span<const float> a, const float* b, float* out) {
  std::size_t t = 0;
  for (; t + kLanes <= a.size(); t += kLanes) store(load(&a[t]) + load(b + t), out + t);
  for (; t < a.size(); ++t) out[t] = a[t] + b[t];
}

void subtract_kernel(std::span<const float> a, const float* b, float* out) {
  std::size_t t = 0;
  for (; t + kLanes <= a.size(); t += kLanes) store(load(&a[t]) - load(b + t), out + t);
  for (; t < a.size(); ++t) out[t] = a[t] - b[t];
}

float dot_kernel(std::span<const float> a, const float* b) {
  Floats parts = zeros();
  std::size_t t = 0;
  for (; t + kLanes <= a.size(); t += kLanes) parts = MulAdd(load(&a[t]), load(b + t), parts);
  float result = GetLane(SumOfLanes(kFloats, parts));
  for (; t < a.size(); ++t) result += a[t] * b[t];
  return result;
}

}  // namespace
}  // namespace prodrome::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace prodrome::dsp {

HWY_EXPORT(range_kernel);
HWY_EXPORT(finite_kernel);
HWY_EXPORT(changes_kernel);
HWY_EXPORT(sums_kernel);
HWY_EXPORT(scale_kernel);
HWY_EXPORT(roots_kernel);
HWY_EXPORT(add_kernel);
HWY_EXPORT(subtract_kernel);
HWY_EXPORT(dot_kernel);

Range range_of(std::span<const float> row) { return HWY_DYNAMIC_DISPATCH(range_kernel)(row); }
bool all_finite(std::span<const float> row) { return HWY_DYNAMIC_DISPATCH(finite_kernel)(row); }
std::size_t count_changes(std::span<const float> row) {
  return HWY_DYNAMIC_DISPATCH(changes_kernel)(row);
}
PowerSums power_sums(std::span<const float> row, double origin) {
  return HWY_DYNAMIC_DISPATCH(sums_kernel)(row, origin);
}
void shift_and_scale(std::span<const float> row, double origin, double scale, float* out) {
  HWY_DYNAMIC_DISPATCH(scale_kernel)(row, origin, scale, out);
}
void divide_by_roots(std::span<const double> a, const double* b, float* out) {
  HWY_DYNAMIC_DISPATCH(roots_kernel)(a, b, out);
}

void add_rows(std::span<const float> a, const float* b, float* out) {
  HWY_DYNAMIC_DISPATCH(add_kernel)(a, b, out);
}
void subtract(std::span<const float> a, const float* b, float* out) {
  HWY_DYNAMIC_DISPATCH(subtract_kernel)(a, b, out);
}
float dot(std::span<const float> a, const float* b) {
  return HWY_DYNAMIC_DISPATCH(dot_kernel)(a, b);
}

}  // namespace prodrome::dsp
#endif
