#include "report/cycles/phasor_sums.hpp"

#include <algorithm>

namespace prodrome {
namespace {

/// Whole weeks, in a number with only small factors, for which the transform is fast.
std::size_t grid_hours(std::size_t record_hours) {
  constexpr std::size_t kWeek = 168;
  for (std::size_t weeks = 2 * record_hours / kWeek + 1;; ++weeks) {
    std::size_t rest = weeks;
    for (const std::size_t factor : {2U, 3U, 5U}) {
      while (rest % factor == 0) rest /= factor;
    }
    if (rest == 1) return weeks * kWeek;
  }
}

}  // namespace

HourlyTransform::HourlyTransform(std::size_t record_hours)
    : hours_(grid_hours(record_hours)),
      transform_(hours_, dsp::FftwTransform::Direction::forward),
      in_(2 * hours_),
      out_(2 * hours_) {}

// The series are the real and the imaginary part, which the transform's symmetry tells apart.
std::array<PhasorSums, 2> HourlyTransform::take_sums(std::size_t count) {
  transform_(in_.data(), out_.data());
  std::fill_n(in_.data(), 2 * hours_, 0.0F);
  std::array sums{PhasorSums(count), PhasorSums(count)};
  for (std::size_t k = 0; k < count; ++k) {
    const float* a = out_.data() + 2 * k;
    const float* b = out_.data() + 2 * (k == 0 ? 0 : hours_ - k);
    sums[0][k] = {(a[0] + b[0]) / 2, (a[1] - b[1]) / 2};
    sums[1][k] = {(a[1] + b[1]) / 2, (b[0] - a[0]) / 2};
  }
  return sums;
}

}  // namespace prodrome
