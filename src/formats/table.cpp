#include "prodrome/formats/table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "formats/number_text.hpp"
#include "prodrome/core/encoding.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {
namespace {

constexpr std::string_view kSeparators = ",\t;| ";
constexpr std::string_view kFormulaStarts = "=+-@";
constexpr std::size_t kLongestRow = std::size_t{16} << 20U;
constexpr std::size_t kRowsAboveHeader = 100;

/// "Onset (s)", "onset_sec" and "# ONSET" all become "onset". Other units stay, and match nothing.
std::string plain_name(std::string_view written) {
  std::string name;
  for (const char c : to_lower(written)) {
    if ((c >= 'a' && c <= 'z') || (c >= '0' && c <= '9')) {
      name += c;
    } else if (!name.empty() && name.back() != '_') {
      name += '_';
    }
  }
  if (name.ends_with('_')) name.pop_back();
  for (const std::string_view unit : {"_s", "_sec", "_secs", "_seconds"}) {
    if (name.ends_with(unit)) name.erase(name.size() - unit.size());
  }
  return name;
}

/// The cells that carry the first of `names` that any cell carries.
std::vector<std::size_t> matches(const std::vector<std::string>& cells, const ColumnNames& names) {
  std::vector<std::string> plain(cells.size());
  std::transform(cells.begin(), cells.end(), plain.begin(), plain_name);
  std::vector<std::size_t> found;
  for (const std::string& name : names) {
    for (std::size_t i = 0; i < plain.size(); ++i) {
      if (plain[i] == name) found.push_back(i);
    }
    if (!found.empty()) break;
  }
  return found;
}

bool is_filler(const std::vector<std::string>& cells) {
  return std::all_of(cells.begin(), cells.end(), [](const auto& cell) { return cell.empty(); });
}

bool is_numeric(const std::string& cell) {
  return parse_local_number(cell, '.') || parse_local_number(cell, ',');
}

}  // namespace

Table::Table(const std::filesystem::path& path, const std::vector<ColumnNames>& required)
    : Table(read_text_file(path), path.string(), required) {}

Table::Table(std::string text, std::string name, const std::vector<ColumnNames>& required)
    : text_(std::move(text)), name_(std::move(name)) {
  if (trim(text_).empty()) throw Error(name_, "the file is empty", "Save the table again.");
  if (required.empty()) {
    take_first_line();
  } else if (!find_header(required)) {
    std::vector<std::string> names;
    names.reserve(required.size());
    for (const ColumnNames& column : required) names.push_back(column.front());
    const std::string_view start = trim(text_);
    throw Error(name_,
                fmt::format("no line names the columns {} (the first is {})", join(names),
                            quote(start.substr(0, start.find('\n')))),
                "Add a header line with those names. Times are in seconds.");
  }
  row_ = body_;
}

bool Table::find_header(const std::vector<ColumnNames>& required) {
  // Line by line, so that a stray quote in a title cannot swallow the header.
  Cursor line_start;
  for (std::size_t line = 0; line < kRowsAboveHeader && line_start.offset < text_.size(); ++line) {
    for (const char separator : kSeparators) {
      separator_ = separator;
      body_ = line_start;
      try {
        read_row(body_);
      } catch (const Error&) {
        continue;
      }
      // Words in a title can look like a header that spaces separate, but not beside other marks.
      const std::string_view whole =
          std::string_view(text_).substr(line_start.offset, body_.offset - line_start.offset);
      if (separator == ' ' && whole.find_first_of(",;:\t") != std::string_view::npos) continue;
      if (std::all_of(required.begin(), required.end(), [&](const ColumnNames& names) {
            return !matches(body_.cells, names).empty();
          })) {
        header_ = body_.cells;
        width_ = header_.size();
        return true;
      }
    }
    line_start.offset = std::min(text_.find('\n', line_start.offset), text_.size()) + 1;
    ++line_start.next_line;
  }
  return false;
}

void Table::take_first_line() {
  // The last line is data whatever is above it. A comma comes late: it may be a decimal mark.
  const std::string_view all = trim(text_);
  const std::string_view last = all.substr(all.rfind('\n') + 1);
  for (const char separator : {' ', ',', ';', '\t'}) {
    if (last.find(separator) != std::string_view::npos) separator_ = separator;
  }
  // The header is the last line above the first that has a number.
  for (Cursor cursor; read_row(cursor);) {
    if (is_filler(cursor.cells)) continue;
    while (cursor.cells.back().empty()) cursor.cells.pop_back();
    if (std::any_of(cursor.cells.begin(), cursor.cells.end(), is_numeric) ||
        cursor.line > kRowsAboveHeader) {
      width_ = header_.empty() ? cursor.cells.size() : header_.size();
      return;
    }
    header_ = cursor.cells;
    body_ = cursor;
  }
  throw Error(name_, "it holds no number", "Check that this is the file you meant.");
}

