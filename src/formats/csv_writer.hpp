// Writing the rows of CSV files, so that Table and spreadsheets read each cell as it was meant.

#pragma once

#include <concepts>
#include <optional>
#include <ranges>
#include <string>
#include <string_view>

namespace prodrome {

/// A number to so many significant digits, or an empty cell.
struct Rounded {
  std::optional<double> value;
  int digits = 8;
};

/// A number that is written already, such as one of a JSON document, where 1.0 is not 1.
struct Numeral {
  std::string_view text;
};

/// One row, a cell at a time. Text is escaped by `csv_field`, and a number is the shortest text
/// that reads back as the same value of its type.
class CsvRow {
 public:
  void add(std::string_view text);
  void add(double number);
  void add(float number);
  void add(Rounded number);
  void add(Numeral number) { add_field(number.text); }
  template <std::integral T>
  void add(T number) {
    add_field(std::to_string(number));
  }
  /// An empty cell if there is no value.
  template <class T>
  void add(const std::optional<T>& cell) {
    cell ? add(*cell) : add_field({});
  }
  /// A cell for each item.
  template <std::ranges::range Cells>
  requires(!std::convertible_to<Cells, std::string_view>) void add(const Cells& cells) {
    for (const auto& cell : cells) add(cell);
  }

  /// With its line break.
  [[nodiscard]] std::string line() const { return text_ + '\n'; }

 private:
  void add_field(std::string_view field);

  std::string text_;
  bool has_cell_ = false;
};

/// The line of these cells.
template <class... Cells>
std::string csv_row(const Cells&... cells) {
  CsvRow row;
  (row.add(cells), ...);
  return row.line();
}

}  // namespace prodrome
