#include "pipeline/store/imported/values.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "formats/tables/quantity.hpp"
#include "prodrome/core/encoding.hpp"
#include "prodrome/core/files.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/formats/npy.hpp"

namespace prodrome::imported {
namespace fs = std::filesystem;
namespace {

/// Whether the text is a number that is written wrongly or with its unit, such as "1.5 uV" or
/// "<0.01", and not a name such as "7001_B7" or "12b".
bool is_measurement(std::string_view text) {
  constexpr std::string_view kDigits = "0123456789";
  const std::string_view number = text.substr(0, text.find_first_not_of("0123456789+-.,<>"));
  const std::string_view unit = text.substr(number.size());
  const auto marks = std::ranges::count(number, '.') + std::ranges::count(number, ',');
  return number.find_first_of(kDigits) != std::string_view::npos && marks < 2 &&
         number.find('-', 1) == std::string_view::npos &&
         (marks == 1 || unit.empty() || unit.starts_with(' ')) &&
         unit.substr(0, unit.size() - 1).find_first_of(kDigits) == std::string_view::npos;
}

/// Tells a column of text, which has no value to give, from one of numbers with a bad cell.
class ColumnReader {
 public:
  float read(const Table& table, std::size_t column) {
    if (table.is_missing(column)) return NAN;
    if (const auto value = parse_quantity(table, column)) {
      ++numbers_;
      return static_cast<float>(*value);
    }
    if (const std::string& text = table.text(column); !is_measurement(text))
      ++(text.find_first_of("0123456789") == std::string::npos ? words_ : codes_);
    try {
      if (!first_fault_) static_cast<void>(table.number(column));
    } catch (const Error& error) {
      first_fault_ = error;
    }
    return NAN;
  }

  /// A few codes can be numbers by chance, as "12e4" is.
  [[nodiscard]] bool is_text() const {
    return numbers_ == 0 ? words_ + codes_ > 0 : codes_ > numbers_;
  }
  [[nodiscard]] bool has_numbers() const { return numbers_ > 0; }

  void check(bool table_has_numbers) const {
    if (first_fault_ && (!is_text() || !table_has_numbers)) throw Error(*first_fault_);
  }