bool Table::read_row(Cursor& cursor) const {
  if (cursor.offset >= text_.size()) return false;
  cursor.line = cursor.next_line++;
  cursor.cells.clear();
  const auto fail_here = [&](const std::string& cause, const std::string& remedy) {
    throw Error(fmt::format("{}: line {}", name_, cursor.line), cause, remedy);
  };
  const std::size_t start = cursor.offset;
  std::size_t& at = cursor.offset;
  for (bool more = true; more;) {
    while (text_[at] == ' ') ++at;
    std::string cell;
    // In quotes, "" is a quote, and separators and line ends are text.
    for (bool first = true; text_[at] == '"'; first = false) {
      const std::size_t close = text_.find('"', at + 1);
      if (close == std::string::npos) fail_here("a quote is never closed", "Close or remove it.");
      if (!first) cell += '"';
      cell.append(text_, at + 1, close - at - 1);
      at = close + 1;
    }
    cursor.next_line += std::count(cell.begin(), cell.end(), '\n');
    std::size_t end = at;
    while (end < text_.size() && text_[end] != separator_ && text_[end] != '\n') ++end;
    if (end - start > kLongestRow) {
      fail_here("the line is longer than 16 MB", "Check that this is the file you meant.");
    }
    cell.append(text_, at, end - at);
    more = text_[end] == separator_;
    at = end + 1;
    std::string_view kept = trim(cell);
    if (kept.size() > 1 && kept[0] == '\'' && kFormulaStarts.find(kept[1]) != std::string::npos) {
      kept.remove_prefix(1);
    }
    cursor.cells.emplace_back(kept);
  }
  return true;
}

std::optional<std::size_t> Table::find(const ColumnNames& names) const {
  const auto found = matches(header_, names);
  if (found.size() > 1) {
    throw Error(fmt::format("{}: line {}", name_, body_.line),
                fmt::format("two columns are named {}", quote(header_[found[0]])),
                "Rename or remove one.");
  }
  return found.empty() ? std::nullopt : std::optional(found[0]);
}

std::size_t Table::column(const ColumnNames& names) const {
  if (const auto found = find(names)) return *found;
  throw Error(name_, fmt::format("there is no column {}", quote(names.front())), "Add it.");
}

bool Table::next() {
  do {
    // A comment is skipped unread: it may hold a lone quote.
    while (row_.offset < text_.size() && text_.compare(row_.offset, 2, "# ") == 0) {
      row_.offset = std::min(text_.find('\n', row_.offset), text_.size()) + 1;
      ++row_.next_line;
    }
    if (!read_row(row_)) return false;
  } while (is_filler(row_.cells) || row_.cells == header_);

  while (row_.cells.size() > width_ && row_.cells.back().empty()) row_.cells.pop_back();
  if (row_.cells.size() > width_) {
    fail(fmt::format("the row has {} fields, and the table {} columns", row_.cells.size(), width_),
         "Put text that holds the separator in quotes, and use decimal points between commas.");
  }
  row_.cells.resize(width_);
  return true;
}

bool Table::is_missing(std::size_t column) const {
  const std::string cell = to_lower(row_.cells.at(column));
  return cell.empty() || cell == "n/a" || cell == "na" || cell == "nan" || cell == "null" ||
         cell == "#n/a";
}

const std::string& Table::text(std::size_t column) const {
  const std::string& cell = row_.cells.at(column);
  if (cell.empty()) fail(describe(column) + " is empty", "Fill it in, or remove the row.");
  return cell;
}

/// The mark that the table's unambiguous numbers use, or 0 if they use both or none.
char Table::decimal_mark() const {
  if (!decimal_mark_) {
    bool point = false;
    bool comma = false;
    for (Cursor cursor = body_; read_row(cursor);) {
      for (const std::string& cell : cursor.cells) {
        const bool as_point = parse_local_number(cell, '.').has_value();
        const bool as_comma = parse_local_number(cell, ',').has_value();
        point = point || (as_point && !as_comma);
        comma = comma || (as_comma && !as_point);
      }
    }
    decimal_mark_ = point == comma ? '\0' : point ? '.' : ',';
  }
  return *decimal_mark_;
}

std::optional<double> Table::parse(std::size_t column) const {
  const std::string& cell = text(column);
  // Only where semicolons separate can a point stand for thousands.
  if (const auto plain = parse_number(cell); plain && separator_ != ';') return plain;
  const auto as_point = parse_local_number(cell, '.');
  const auto as_comma = parse_local_number(cell, ',');
  if (!as_point || !as_comma || *as_point == *as_comma) return as_point ? as_point : as_comma;
  if (decimal_mark() == '\0') {
    fail(
        fmt::format("{} {} could be {} or {}", describe(column), quote(cell), *as_point, *as_comma),
        "Save the table with commas between fields, decimal points and no thousands separators.");
  }
  return decimal_mark() == '.' ? as_point : as_comma;
}

double Table::number(std::size_t column) const {
  if (const auto value = parse(column)) return *value;
  fail(fmt::format("{} {} is not a finite number", describe(column), quote(text(column))),
       "Correct it, or remove the row.");
}

TimeCell Table::time(std::size_t column) const {
  constexpr double kLatest = 1e10;
  auto value = parse(column);
  if (!value) value = parse_hms(text(column));
  if (value && std::abs(*value) < kLatest) return {*value, std::nullopt};
  if (const auto date = parse_date_time(text(column))) return {date->clock_s, date->utc_offset_s};
  fail(fmt::format("{} {} is not a time, or is ambiguous", describe(column), quote(text(column))),
       "Give seconds, h:mm:ss, or a date and time such as 2020-01-31 14:05:00.");
}

std::string Table::describe(std::size_t column) const {
  return header_.empty() ? fmt::format("column {}", column + 1) : header_.at(column);
}

std::string Table::place() const { return fmt::format("{}: line {}", name_, row_.line); }

void Table::fail(std::string cause, std::string remedy) const {
  throw Error(place(), std::move(cause), std::move(remedy));
}

std::string csv_field(std::string_view text) {
  const bool formula = !text.empty() && kFormulaStarts.find(text[0]) != std::string_view::npos;
  std::string field = formula ? "'" : "";
  for (const char c : text) field.append(c == '"' ? 2 : 1, c);
  return text.find_first_of(",;\"\n\t#") == std::string_view::npos ? field : '"' + field + '"';
}

}  // namespace prodrome
