// A table's cells by column, each with what it could be.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "dataset/seizures/headers.hpp"
#include "prodrome/formats/table.hpp"

namespace prodrome {

enum class Form : std::uint8_t { blank, text, number, clock, date, date_and_time };

struct Cell {
  /// Empty where the table says "n/a", "-" or the like, unless that may be a name.
  std::string text;
  std::optional<double> number;
  /// The number's unit, where the cell or its header has one.
  std::optional<double> unit_s;
  std::optional<WrittenTime> written;
  /// Why what looks like a number cannot be read.
  std::shared_ptr<const Error> fault;

  [[nodiscard]] Form form() const;
};

/// Reads a text that is no plain number: a time, a date, or a length such as "2 min 15 s".
Cell read_cell(std::string text, Dotted dotted = Dotted::date);

struct Column {
  /// "column 3" if the table has no header.
  std::string header;
  Hint hint;
  std::vector<Cell> cells;
  /// The form that most of its filled cells have.
  Form form = Form::blank;
  /// What it is used for, in plain words. It is empty while the column is free.
  std::string role;

  [[nodiscard]] bool has_times() const {
    return form == Form::clock || form == Form::date_and_time;
  }
  void find_form();
};

struct Grid {
  std::vector<Column> columns;
  /// Each row's file and line, and why it cannot be read, if it cannot.
  std::vector<std::string> places;
  std::vector<std::optional<Error>> faults;
  bool has_header = true;
  DateOrder date_order = DateOrder::unknown;
};

Grid read_grid(Table table);

}  // namespace prodrome
