#include "validation/spacing.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "prodrome/core/duration.hpp"

namespace prodrome {

double median_spacing(const std::vector<double>& times_s) {
  if (times_s.size() < 2) return 0;
  std::vector<double> spacings(times_s.size());
  std::adjacent_difference(times_s.begin(), times_s.end(), spacings.begin());
  // The lower of two middle values, so that it is a spacing that occurs.
  const auto middle = spacings.begin() + static_cast<std::ptrdiff_t>(spacings.size() / 2);
  std::nth_element(spacings.begin() + 1, middle, spacings.end());
  // Without the rounding error of subtracting two large times.
  return std::max(std::round(*middle * 1e8) / 1e8, kTimeTolerance);
}

double usual_step_s(std::span<const Interval> windows) {
  std::vector<double> ends_s(windows.size());
  std::ranges::transform(windows, ends_s.begin(), &Interval::end_s);
  return median_spacing(ends_s);
}

double longest_step_s(std::span<const Interval> windows) { return 1.5 * usual_step_s(windows); }

std::vector<Interval> unbroken_runs(std::span<const Interval> windows) {
  std::vector<Interval> runs;
  const double no_gap_s = longest_step_s(windows);
  for (const Interval& window : windows) {
    if (runs.empty() || (window.start_s > runs.back().end_s + kTimeTolerance &&
                         window.end_s > runs.back().end_s + no_gap_s)) {
      runs.push_back(window);
    }
    runs.back().end_s = window.end_s;
  }
  return runs;
}

}  // namespace prodrome
