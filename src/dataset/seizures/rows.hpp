// A sheet of a seizure table as rows, before they meet a subject's recordings.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "dataset/seizures/events.hpp"
#include "dataset/seizures/grid.hpp"
#include "dataset/seizures/names.hpp"
#include "prodrome/dataset/options.hpp"

namespace prodrome {

/// What the rows of a sheet share about one of its columns.
struct ColumnFacts {
  std::string header;
  Hint hint;
  /// Whether its numbers only count the rows, and whether they rise and fall with the onsets.
  bool is_counter = false;
  bool follows_onsets = false;
  /// Whether it may hold the onset, and the end, as far as the config and the other columns go.
  bool may_be_onset = true;
  bool may_be_end = true;
};

/// A filled cell.
struct Stated : Cell {
  std::shared_ptr<const ColumnFacts> column;

  /// As `onset "10:02"`.
  [[nodiscard]] std::string shown() const;
};

struct ListedRow {
  std::string subject;
  std::string file;
  /// All but its span and recording.
  Event event;
  std::vector<Stated> onsets;
  std::vector<Stated> ends;
  std::optional<Stated> duration;
  std::optional<Stated> date;
  std::optional<Stated> end_date;
  /// The cells of the columns without a role, which must be shown not to matter.
  std::vector<Stated> others;
  /// What the table's header or its other dates show.
  DateOrder date_order = DateOrder::unknown;
  /// Why the row cannot be read.
  std::optional<Error> fault;
  std::shared_ptr<const TableReading> reading;
  /// In a diary that has such a column, how many seizures the row stands for. It may be blank.
  std::optional<Stated> count;
};

/// A diary comes with no other data. Its rows may have a date alone, or a count, and need no end.
enum class TableUse : std::uint8_t { with_data, diary };

struct SheetRows {
  std::string name;
  std::vector<ListedRow> rows;
  std::vector<std::string> notes;
  /// Why the sheet is no seizure table, if it is none.
  std::optional<Error> objection;
};

SheetRows read_sheet(const Sheet& sheet, const std::string& file,
                     const SeizureTableOptions& options, const DataNames& data,
                     TableUse use = TableUse::with_data);

}  // namespace prodrome
