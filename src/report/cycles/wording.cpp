#include "report/cycles/wording.hpp"

#include <fmt/core.h>

#include <cmath>

namespace prodrome {

std::string period_text(double period_s) {
  return period_s < 2 * kSecondsPerDay ? fmt::format("{:.4g} h", period_s / kCycleHour.seconds)
                                       : fmt::format("{:.3g} d", period_s / kSecondsPerDay);
}

std::string peak_text(const Cycles& cycles) {
  const double peak_s = cycles.day->peak_s;
  if (!cycles.has_wall_clock) return fmt::format("{:.1f} h", peak_s / kCycleHour.seconds);
  const long tens_of_minutes = std::lround(peak_s / 600);
  return fmt::format("{:02}:{}0", tens_of_minutes / 6 % 24, tens_of_minutes % 6);
}

}  // namespace prodrome
