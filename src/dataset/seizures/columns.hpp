// Which columns of a user's table say what about a seizure.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "prodrome/dataset/options.hpp"
#include "prodrome/formats/table.hpp"

namespace prodrome {

struct TimeColumn {
  std::size_t index = 0;
  /// What its header says a plain number is.
  double unit_s = 1;
  /// Whether its header says that "1:30" is minutes and seconds.
  bool in_minutes_and_seconds = false;
};

struct SeizureColumns {
  std::optional<std::size_t> subject;
  std::optional<std::size_t> file;
  std::optional<std::size_t> date;
  std::optional<std::size_t> type;
  /// Several where the EEG's and the clinical times are both listed.
  std::vector<TimeColumn> onsets;
  std::vector<TimeColumn> ends;
  std::optional<TimeColumn> duration;
  std::vector<std::size_t> ignored;
};

/// The sheet as a table, if it has a column of onsets.
std::optional<Table> open_seizure_sheet(const Sheet& sheet, const std::string& file,
                                        const SeizureTableOptions& options);

/// Adds a note on each ignored column that looks as if it mattered.
SeizureColumns find_seizure_columns(const Table& table, const SeizureTableOptions& options,
                                    std::vector<std::string>& notes);

}  // namespace prodrome
