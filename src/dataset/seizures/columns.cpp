#include "dataset/seizures/columns.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "formats/number_text.hpp"
#include "prodrome/core/names.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {
namespace {

bool same_header(const std::string& a, const std::string& b) {
  return fold_name(a) == fold_name(b) || plain_column_name(a) == plain_column_name(b);
}

bool is_value(const std::string& cell) {
  return parse_local_number(cell, '.') || parse_local_number(cell, ',') || parse_written_time(cell);
}

/// The number of roles that a line's cells suggest, if one of them is that of a time.
int count_roles(const std::vector<std::string>& cells, const SeizureTableOptions& options) {
  // A line of thousands of cells is no seizure table's header, and would take long to judge.
  constexpr std::size_t kMostCells = 1000;
  std::set<Topic> topics;
  for (std::size_t c = 0; c < std::min(cells.size(), kMostCells); ++c) {
    if (cells[c].empty()) continue;
    if (is_value(cells[c])) return cells.front().starts_with('#') ? 0 : -1;
    const Hint hint = read_header(cells[c]);
    const bool is_named = !options.onset.empty() && same_header(cells[c], options.onset);
    if (is_named || (hint.is_of_seizure() && hint.topic == Topic::time)) {
      topics.insert(hint.says_date && !is_named ? Topic::day : Topic::onset);
    } else if (hint.is_exact && hint.topic != Topic::none && hint.topic != Topic::is_seizure) {
      topics.insert(hint.topic);
    }
  }
  const bool has_time = topics.contains(Topic::onset) || topics.contains(Topic::day);
  return has_time ? static_cast<int>(topics.size()) : 0;
}

/// For a header in unknown words: the fullest line of text above the data.
int count_texts(const std::vector<std::string>& cells) {
  if (cells.front().starts_with('#')) return 0;
  if (std::ranges::any_of(cells, is_value)) return -1;
  return static_cast<int>(cells.size() - std::ranges::count(cells, ""));
}

/// How many of the column's cells pass a test. Each distinct text is tested once.
template <class Test>
std::size_t count_cells(const Column& column, Test test) {
  std::map<std::string, bool> known;
  return std::ranges::count_if(column.cells, [&](const Cell& cell) {
    const auto [entry, is_new] = known.try_emplace(cell.text);
    if (is_new) entry->second = !cell.text.empty() && test(cell.text);
    return entry->second;
  });
}

/// Whether a header speaks of recordings, whose names may look like those of subjects.
bool is_of_recordings(const Column& column) {
  const Topic topic = column.hint.topic;
  return topic == Topic::file || topic == Topic::part || topic == Topic::day;
}

/// The column with the most cells that `is_name` accepts. A bare number is a name only under a
/// header with the `topic`, which also decides where no column has any.
template <class Test>
Column* find_names(Grid& grid, Topic topic, Test is_name) {
  Column* best = nullptr;
  std::pair<std::size_t, bool> most;
  for (Column& column : grid.columns) {
    if (!column.role.empty() || column.form == Form::blank) continue;
    const bool says_so = column.hint.topic == topic;
    // One note that happens to be a name does not make a column of names.
    if (!says_so && (column.hint.topic == Topic::notes || column.has_times())) continue;
    if (topic == Topic::subject && is_of_recordings(column)) continue;
    const std::pair found(count_cells(column,
                                      [&](const std::string& text) {
                                        return (says_so || !parse_number(text)) && is_name(text);
                                      }),
                          says_so);
    if (found > most) std::tie(best, most) = std::pair(&column, found);
  }
  return best;
}

std::string shape_of(std::string name) {
  std::ranges::replace_if(
      name, [](char c) { return c >= '0' && c <= '9'; }, '0');
  return fold_name(name);
}

}  // namespace

std::optional<Grid> open_grid(const Sheet& sheet, const std::string& file,
                              const SeizureTableOptions& options) {
  auto table = Table::open_ranked(sheet, file,
                                  [&](const auto& cells) { return count_roles(cells, options); });
  if (!table || table->header().empty()) table = Table::open_ranked(sheet, file, count_texts);
  return table ? std::optional(read_grid(std::move(*table))) : std::nullopt;
}

