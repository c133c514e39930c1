// The columns of a table whose rows each last from a start to an end.
#pragma once

#include <optional>
#include <string_view>
#include <utility>

#include "formats/tables/one_clock.hpp"

namespace prodrome {

struct SpanNames {
  ColumnNames start;
  ColumnNames end;
  ColumnNames duration;
};

/// The names that people give these columns in hypnograms and other lists of periods.
const SpanNames& period_names();

/// Opens a table of periods that also has the columns `others`. Throws if the periods have no end.
Table open_period_table(const std::filesystem::path& path, std::vector<ColumnNames> others = {});

struct SpanColumns {
  SpanColumns(const Table& table, const SpanNames& names);

  /// The start and the end of the table's present row. The table has a `start`, and an `end` or a
  /// `duration`. `what` is the word for a row in messages.
  [[nodiscard]] std::pair<double, double> read(const Table& table, OneClock& clock,
                                               std::string_view what) const;

  std::optional<std::size_t> start;
  std::optional<std::size_t> end;
  /// It is only looked for if there is no `end`.
  std::optional<std::size_t> duration;
  std::optional<std::size_t> date;
};

}  // namespace prodrome
