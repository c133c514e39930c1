#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace prodrome {

inline constexpr double kSecondsPerDay = 86400;

/// A calendar time as it was written.
struct DateTime {
  /// Seconds from 1970-01-01 00:00:00 on the same wall clock.
  double clock_s = 0;
  /// How far that clock is ahead of UTC, where the text says so.
  double utc_offset_s = 0;
};

/// The start of a day on the scale of DateTime::clock_s, if there is such a day.
std::optional<double> day_start(int year, int month, int day);
/// "h:mm:ss", with any number of hours and an optional fraction, in seconds.
std::optional<double> parse_hms(std::string_view text);
/// "2020-01-31T12:00:00.5Z" and its ISO 8601 relatives, also with a space for the T.
std::optional<DateTime> parse_date_time(std::string_view text);
/// "2020-01-31T12:00:00", with microseconds where there are any.
std::string format_date_time(double clock_s);

}  // namespace prodrome
