#include "prodrome/core/duration.hpp"

#include <fmt/core.h>

#include <cmath>
#include <map>

#include "prodrome/core/error.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {

Duration parse_duration(std::string_view text) {
  static const std::map<std::string, double> kMilliseconds = {
      {"ms", 1},       {"s", 1e3},      {"sec", 1e3},     {"second", 1e3}, {"seconds", 1e3},
      {"min", 6e4},    {"minute", 6e4}, {"minutes", 6e4}, {"h", 36e5},     {"hour", 36e5},
      {"hours", 36e5}, {"d", 864e5},    {"day", 864e5},   {"days", 864e5}};
  constexpr double kLongestSeconds = 1e10;

  const std::string lower = to_lower(trim(text));
  const std::size_t unit_start = lower.find_last_not_of("abcdefghijklmnopqrstuvwxyz") + 1;
  const auto count = parse_number(std::string_view(lower).substr(0, unit_start));
  const auto unit = kMilliseconds.find(lower.substr(unit_start));
  if (!count || unit == kMilliseconds.end()) {
    throw UsageError(fmt::format("{} is not a duration", quote(text)),
                     R"(Give a number and a unit (ms, s, min, h or d), such as "15min".)");
  }
  const double value = unit->second == 1 ? *count / 1e3 : *count * (unit->second / 1e3);
  if (value < 0 || value > kLongestSeconds) {
    throw UsageError(fmt::format("the duration {} is out of range", quote(text)),
                     "Give one between zero and 300 years.");
  }
  return {value};
}

std::string format_duration(Duration duration) {
  const double value = duration.seconds;
  if (value > 0 && std::fmod(value, 3600) == 0) return format_number(value / 3600) + "h";
  if (value > 0 && std::fmod(value, 60) == 0) return format_number(value / 60) + "min";
  return format_number(value) + "s";
}

}  // namespace prodrome
