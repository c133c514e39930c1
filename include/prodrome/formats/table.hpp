#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "prodrome/core/error.hpp"
#include "prodrome/formats/time_text.hpp"

namespace prodrome {

/// The names that one column goes by: in lower case, with underscores, the usual one first.
using ColumnNames = std::vector<std::string>;

/// Seconds from some zero, or a calendar time.
struct TimeCell {
  double seconds = 0;
  /// Set for a calendar time; `seconds` is then on the scale of DateTime::clock_s.
  std::optional<double> utc_offset_s;
};

/// Reads delimited text as spreadsheets and people save it, a row at a time. It finds the header
/// and the separator from the columns that must be there, and skips titles, blank rows, comments
/// and repeated headers. What is ambiguous is an Error with the file and the line.
class Table {
 public:
  /// `text` is decoded already; `name` is for messages. With nothing `required`, the header is the
  /// line above the first number, if there is such a line.
  Table(std::string text, std::string name, const std::vector<ColumnNames>& required);
  Table(const std::filesystem::path& path, const std::vector<ColumnNames>& required);

  /// The column names as written, or nothing if the table has none.
  [[nodiscard]] const std::vector<std::string>& header() const { return header_; }
  [[nodiscard]] std::optional<std::size_t> find(const ColumnNames& names) const;
  [[nodiscard]] std::size_t column(const ColumnNames& names) const;

  /// Moves to the next row, if there is one.
  bool next();
  /// The number of columns.
  [[nodiscard]] std::size_t width() const { return width_; }
  /// Whether the cell is empty or says "n/a", "NA" or the like.
  [[nodiscard]] bool is_missing(std::size_t column) const;
  /// These throw if the cell is empty or holds something else.
  [[nodiscard]] const std::string& text(std::size_t column) const;
  [[nodiscard]] double number(std::size_t column) const;
  /// Seconds, h:mm:ss or an ISO date and time.
  [[nodiscard]] TimeCell time(std::size_t column) const;

  /// "<file>: line <n>" of the present row.
  [[nodiscard]] std::string place() const;
  [[noreturn]] void fail(std::string cause, std::string remedy) const;

 private:
  /// A position in the text, and the cells of the row before it.
  struct Cursor {
    std::size_t offset = 0;
    std::size_t line = 0;
    std::size_t next_line = 1;
    std::vector<std::string> cells;
  };

  bool read_row(Cursor& cursor) const;
  bool find_header(const std::vector<ColumnNames>& required);
  void take_first_line();
  [[nodiscard]] char decimal_mark() const;
  [[nodiscard]] std::optional<double> parse(std::size_t column) const;
  [[nodiscard]] std::string describe(std::size_t column) const;

  std::string text_;
  std::string name_;
  char separator_ = ',';
  std::vector<std::string> header_;
  std::size_t width_ = 0;
  Cursor body_;
  Cursor row_;
  mutable std::optional<char> decimal_mark_;
};

/// `text` as one CSV field: quoted where needed, and behind an apostrophe if a spreadsheet would
/// run it as a formula. Table takes that apostrophe off again.
std::string csv_field(std::string_view text);

}  // namespace prodrome
