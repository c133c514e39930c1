#pragma once

#include <string>
#include <string_view>

namespace prodrome {

/// A length of time. In a config it always carries a unit: ms, s, min, h or d.
struct Duration {
  double seconds = 0;
};

constexpr Duration seconds(double count) { return {count}; }
constexpr Duration minutes(double count) { return {60 * count}; }
constexpr Duration hours(double count) { return {3600 * count}; }

/// Times closer than this are the same time: far below a sample period, and far above the rounding
/// error of a double on a timeline of years.
inline constexpr double kTimeTolerance = 1e-6;

/// Reads "15s", "2.5 min" and the like. Negative durations are refused.
Duration parse_duration(std::string_view text);
/// In the largest unit that gives a whole number.
std::string format_duration(Duration duration);

}  // namespace prodrome
