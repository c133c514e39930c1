#include "prodrome/formats/table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>

#include "formats/number_text.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {
namespace {

constexpr std::string_view kSeparators = ",\t;| ";
constexpr std::string_view kFormulaStarts = "=+-@";
constexpr std::string_view kCodeFence = "```";
constexpr std::size_t kLongestRow = std::size_t{16} << 20U;
constexpr std::size_t kRowsAboveHeader = 100;
constexpr int kHighestRank = std::numeric_limits<int>::max();

/// Names are compared without underscores, so that "PatientID" is "patient_id".
std::string squashed(std::string name) {
  std::erase(name, '_');
  return name;
}

/// The cells that carry the first of `names` that any cell carries.
std::vector<std::size_t> matches(const std::vector<std::string>& cells, const ColumnNames& names) {
  std::vector<std::string> plain(cells.size());
  std::transform(cells.begin(), cells.end(), plain.begin(),
                 [](const std::string& cell) { return squashed(plain_column_name(cell)); });
  std::vector<std::size_t> found;
  for (const std::string& name : names) {
    const std::string wanted = squashed(name);
    for (std::size_t i = 0; i < plain.size(); ++i) {
      if (plain[i] == wanted) found.push_back(i);
    }
    if (!found.empty()) break;
  }
  return found;
}

/// A cell of a row of units. Other units than seconds are not passed over, as they change the
/// times.
bool is_plain_unit(const std::string& cell) {
  static const std::set<std::string> kUnits = {"",     "s",  "sec",  "secs", "seconds",
                                               "unit", "id", "text", "name", "units"};
  const std::string name = plain_column_name("x " + cell);
  return name == "x" || kUnits.contains(name.substr(2));
}

bool is_filler(const std::vector<std::string>& cells) {
  return std::all_of(cells.begin(), cells.end(), [](const auto& cell) { return cell.empty(); });
}

std::string usual_names(const std::vector<ColumnNames>& columns) {
  std::vector<std::string> names;
  names.reserve(columns.size());
  for (const ColumnNames& column : columns) names.push_back(column.front());
  return join(names);
}

bool is_numeric(const std::string& cell) {
  return parse_local_number(cell, '.') || parse_local_number(cell, ',');
}

bool says_missing(const std::string& written) {
  const std::string cell = to_lower(written);
  return cell.empty() || cell == "n/a" || cell == "na" || cell == "nan" || cell == "null" ||
         cell == "#n/a";
}

/// Whether a line without a number is a row whose numbers are missing, and not a header.
/// `header_width` is that of the line above.
bool has_only_gaps(const std::vector<std::string>& cells, std::size_t header_width) {
  return std::ranges::all_of(cells, says_missing) ||
         (header_width > 1 && cells.size() == header_width && says_missing(cells.back()));
}

/// Whether spaces may separate the cells of the line from `start` to `end`. Words in a title can
/// look like such a header, but not beside other marks. So can the name of a table's only column,
/// as in "onset (min)" or "onset in minutes", whose unit must not be lost.
bool spaces_may_separate(std::string_view text, std::size_t start, std::size_t end) {
  constexpr std::size_t kLookAhead = 4096;
  const std::string_view line = text.substr(start, end - start);
  const std::string_view below = trim(text.substr(std::min(end, text.size()), kLookAhead));
  return line.find_first_of(",;:\t") == std::string_view::npos &&
         line.find(" (") == std::string_view::npos && line.find(" [") == std::string_view::npos &&
         (below.empty() || below.find(' ') != std::string_view::npos);
}

}  // namespace

std::string plain_column_name(std::string_view written) {
  std::string name;
  for (const char c : to_lower(written)) {
    if ((c >= 'a' && c <= 'z') || (c >= '0' && c <= '9')) {
      name += c;
    } else if (!name.empty() && name.back() != '_') {
      name += '_';
    }
  }
  // A name in another script has no such letters.
  if (name.empty()) return std::string(trim(written));
  if (name.ends_with('_')) name.pop_back();
  for (const std::string_view unit :
       {"_in_seconds", "_in_s", "_s", "_sec", "_secs", "_seconds", "_24h", "_hh_mm_ss", "_h_mm_ss",
        "_hh_mm", "_dd_mm_yyyy", "_dd_mm_yy", "_mm_dd_yyyy", "_mm_dd_yy", "_yyyy_mm_dd"}) {
    if (name.ends_with(unit)) name.erase(name.size() - unit.size());
  }
  return name;
}

