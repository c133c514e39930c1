// Columns of times whose numbers count days, as spreadsheets and MATLAB store dates.
#pragma once

#include <optional>

#include "prodrome/formats/table.hpp"

namespace prodrome {

/// The clock time of a spreadsheet's or MATLAB's number of a day, if it lies between 1950 and 2100.
std::optional<double> from_day_number(double days);

struct DayCount {
  /// The number of 1 January 1970. Without one, the numbers are shares of the day that the table's
  /// column of dates gives.
  std::optional<double> day_of_1970;
  /// The usual time from one row to the next.
  double step_s = 0;
  /// How many parts of a second the numbers' decimals can tell apart.
  double parts_per_second = 1000;

  [[nodiscard]] double to_seconds(double days) const;
};

/// Looks at the numbers in `column`, in all the rows that `table` has yet to read. Gives nothing if
/// they are seconds, and throws if they can be either. `subject` is the column that tells whose
/// each row is.
std::optional<DayCount> find_day_count(Table table, std::size_t column,
                                       std::optional<std::size_t> subject);

}  // namespace prodrome
