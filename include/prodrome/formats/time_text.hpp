// A clock time counts the seconds from 1970-01-01 00:00:00 on the wall clock that showed it.
#pragma once

#include <cmath>
#include <optional>
#include <string>
#include <string_view>

namespace prodrome {

inline constexpr double kSecondsPerDay = 86400;

/// The clock time at which a day starts, if there is such a day.
std::optional<double> day_start(int year, int month, int day);
/// "h:mm:ss", with any number of hours and an optional fraction, in seconds.
std::optional<double> parse_hms(std::string_view text);

/// Which comes first in a date such as 03/04/2021.
enum class DateOrder { unknown, day_first, month_first };

/// A date, a time or both, as people and spreadsheets write them.
struct WrittenTime {
  /// The date's midnight if its day is written first, and if its month is, where there is such a
  /// day. They are equal if the spelling leaves no doubt.
  std::optional<double> day_first_s;
  std::optional<double> month_first_s;
  /// Hours, minutes and seconds. Without a date, the hours may be 24 and more.
  std::optional<double> time_s;
  /// "12:30" alone could also be minutes and seconds.
  bool has_seconds = false;
  bool has_am_or_pm = false;
  /// How far the clock is ahead of UTC, where the text says so. It is 0 for "Z".
  std::optional<double> utc_offset_s;

  [[nodiscard]] bool has_date() const { return day_first_s || month_first_s; }
  [[nodiscard]] bool is_ambiguous() const {
    return day_first_s && month_first_s && day_first_s != month_first_s;
  }
  /// `order` counts only if the date is ambiguous. It must have a date.
  [[nodiscard]] double midnight_s(DateOrder order) const;
  [[nodiscard]] double clock_s(DateOrder order) const {
    return midnight_s(order) + time_s.value_or(0);
  }
};

/// What "10.02.30" is taken for.
enum class Dotted { date, time };

/// The one parser of dates and times: "2021-03-24T10:02:00.5+01:00", "24/03/2021 10:02",
/// "3/24/21 10:02:00 AM", "24. März 2021", "10:02:00", "10h02" and the like.
std::optional<WrittenTime> parse_written_time(std::string_view text, Dotted dotted = Dotted::date);
/// The clock time that a spreadsheet's count of days stands for, to the millisecond, if it lies
/// between 1950 and 2100.
std::optional<double> from_serial_date(double days);

/// A double holds a date to a quarter of a microsecond, and differences must not show that.
inline double to_microsecond(double seconds) { return std::round(seconds * 1e6) / 1e6; }

/// "2020-01-31T12:00:00", with microseconds where there are any.
std::string format_date_time(double clock_s);
/// Reads back what `format_date_time` wrote.
std::optional<double> parse_date_time(std::string_view text);

}  // namespace prodrome