bool lists_seizures(const Sheet& sheet) {
  const SeizureTableOptions options;
  const auto table =
      Table::open_ranked(sheet, "", [&](const auto& cells) { return count_roles(cells, options); });
  if (!table) return false;
  bool has_date = false;
  bool all_are_known = true;
  for (const std::string& header : table->header()) {
    if (header.empty()) continue;
    const Hint hint = read_header(header);
    if (!hint.is_foreign && (hint.says_onset || hint.says_seizure)) return true;
    has_date = has_date || hint.says_date || hint.topic == Topic::day;
    all_are_known =
        all_are_known && (hint.may_count || (hint.is_exact && hint.topic != Topic::none));
  }
  return has_date && all_are_known;
}

Column* named_column(Grid& grid, const char* key, const std::string& header) {
  if (header.empty()) return nullptr;
  auto found = std::ranges::find(grid.columns, header, &Column::header);
  if (found == grid.columns.end()) {
    found = std::ranges::find_if(grid.columns,
                                 [&](const Column& c) { return same_header(c.header, header); });
  }
  if (found != grid.columns.end()) return &*found;
  std::vector<std::string> headers;
  headers.reserve(grid.columns.size());
  for (const Column& column : grid.columns) headers.push_back(column.header);
  throw UsageError(fmt::format("dataset.seizure_table.{}", key),
                   fmt::format("the seizure table has no column {}", quote(header)),
                   suggest(header, headers));
}

Column* find_subject_column(Grid& grid, const DataNames& data) {
  std::set<std::string> keys;
  std::set<std::string> shapes;
  for (const SubjectNames& names : data) {
    keys.insert({file_key(names.subject), file_key("sub-" + names.subject)});
    if (!parse_number(names.subject)) shapes.insert(shape_of(names.subject));
  }
  const auto is_subject = [&](const std::string& text) {
    return keys.contains(parse_integer(text) ? file_key(text) : fold_name(text));
  };
  if (Column* column = find_names(grid, Topic::subject, is_subject)) return column;
  // A list of other patients alone must not pass for that of the one in the data.
  for (Column& column : grid.columns) {
    const auto is_alike = [&](const std::string& text) { return shapes.contains(shape_of(text)); };
    if (column.role.empty() && !is_of_recordings(column) && column.form == Form::text &&
        count_cells(column, is_alike) == column.cells.size())
      return &column;
  }
  return nullptr;
}

Column* find_file_column(Grid& grid, const DataNames& data) {
  std::set<std::string> keys;
  for (const SubjectNames& names : data) {
    for (const std::string& recording : names.recordings) keys.insert(file_key(recording));
  }
  return find_names(grid, Topic::file, [&](const std::string& text) {
    const std::string key = file_key(text);
    // A side, a grade or a type may be a single letter, as a recording's name may.
    return (keys.contains(key) && (key.size() > 1 || parse_number(key))) ||
           to_lower(text).ends_with(".edf") || to_lower(text).ends_with(".bdf");
  });
}

bool is_counter(const Column& column, const Column* subjects) {
  if (column.form != Form::number) return false;
  std::map<std::string, std::set<double>> by_subject;
  std::set<double> all;
  std::size_t filled = 0;
  bool repeats = false;
  for (std::size_t row = 0; row < column.cells.size(); ++row) {
    const auto number = column.cells[row].number;
    if (!number) continue;
    if (*number != std::floor(*number)) return false;
    ++filled;
    all.insert(*number);
    repeats =
        !by_subject[subjects != nullptr ? subjects->cells[row].text : ""].insert(*number).second ||
        repeats;
  }
  const auto is_run = [](const std::set<double>& numbers) {
    return *numbers.rbegin() - *numbers.begin() + 1 == static_cast<double>(numbers.size());
  };
  if (repeats || all.empty()) return false;
  return (filled > 1 && all.size() == filled && is_run(all)) ||
         std::ranges::all_of(by_subject, [&](const auto& own) {
           return is_run(own.second) && *own.second.begin() <= 1;
         });
}

}  // namespace prodrome