 private:
  std::size_t numbers_ = 0;
  std::size_t words_ = 0;
  /// Texts with a digit.
  std::size_t codes_ = 0;
  std::optional<Error> first_fault_;
};

Values read_rows(Table table, const std::vector<std::size_t>& taken) {
  Values values;
  // A column that its name rules out may hold anything.
  std::vector<bool> is_read(taken.size(), true);
  for (std::size_t c = 0; c < taken.size() && !table.header().empty(); ++c) {
    values.columns.push_back(table.header()[taken[c]]);
    is_read[c] = role_by_name(values.columns.back()) == ColumnRole::feature;
  }
  std::vector<ColumnReader> readers(taken.size());
  Matrix& matrix = values.matrix;
  for (std::size_t row = 0; table.next(); ++row) {
    matrix.reshape(row + 1, taken.size());
    for (std::size_t c = 0; c < taken.size(); ++c)
      matrix(row, c) = is_read[c] ? readers[c].read(table, taken[c]) : NAN;
  }
  const bool has_numbers = std::ranges::any_of(readers, &ColumnReader::has_numbers);
  for (std::size_t c = 0; c < taken.size(); ++c) {
    readers[c].check(has_numbers);
    for (std::size_t row = 0; readers[c].is_text() && row < matrix.rows(); ++row)
      matrix(row, c) = NAN;
  }
  return values;
}

Values read_table(const fs::path& path, const WindowList& list) {
  if (path == list.path) return read_rows(open_window_table(path), list.other_columns);
  Table table(path, {});
  std::vector<std::size_t> all(table.width());
  std::iota(all.begin(), all.end(), 0);
  Values values = read_rows(std::move(table), all);
  if (values.matrix.rows() >= list.rows) return values;

  // Only the count of the windows tells that the empty lines are windows without values.
  const std::vector<Sheet> sheets = read_sheets(path);
  if (sheets.size() > 1) return values;
  std::string_view lines = sheets.front().text;
  if (lines.ends_with('\n')) lines.remove_suffix(1);
  std::string text;
  std::size_t empty = 0;
  for (const std::string_view line : split(lines, '\n')) {
    if (line.find_first_not_of(",;\t\r\" ") == std::string_view::npos) {
      ++empty;
      continue;
    }
    for (; empty > 0; --empty)
      text += text.find_first_not_of('\n') == std::string::npos ? "\n" : "NaN\n";
    text.append(line) += '\n';
  }
  values = read_rows(Table(std::move(text), path.string(), {}), all);
  Matrix& matrix = values.matrix;
  for (; empty > 0 && matrix.rows() < list.rows; --empty) {
    matrix.reshape(matrix.rows() + 1, matrix.columns());
    std::ranges::fill(matrix.row(matrix.rows() - 1), NAN);
  }
  return values;
}

/// Takes the names in columns.txt, if there is such a file beside `path`.
void name_columns(const fs::path& path, Values& values) {
  const fs::path names = find_in_folder(path.parent_path(), "columns.txt");
  if (names.empty()) return;
  const std::vector<std::string> header = std::exchange(values.columns, {});
  const std::string text = read_text_file(names);
  for (const std::string_view line : split(text, '\n')) {
    if (!trim(line).empty()) values.columns.emplace_back(trim(line));
  }
  // The file need not name the columns that the header rules out.
  const auto is_feature = [](const auto& name) {
    return role_by_name(name) == ColumnRole::feature;
  };
  if (!header.empty() &&
      std::cmp_equal(std::ranges::count_if(header, is_feature), values.columns.size())) {
    const std::vector<std::string> given = std::exchange(values.columns, header);
    auto next = given.begin();
    for (std::string& name : values.columns) {
      if (is_feature(name)) name = *next++;
    }
  }
  if (values.columns.size() != values.matrix.columns()) {
    throw Error(names.string(),
                fmt::format("it has {} names, and the features {} columns", values.columns.size(),
                            values.matrix.columns()),
                "Give one name on each line, or remove the file.");
  }
  for (std::size_t c = 0; c < header.size(); ++c) {
    if (header[c] == values.columns[c] || std::ranges::count(values.columns, header[c]) == 0)
      continue;
    throw Error(names.string(),
                fmt::format("it has {} in another place than the header of {}", quote(header[c]),
                            path.filename().string()),
                "Give both the same order, or remove the file.");
  }
}

}  // namespace

Values read_values(const fs::path& path, const WindowList& list) {
  Values values = to_lower(path.extension().string()) == ".npy" ? Values{NpyReader(path).read_all()}
                                                                : read_table(path, list);
  const Matrix& matrix = values.matrix;
  if (matrix.rows() != list.rows || list.rows == 0) {
    throw Error(
        list.path.string(),
        fmt::format("it lists {} windows, and the features have {} rows", list.rows, matrix.rows()),
        "Give one line for each row, in the same order.");
  }
  name_columns(path, values);
  for (std::size_t c = values.columns.size(); c < matrix.columns(); ++c)
    values.columns.push_back(fmt::format("column_{}", c + 1));
  values.roles = column_roles(matrix.view(), values.columns, list);
  values.path = path;
  return values;
}

void check_values(const Values& values) {
  const std::string path = values.path.string();
  if (const auto answer = std::ranges::find(values.roles, ColumnRole::answer);
      answer != values.roles.end()) {
    throw Error(path,
                fmt::format("the column {} looks like the answer",
                            quote(values.columns[answer - values.roles.begin()])),
                "Remove it: labels come from the seizures, or from windows.csv.");
  }
  if (std::ranges::count(values.roles, ColumnRole::feature) == 0) {
    throw Error(path, "it has no column of features",
                "Add them. Times, row numbers and identifiers are no features.");
  }
  const Matrix& matrix = values.matrix;
  for (std::size_t row = 0; row < matrix.rows(); ++row) {
    for (std::size_t c = 0; c < matrix.columns(); ++c) {
      if (!std::isinf(matrix(row, c)) || values.roles[c] != ColumnRole::feature) continue;
      throw Error(fmt::format("{}: row {}, column {}", path, row + 1, quote(values.columns[c])),
                  fmt::format("the value {} is not a finite 32-bit number", matrix(row, c)),
                  "Replace it, or make it NaN to leave that window out.");
    }
  }
}

}  // namespace prodrome::imported
