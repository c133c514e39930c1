// Where a row of a seizure table lies on the timeline, under one reading of its times.
#pragma once

#include <cstdint>

#include "dataset/seizures/data_clock.hpp"
#include "dataset/seizures/rows.hpp"

namespace prodrome {

/// The onsets that two witnesses give of one seizure lie within this time.
inline constexpr double kBetweenOnsetsS = 600;

/// What plain numbers without a unit are.
enum class Numbers : std::uint8_t {
  seconds,
  /// Seconds of signal, as a viewer counts them that closes a file's pauses.
  signal_seconds,
  /// Days, as a spreadsheet counts dates, times of day and lengths of time.
  days,
  /// Times of day, as 10.02 or 1002 for 10:02, and as seconds after midnight.
  clock_digits,
  seconds_of_day
};

/// One way to read the times of all of a subject's rows.
struct Reading {
  DateOrder date_order = DateOrder::unknown;
  Numbers numbers = Numbers::seconds;
  /// Whether h:mm:ss without a date is a time of day, and not elapsed time.
  bool has_times_of_day = false;
  /// Whether durations without a unit are days, and whether 1:30 is minutes and seconds.
  bool has_lengths_in_days = false;
  bool has_short_lengths = false;
};

struct Placed {
  Interval span;
  /// The recording that the row names, or null.
  const Recording* file = nullptr;
  /// Whether the onset came from a date or a time of day, and not from counting.
  bool is_by_clock = false;
};

struct PlacedRow {
  const ListedRow* row = nullptr;
  Placed placed;
};

/// A time of day without a date that the data has on several days.
class RepeatedTime : public Error {
 public:
  using Error::Error;
};

/// The seconds after midnight that a number such as 10.02 or 1002 stands for, if it can.
std::optional<double> clock_in_digits(const Stated& cell);

/// Throws if the row cannot be read in this way.
Placed place_row(const ListedRow& row, const Reading& reading, const DataClock& clock);

}  // namespace prodrome
