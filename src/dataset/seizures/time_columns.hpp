// The columns of a seizure table that give each row's times.
#pragma once

#include <optional>
#include <vector>

#include "dataset/seizures/grid.hpp"

namespace prodrome {

/// One time, which may be spread over several columns.
struct TimeColumn {
  /// One column, or those of the hours, minutes and seconds, the largest unit first.
  std::vector<const Column*> parts;
  /// Columns whose cells go on where its cells end, with "PM", "UTC" or "min".
  std::vector<const Column*> endings;

  [[nodiscard]] const Column& main() const { return *parts.front(); }
  /// The cell that the row would have if the time were written in one.
  [[nodiscard]] Cell at(std::size_t row) const;
};

struct TimeColumns {
  /// Several where the EEG's and the clinical times are both listed.
  std::vector<TimeColumn> onsets;
  std::vector<TimeColumn> ends;
  std::optional<TimeColumn> duration;
  /// One column, or those of the year, month and day.
  std::vector<const Column*> date;
  const Column* end_date = nullptr;
  /// Whether the onsets were found under a header that says nothing.
  bool is_by_values = false;

  [[nodiscard]] Cell date_at(std::size_t row) const;
};

/// The columns that the config names.
struct NamedTimes {
  Column* onset = nullptr;
  Column* end = nullptr;
  Column* duration = nullptr;
  Column* date = nullptr;
};

/// Gives free columns their roles. `onsets` stays empty if no column holds them, and the dates are
/// then looked for only if `dates_suffice`.
TimeColumns find_time_columns(Grid& grid, NamedTimes named, bool dates_suffice);

}  // namespace prodrome
