// The rows of context tables, as docs/context.md describes them, before they meet any data.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "formats/tables/one_clock.hpp"
#include "prodrome/dataset/subject.hpp"

namespace prodrome {

inline constexpr std::size_t kMostContextColumns = 32;
inline constexpr std::size_t kMostContextStates = 50;

struct ContextRow {
  /// On its table's clock.
  Interval span;
  /// How many rows of its table come before it.
  std::uint32_t number = 0;
  /// A position in its table's `recordings`.
  std::uint32_t recording = 0;
};

struct ContextCell {
  /// A position in its subject's `rows`.
  std::uint32_t row = 0;
  /// Whether `value` is a position in the column's `states`.
  bool is_state = false;
  double value = 0;
};

/// What one table says of one subject.
struct ListedContext {
  /// As the table writes it. It is empty if the table has no column of subjects.
  std::string subject;
  std::vector<ContextRow> rows;
  /// The cells that have a value, by their position in `ContextTables::columns`.
  std::vector<std::vector<ContextCell>> cells;
};

struct ContextTable {
  std::filesystem::path path;
  OneClock clock;
  /// Whether every start is written as h:mm:ss and is under 24 h, as a time of day would be.
  bool may_be_times_of_day = true;
  /// The recordings that rows count their times from. The first is empty, and stands for none.
  std::vector<std::string> recordings = {""};
  /// In the order of their first rows.
  std::vector<ListedContext> subjects;

  /// The file and the line of a row. It reads the table again, so it is only for errors.
  [[nodiscard]] std::string place_of(const ContextRow& row) const;
};

struct ContextHeading {
  std::string name;
  /// In alphabetical order. It is empty for a column of numbers.
  std::vector<std::string> states;
};

struct ContextTables {
  std::vector<ContextTable> tables;
  /// Those of all the tables. Columns of one name are one column.
  std::vector<ContextHeading> columns;
  std::vector<std::string> warnings;
};

ContextTables read_context_tables(const std::vector<std::filesystem::path>& files);

}  // namespace prodrome
