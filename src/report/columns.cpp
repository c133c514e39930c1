#include "report/columns.hpp"

#include <fmt/core.h>

#include "report/wording.hpp"

namespace prodrome {
namespace {

ShownInterval robust_or_exact(const std::optional<Bounds>& robust,
                              const std::optional<Bounds>& exact) {
  return {robust ? robust : exact, !robust && exact};
}

}  // namespace

ShownInterval shown_sensitivity_interval(const EventMetrics& metrics) {
  return robust_or_exact(metrics.sensitivity_robust_interval, metrics.sensitivity_interval);
}

ShownInterval shown_rate_interval(const EventMetrics& metrics) {
  return robust_or_exact(metrics.false_alarms_per_hour_robust_interval,
                         metrics.false_alarms_per_hour_interval);
}

std::string metric_text(const Json& value, int decimals, std::string_view undefined,
                        bool is_signed) {
  if (value.is_null()) return std::string(undefined);
  if (value.is_object()) {
    const auto bounds = from_json<Bounds>(value);
    if (is_signed) return fmt::format("({0:.{2}f}, {1:.{2}f})", bounds.low, bounds.high, decimals);
    return fmt::format("{0:.{2}f}–{1:.{2}f}", bounds.low, bounds.high, decimals);
  }
  const auto number = value.as<double>();
  if (decimals == kCount) return count_text(number);
  if (decimals == kProbability) return p_text(number);
  return fmt::format("{:.{}f}", number, decimals);
}

}  // namespace prodrome
