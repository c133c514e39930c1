#include "features/shared/ranks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "simd/sorting.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "features/shared/ranks.cpp"
#include <hwy/foreach_target.h>

#include "simd/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace prodrome::dsp::HWY_NAMESPACE {
namespace {

constexpr int kKeyBits = 30;

/// Positive floats sort as their bits do. The offset keeps them normal and finite.
void write_keys(const Moments& moments, int position_bits, float* keys) {
  const hn::RebindToSigned<FloatTag> integers;
  const Doubles lowest = load(moments.minimum);
  const Doubles scale =
      splat(std::ldexp(1.0, kKeyBits - position_bits)) / (load(moments.maximum) - lowest);
  const float* x = moments.windows.x();
  const std::size_t n = moments.windows.samples;
  for (std::size_t t = 0; t < n; ++t) store((load_wide(x, t) - lowest) * scale, keys, t);
  for (std::size_t t = 0; t < n; ++t) {
    const Floats level = IfThenElseZero(load(keys, t) > zeros(), load(keys, t));  // NaN if flat
    const auto position = Set(integers, static_cast<std::int32_t>(t + (1U << (kKeyBits - 1))));
    store(BitCast(kFloats, ShiftLeftSame(ConvertTo(integers, level), position_bits) + position),
          keys, t);
  }
}

/// For each of `n` sorted samples, the number that exceed it by no more than `bound`. Neighbours
/// have nearly the same answer, so a vector of them starts from the last one's, and nearly always
/// ends within one stride.
void count_up_to(const double* sorted, std::size_t n, double bound, std::uint32_t* counts) {
  constexpr std::size_t kStride = 2 * kLanes;
  const hn::RebindToUnsigned<DoubleTag> wide;
  const hn::Rebind<std::uint32_t, DoubleTag> narrow;
  std::size_t j = 0;
  for (std::size_t k = 0; k < n; k += kLanes) {
    const auto low_limit = LoadU(kDoubles, sorted + k) + Set(kDoubles, bound);
    const auto high_limit = LoadU(kDoubles, sorted + k + kHighLane) + Set(kDoubles, bound);
    const auto last_limit = Set(kDoubles, sorted[HWY_MIN(k + kLanes, n) - 1] + bound);
    auto low = Set(wide, j);
    auto high = low;
    for (std::size_t found = kStride; found == kStride; j += found) {
      found = 0;
      PRODROME_UNROLL
      for (std::size_t i = 0; i < kStride; i += kDoubleLanes)
        found += CountTrue(kDoubles, LoadU(kDoubles, sorted + j + i) <= last_limit);
      PRODROME_UNROLL
      for (const double later : std::span<const double, kStride>(sorted + j, kStride)) {
        low -= BitCast(wide, VecFromMask(kDoubles, Set(kDoubles, later) <= low_limit));
        high -= BitCast(wide, VecFromMask(kDoubles, Set(kDoubles, later) <= high_limit));
      }
    }
    StoreU(TruncateTo(narrow, low), narrow, counts + k);
    StoreU(TruncateTo(narrow, high), narrow, counts + k + kHighLane);
  }
}

}  // namespace
}  // namespace prodrome::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace prodrome::dsp {

HWY_EXPORT(write_keys);
HWY_EXPORT(count_up_to);

Ranks::Ranks(Windows& windows)
    : moments_(windows.shared<Moments>()),
      position_bits_(static_cast<int>(std::bit_width(windows.samples))) {
  constexpr int kMostBits = HWY_NAMESPACE::kKeyBits - 2;
  if (position_bits_ > kMostBits) {
    throw UsageError(
        fmt::format("a window of {} samples is too long for this feature", windows.samples),
        "Shorten windows.length.");
  }
  keys_ = lane_buffer(std::bit_ceil(windows.samples));
  const std::size_t padded = windows.samples + RankedWindow::kPadding;
  window_.sorted.assign(padded, HUGE_VAL);
  window_.positions.resize(windows.samples);
  window_.first.resize(padded);
  window_.end.resize(padded);
}

void Ranks::on_channel(std::size_t /*channel*/) {
  HWY_DYNAMIC_DISPATCH(write_keys)(moments_, position_bits_, keys_.data());
  sort_lanes(keys_.data(), moments_.windows.samples);
}

void Ranks::read_order(std::size_t lane) {
  const std::size_t n = window_.positions.size();
  const std::size_t stride = moments_.windows.lanes;
  const auto key = [stride, keys = keys_.data() + lane](std::size_t k) {
    return std::bit_cast<std::uint32_t>(keys[k * stride]);
  };
  const auto sample = [stride, x = moments_.windows.x() + lane](std::size_t t) {
    return x[t * stride];
  };
  std::uint32_t* positions = window_.positions.data();
  double* sorted = window_.sorted.data();
  const std::uint32_t mask = (1U << position_bits_) - 1;
  for (std::size_t k = 0; k < n; ++k) {
    positions[k] = key(k) & mask;
    sorted[k] = sample(positions[k]);
  }
  // The few samples that were rounded alike are in the order of time so far.
  for (std::size_t k = 0; (k = std::is_sorted_until(sorted + k, sorted + n) - sorted) < n;) {
    const std::uint32_t level = key(k) | mask;
    std::size_t first = k;
    while (first > 0 && (key(first - 1) | mask) == level) --first;
    while (k < n && (key(k) | mask) == level) ++k;
    std::sort(positions + first, positions + k,
              [&](std::uint32_t a, std::uint32_t b) { return sample(a) < sample(b); });
    std::transform(positions + first, positions + k, sorted + first, sample);
  }
}

const RankedWindow& Ranks::of(std::size_t lane, double radius) {
  constexpr double kWidest = 1e300;  // the padding stays out of reach
  read_order(lane);
  const std::size_t n = window_.positions.size();
  HWY_DYNAMIC_DISPATCH(count_up_to)
  (window_.sorted.data(), n, std::min(radius, kWidest), window_.end.data());
  // Matching is mutual: a rank's run begins after the last rank whose run ends at or before it.
  std::vector<std::uint32_t>& first = window_.first;
  std::fill(first.begin(), first.end(), 0);
  for (std::uint32_t k = 0; k < n; ++k) first[window_.end[k]] = k + 1;
  std::partial_sum(first.data(), first.data() + n, first.data(),
                   [](std::uint32_t a, std::uint32_t b) { return std::max(a, b); });
  return window_;
}

}  // namespace prodrome::dsp
#endif
