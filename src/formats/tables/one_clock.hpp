#pragma once

#include <optional>

#include "formats/tables/day_count.hpp"
#include "prodrome/formats/table.hpp"

namespace prodrome {

/// Reads the times of a table's rows as times on one clock. They are seconds throughout, or dates
/// throughout. Dates with offsets from UTC are put on the clock of the first, so a change to summer
/// time makes no gap.
class OneClock {
 public:
  /// Takes every plain number for seconds.
  OneClock() = default;
  /// Takes plain numbers for days, if only that fits those of `column`. No row of `table` has been
  /// read yet. `subject` is the column that tells whose each row is.
  OneClock(const Table& table, std::size_t column, std::optional<std::size_t> subject);

  /// Throws if the time is written in another way than the first one was.
  double read(const Table& table, std::size_t column);
  /// The length of a window, in seconds.
  [[nodiscard]] double read_length(const Table& table, std::size_t column) const;

  [[nodiscard]] bool counts_days() const { return days_.has_value(); }
  [[nodiscard]] bool has_dates() const { return first_ && first_->is_date; }
  [[nodiscard]] std::optional<double> utc_offset_s() const {
    return first_ ? first_->utc_offset_s : std::nullopt;
  }

 private:
  [[nodiscard]] TimeCell moment(const Table& table, std::size_t column) const;

  std::optional<TimeCell> first_;
  std::optional<DayCount> days_;
  std::optional<std::size_t> date_column_;
};

}  // namespace prodrome