const ColumnNames& date_column_names() {
  static const ColumnNames names = {"onset_date",      "seizure_date", "start_date", "event_date",
                                    "date_of_seizure", "date",         "datum",      "fecha"};
  return names;
}

Table::Table(const std::filesystem::path& path, const std::vector<ColumnNames>& required) {
  std::vector<Sheet> sheets = read_sheets(path);
  if (sheets.front().name.empty()) {
    *this = Table(std::move(sheets.front().text), path.string(), required);
    return;
  }
  std::vector<std::string> found;
  for (Sheet& sheet : sheets) {
    const std::string name = quote(sheet.name);
    if (auto table = open(std::move(sheet), path.string(), required)) {
      found.push_back(name);
      *this = std::move(*table);
    }
  }
  if (found.empty()) {
    throw Error(path.string(),
                required.empty() ? "no sheet holds a number"
                                 : "no sheet has the columns " + usual_names(required),
                "Check the file, and the names in its header row.");
  }
  if (found.size() > 1) {
    throw Error(path.string(), fmt::format("the sheets {} could each be the table", join(found)),
                "Hide the others, or save the one that you mean as a file of its own.");
  }
}

Table::Table(std::string text, std::string name, const std::vector<ColumnNames>& required) {
  const std::string_view start = trim(text);
  if (start.empty()) throw Error(name, "the file is empty", "Save the table again.");
  const std::string first_line = quote(start.substr(0, start.find('\n')));
  std::optional<Table> table = open({std::move(text)}, name, required);
  if (!table && required.empty()) {
    throw Error(name, "it holds no number", "Check that this is the file you meant.");
  }
  if (!table) {
    throw Error(name,
                fmt::format("no line names the columns {} (the first is {})", usual_names(required),
                            first_line),
                "Add a header line with those names. Times are in seconds.");
  }
  *this = std::move(*table);
  name_ = std::move(name);
}

Table::Table(Sheet sheet, const std::string& file)
    : text_(std::move(sheet.text)),
      name_(sheet.name.empty() ? file : fmt::format("{}: sheet {}", file, quote(sheet.name))),
      is_workbook_(!sheet.name.empty()) {}

std::optional<Table> Table::open(Sheet sheet, const std::string& file,
                                 const std::vector<ColumnNames>& required) {
  Table table(std::move(sheet), file);
  const auto rank = [&](const std::vector<std::string>& cells) {
    const auto is_absent = [&](const ColumnNames& names) { return matches(cells, names).empty(); };
    return std::ranges::none_of(required, is_absent) ? kHighestRank : 0;
  };
  if (!(required.empty() ? table.take_first_line() : table.find_header(rank))) return {};
  table.start();
  return table;
}

std::optional<Table> Table::open_ranked(Sheet sheet, const std::string& file,
                                        const HeaderRank& rank) {
  Table table(std::move(sheet), file);
  if (!table.find_header(rank)) return {};
  table.start();
  return table;
}

void Table::start() {
  row_ = body_;
  if (const auto dates = matches(header_, date_column_names()); !dates.empty())
    date_column_ = dates.front();
}

bool Table::find_header(const HeaderRank& rank) {
  struct Choice {
    int rank = 0;
    char separator = ',';
    Cursor body;
  };
  Choice header;
  std::optional<Choice> first_row;
  // Line by line, so that a stray quote in a title cannot swallow the header.
  Cursor line_start;
  for (std::size_t line = 0;
       line < kRowsAboveHeader && line_start.offset < text_.size() && header.rank < kHighestRank;
       ++line) {
    Choice best;
    bool is_data = false;
    for (const char separator : is_workbook_ ? "," : kSeparators) {
      separator_ = separator;
      Cursor cursor = line_start;
      try {
        read_row(cursor);
      } catch (const Error&) {
        continue;
      }
      if (separator == ' ' && !spaces_may_separate(text_, line_start.offset, cursor.offset))
        continue;
      const int value = rank(cursor.cells);
      const bool is_row = value < 0 && cursor.cells.size() > 1 && separator != ' ';
      is_data = is_data || is_row || (value < 0 && separator == header.separator);
      if (is_row && (!first_row || (first_row->body.offset == line_start.offset &&
                                    cursor.cells.size() > width_))) {
        first_row = {0, separator, line_start};
        width_ = cursor.cells.size();
      }
      if (value > best.rank) best = {value, separator, std::move(cursor)};
    }
    // A line of one cell may be a title, so only a better header ends the search.
    if (is_data && (header.rank > 1 || header.body.cells.size() > 1)) break;
    if (!is_data && best.rank > header.rank) header = std::move(best);
    line_start.offset = std::min(text_.find('\n', line_start.offset), text_.size()) + 1;
    ++line_start.next_line;
  }
  // A comment is the header only if it is separated as the rows are.
  if (header.rank > 0 && first_row && header.separator != first_row->separator &&
      header.body.cells.front().starts_with('#'))
    header.rank = 0;
  if (header.rank == 0 && !first_row) return false;
  const Choice& chosen = header.rank > 0 ? header : *first_row;
  separator_ = chosen.separator;
  body_ = chosen.body;
  header_ = body_.cells;
  if (!header_.empty()) width_ = header_.size();
  return true;
}

