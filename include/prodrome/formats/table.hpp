#pragma once

#include <filesystem>
#include <functional>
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
  /// Whether `seconds` is a clock time.
  bool is_date = false;
  /// How far that clock is ahead of UTC, where the cell says so.
  std::optional<double> utc_offset_s;
};

/// A text file, or one sheet of a workbook as comma-separated text with a line for each row.
struct Sheet {
  std::string text;
  /// Empty for a text file.
  std::string name;
};

/// A text file, or the visible sheets of an .xlsx workbook. Errors name the file.
std::vector<Sheet> read_sheets(const std::filesystem::path& path);
/// Whether the name ends in .csv, .tsv, .txt or .xlsx, in any letter case.
bool is_table_name(const std::filesystem::path& path);
/// The table of `folder` with this stem, or an empty path. Of several, it is the first in the order
/// of those extensions.
std::filesystem::path find_table(const std::filesystem::path& folder, std::string_view stem);

/// A column's name as ColumnNames has it: "Onset (s)" and "# ONSET" become "onset". Units other
/// than seconds stay.
std::string plain_column_name(std::string_view written);
/// The names of a column that gives the date for another's times of day.
const ColumnNames& date_column_names();

/// Reads delimited text or a workbook as spreadsheets and people save it, a row at a time. It finds
/// the header and the separator from the columns that must be there, and skips titles, blank rows,
/// comments, repeated headers and a row of totals. What is ambiguous is an Error with the file and
/// the line.
class Table {
 public:
  /// `text` is decoded already; `name` is for messages. With nothing `required`, the header is the
  /// line above the first number, if there is such a line.
  Table(std::string text, std::string name, const std::vector<ColumnNames>& required);
  /// Of a workbook, it reads the one sheet that has the columns.
  Table(const std::filesystem::path& path, const std::vector<ColumnNames>& required);
  /// Nothing if no line of the sheet names the columns. `file` is for messages.
  static std::optional<Table> open(Sheet sheet, const std::string& file,
                                   const std::vector<ColumnNames>& required);

  /// How well a line's cells suit a header: 0 if not at all, and less if they are a row of data.
  using HeaderRank = std::function<int(const std::vector<std::string>& cells)>;
  /// Takes the first line of the highest rank above the data as the header. If no line has a rank,
  /// the table has no header, and starts at its first row of data. Nothing if there is neither.
  static std::optional<Table> open_ranked(Sheet sheet, const std::string& file,
                                          const HeaderRank& rank);

  /// The column names as written, or nothing if the table has none.
  [[nodiscard]] const std::vector<std::string>& header() const { return header_; }
  [[nodiscard]] std::optional<std::size_t> find(const ColumnNames& names) const;
  [[nodiscard]] std::size_t column(const ColumnNames& names) const;

  /// A last row of totals is then a row like any other.
  void keep_totals() { keeps_totals_ = true; }
  /// For a format that prescribes them: "1.500" is then 1.5 unless its own column has decimal
  /// commas.
  void prefer_decimal_points() { prefers_points_ = true; }
  /// Moves to the next row, if there is one.
  bool next();
  /// `next` in two steps, for a caller who goes on after a row with too many fields.
  bool advance();
  void check_width() const;
  /// The number of columns.
  [[nodiscard]] std::size_t width() const { return width_; }
  /// Whether the cell is empty or says "n/a", "NA" or the like.
  [[nodiscard]] bool is_missing(std::size_t column) const;
  /// The cell as it is written, which may be empty.
  [[nodiscard]] const std::string& cell(std::size_t column) const { return row_.cells.at(column); }
  /// These throw if the cell is empty or holds something else.
  [[nodiscard]] const std::string& text(std::size_t column) const;
  [[nodiscard]] double number(std::size_t column) const;
  /// Seconds, h:mm:ss, or a date and time.
  [[nodiscard]] TimeCell time(std::size_t column) const;
  /// As `time`, but where the table has a date column, h:mm:ss is a time of that day.
  [[nodiscard]] TimeCell moment(std::size_t column) const;
  /// Nothing if the cell holds something else. It throws if the number is ambiguous.
  [[nodiscard]] std::optional<double> parse(std::size_t column) const;
  /// A date in any spelling, or a spreadsheet's count of days. It throws for anything else.
  [[nodiscard]] WrittenTime date(std::size_t column) const;
  /// The order that the header or the table's unambiguous dates show. Where nothing does, dates
  /// with dots have the day first.
  [[nodiscard]] DateOrder date_order() const;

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

  Table() = default;
  bool read_row(Cursor& cursor) const;
  Table(Sheet sheet, const std::string& file);
  bool find_header(const HeaderRank& rank);
  void start();
  bool take_first_line();
  [[nodiscard]] bool is_skipped() const;
  [[nodiscard]] char decimal_mark() const;
  [[nodiscard]] double midnight_of(const WrittenTime& written, std::size_t column) const;
  [[nodiscard]] std::string describe(std::size_t column) const;

  std::string text_;
  std::string name_;
  char separator_ = ',';
  std::vector<std::string> header_;
  std::size_t width_ = 0;
  Cursor body_;
  Cursor row_;
  mutable std::optional<char> decimal_mark_;
  /// Whether each column has a decimal comma. It is known once `decimal_mark_` is.
  mutable std::vector<bool> has_commas_;
  mutable std::optional<DateOrder> date_order_;
  std::optional<std::size_t> date_column_;
  bool is_workbook_ = false;
  bool keeps_totals_ = false;
  bool prefers_points_ = false;
};

/// `text` as one CSV field: quoted where needed, and behind an apostrophe if a spreadsheet would
/// run it as a formula. Table takes that apostrophe off again.
std::string csv_field(std::string_view text);

}  // namespace prodrome
