#include "formats/tables/one_clock.hpp"

#include <cmath>

namespace prodrome {

OneClock::OneClock(const Table& table, std::size_t column, std::optional<std::size_t> subject)
    : days_(find_day_count(table, column, subject)),
      date_column_(table.find(date_column_names())) {}

TimeCell OneClock::moment(const Table& table, std::size_t column) const {
  const auto number = days_ ? table.parse(column) : std::nullopt;
  if (!number) return table.moment(column);
  // This refuses a number that is too large to be a time.
  const double days = table.time(column).seconds;
  if (days_->day_of_1970) return {days_->to_seconds(days - *days_->day_of_1970), true};
  const double midnight_s = table.parse(*date_column_)
                                ? table.date(*date_column_).midnight_s(DateOrder::unknown)
                                : table.time(*date_column_).seconds;
  return {std::floor(midnight_s / kSecondsPerDay) * kSecondsPerDay + days_->to_seconds(days), true};
}

double OneClock::read_length(const Table& table, std::size_t column) const {
  const TimeCell length = table.time(column);
  if (length.is_date) table.fail("the duration is a date", "Give seconds or h:mm:ss.");
  // Beside days, a number has the unit that brings it nearer to the step between the rows.
  const bool is_days =
      days_ && table.parse(column) && length.seconds * std::sqrt(kSecondsPerDay) < days_->step_s;
  return is_days ? days_->to_seconds(length.seconds) : length.seconds;
}

double OneClock::read(const Table& table, std::size_t column) {
  const TimeCell time = moment(table, column);
  if (!first_) first_ = time;
  if (time.is_date != first_->is_date ||
      time.utc_offset_s.has_value() != first_->utc_offset_s.has_value()) {
    table.fail("the time is written in another way than the first",
               "Use seconds throughout or dates throughout, and give all dates an offset from UTC "
               "or none.");
  }
  return time.seconds - time.utc_offset_s.value_or(0) + first_->utc_offset_s.value_or(0);
}

}  // namespace prodrome
