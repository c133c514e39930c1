// What ICU knows of calendars: the words in dates, and time zones.
#pragma once

#include <string>

namespace prodrome {

/// What a word in a date stands for. The Spanish "mar" is both a month and a day of the week.
struct CalendarWord {
  /// From 1.
  int month = 0;
  bool is_weekday = false;
  bool is_am = false;
  bool is_pm = false;
};

/// `word` is as `fold_name` gives it, without dots and spaces.
CalendarWord calendar_word(const std::string& word);

/// Whether `zone` is a name such as "Europe/Berlin", "UTC" or "GMT+01:00".
bool is_time_zone(const std::string& zone);
/// How far the zone's clocks are ahead of UTC at a time of UTC, and when they show a clock time.
double utc_offset_at_utc(const std::string& zone, double utc_s);
double utc_offset_at_clock(const std::string& zone, double clock_s);

}  // namespace prodrome
