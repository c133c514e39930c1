#pragma once

#include <optional>

#include "prodrome/formats/table.hpp"

namespace prodrome {

/// Reads the times of a table's rows as times on one clock. They are seconds throughout, or dates
/// throughout. Dates with offsets from UTC are put on the clock of the first, so a change to summer
/// time makes no gap.
class OneClock {
 public:
  /// Throws if the time is written in another way than the first one was.
  double read(const Table& table, std::size_t column);

  [[nodiscard]] bool has_dates() const { return first_ && first_->is_date; }
  [[nodiscard]] std::optional<double> utc_offset_s() const {
    return first_ ? first_->utc_offset_s : std::nullopt;
  }

 private:
  std::optional<TimeCell> first_;
};

}  // namespace prodrome