bool Table::take_first_line() {
  // The last line is data whatever is above it. A comma comes late: it may be a decimal mark.
  std::string_view all = trim(text_);
  if (all.ends_with(kCodeFence)) all = trim(all.substr(0, all.size() - kCodeFence.size()));
  const std::string_view last = all.substr(all.rfind('\n') + 1);
  for (const char separator : {' ', ',', ';', '\t'}) {
    if (!is_workbook_ && last.find(separator) != std::string_view::npos) separator_ = separator;
  }
  // The header is the last line above the first that has a number.
  for (Cursor cursor; read_row(cursor);) {
    if (is_filler(cursor.cells) || cursor.cells.front().starts_with(kCodeFence)) continue;
    const bool is_row = has_only_gaps(cursor.cells, header_.size());
    while (cursor.cells.back().empty()) cursor.cells.pop_back();
    if (is_row || std::any_of(cursor.cells.begin(), cursor.cells.end(), is_numeric) ||
        cursor.line > kRowsAboveHeader) {
      width_ = header_.empty() ? cursor.cells.size() : header_.size();
      return true;
    }
    header_ = cursor.cells;
    body_ = cursor;
  }
  return false;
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

bool Table::is_skipped() const {
  const std::vector<std::string>& cells = row_.cells;
  const bool is_fence = cells.front().starts_with(kCodeFence) &&
                        std::ranges::count(cells, "") + 1 == std::ssize(cells);
  if (is_filler(cells) || cells == header_ || is_fence) return true;
  if (row_.line == body_.next_line && !header_.empty() &&
      std::all_of(cells.begin(), cells.end(), is_plain_unit)) {
    return true;
  }
  if (keeps_totals_) return false;
  // A last row of totals. Most rows are ruled out by their first letter.
  if (!cells.front().starts_with('T') && !cells.front().starts_with('t')) return false;
  const std::string first = plain_column_name(cells.front());
  return (first == "total" || first == "totals") &&
         text_.find_first_not_of(",;| \t\n\"", row_.offset) == std::string::npos;
}

bool Table::advance() {
  do {
    // A comment is skipped unread: it may hold a lone quote.
    while (row_.offset < text_.size() && text_.compare(row_.offset, 2, "# ") == 0) {
      row_.offset = std::min(text_.find('\n', row_.offset), text_.size()) + 1;
      ++row_.next_line;
    }
    if (!read_row(row_)) return false;
    // A sheet's cells cannot slip into another column, so those beside the table are only remarks.
    if (is_workbook_) row_.cells.resize(width_);
  } while (is_skipped());

  while (row_.cells.size() > width_ && row_.cells.back().empty()) row_.cells.pop_back();
  if (row_.cells.size() < width_) row_.cells.resize(width_);
  return true;
}

void Table::check_width() const {
  if (row_.cells.size() > width_) {
    fail(fmt::format("the row has {} fields, and the table {} columns", row_.cells.size(), width_),
         "Put text that holds the separator in quotes, and use decimal points between commas.");
  }
}

bool Table::next() {
  if (!advance()) return false;
  check_width();
  return true;
}

bool Table::is_missing(std::size_t column) const { return says_missing(row_.cells.at(column)); }

const std::string& Table::text(std::size_t column) const {
  const std::string& cell = row_.cells.at(column);
  if (cell.empty()) fail(describe(column) + " is empty", "Fill it in, or remove the row.");
  return cell;
}

std::string Table::describe(std::size_t column) const {
  return header_.empty() ? fmt::format("column {}", column + 1) : header_.at(column);
}

std::string Table::place() const {
  return fmt::format("{}: {} {}", name_, is_workbook_ ? "row" : "line", row_.line);
}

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
