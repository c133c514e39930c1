#include "pipeline/store/context/table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>

#include "formats/tables/span_columns.hpp"
#include "pipeline/job/cohort.hpp"
#include "pipeline/store/context/states.hpp"
#include "prodrome/core/names.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/dataset/seizure_table.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

using Column = std::optional<std::size_t>;

bool names_remarks(const std::string& header) {
  static const ColumnNames names = {"",      "remark",  "remarks", "note",
                                    "notes", "comment", "comments"};
  return std::ranges::count(names, plain_column_name(header)) > 0;
}

/// What each column of one table is for.
struct Roles {
  explicit Roles(const Table& table)
      : times(table, period_names()),
        subject(table.find(subject_column_names())),
        recording(table.find({"file", "filename", "recording"})) {
    // A duration beside an end says nothing more.
    const std::array known = {times.start, times.end, table.find(period_names().duration),
                              times.date,  subject,   recording};
    for (std::size_t c = 0; c < table.width(); ++c) {
      if (std::ranges::count(known, Column(c)) > 0) continue;
      const std::string& name = table.header()[c];
      // These are the row numbers that pandas and R write.
      const bool is_index = c == 0 && (name.empty() || name == "index" || name == "Unnamed: 0");
      if (!is_index) (names_remarks(name) ? remarks : values).push_back(c);
    }
  }

  SpanColumns times;
  Column subject;
  Column recording;
  std::vector<std::size_t> values;
  std::vector<std::size_t> remarks;
};

/// The position in `all` of each of the table's columns of values. It adds those that are new.
std::vector<std::size_t> merge_columns(const Table& table, const Roles& roles,
                                       std::vector<ColumnValues>& all) {
  if (roles.values.empty()) {
    throw Error("it has no column of context",
                "Add a named column, such as `sleep`, that gives each row's state or value.");
  }
  std::vector<std::size_t> positions;
  positions.reserve(roles.values.size());
  for (const std::size_t c : roles.values) {
    const std::string& name = table.header()[c];
    const auto known = std::ranges::find(
        all, fold_name(name), [](const ColumnValues& column) { return fold_name(column.name()); });
    const auto position = static_cast<std::size_t>(known - all.begin());
    if (std::ranges::count(positions, position) > 0)
      throw Error(fmt::format("two columns are named {}", quote(name)), "Rename or remove one.");
    if (position == kMostContextColumns) {
      throw Error(fmt::format("the context has more than {} columns", kMostContextColumns),
                  "Keep those that could explain a result.");
    }
    if (position == all.size()) all.emplace_back(name);
    positions.push_back(position);
  }
  return positions;
}

ContextTable read_table(const fs::path& path, std::vector<ColumnValues>& columns,
                        std::vector<std::string>& warnings) {
  Table table = open_period_table(path);
  const Roles roles(table);
  const std::vector<std::size_t> positions =
      at_place(path.string(), [&] { return merge_columns(table, roles, columns); });
  const std::size_t start = roles.times.start.value();
  ContextTable read{path, OneClock(table, start, roles.subject)};
  SubjectSpelling spelling;
  std::map<std::string, std::size_t> subjects;
  std::map<std::string, std::uint32_t> recordings = {{"", 0}};
  bool has_value = false;
  bool has_remark = false;
  for (std::uint32_t number = 0; table.next(); ++number) {
    const std::string name = roles.subject ? spelling.of(table.text(*roles.subject)) : "";
    const auto [entry, is_new] = subjects.try_emplace(name, subjects.size());
    if (is_new) read.subjects.push_back({name});
    ListedContext& listed = read.subjects[entry->second];
    listed.cells.resize(columns.size());
    for (std::size_t i = 0; i < positions.size(); ++i) {
      if (table.is_missing(roles.values[i])) continue;
      ContextCell cell = columns[positions[i]].add(table, roles.values[i]);
      cell.row = static_cast<std::uint32_t>(listed.rows.size());
      listed.cells[positions[i]].push_back(cell);
      has_value = true;
    }
    for (const std::size_t c : roles.remarks) has_remark = has_remark || !table.is_missing(c);

    const auto [start_s, end_s] = roles.times.read(table, read.clock, "row");
    read.may_be_times_of_day =
        read.may_be_times_of_day && start_s < kSecondsPerDay && !table.parse(start);
    const std::string file = roles.recording ? table.cell(*roles.recording) : "";
    const auto [recording, is_new_file] =
        recordings.try_emplace(file, static_cast<std::uint32_t>(recordings.size()));
    if (is_new_file) read.recordings.push_back(file);
    listed.rows.push_back({{start_s, end_s}, number, recording->second});
  }
  if (!has_value) throw Error(path.string(), "it holds no value of context", "Check the file.");

  const auto warn = [&](const char* text) { warnings.push_back(path.string() + ": " + text); };
  if (has_remark) warn("columns of remarks, and columns without a name, are not used");
  if (roles.times.date && !read.clock.has_dates())
    warn("the times are read as seconds on the timeline, and the column of dates is not used");
  if (read.clock.counts_days()) warn("the times count days, and are read as dates");
  return read;
}

}  // namespace

std::string ContextTable::place_of(const ContextRow& row) const {
  Table table = open_period_table(path);
  for (std::uint32_t number = 0; number <= row.number; ++number) table.advance();
  return table.place();
}

ContextTables read_context_tables(const std::vector<fs::path>& files) {
  ContextTables read;
  std::vector<ColumnValues> columns;
  read.tables.reserve(files.size());
  for (const fs::path& file : files)
    read.tables.push_back(read_table(file, columns, read.warnings));
  read.columns.reserve(columns.size());
  for (ColumnValues& column : columns) read.columns.push_back(column.finish(read.warnings));
  for (ContextTable& table : read.tables) {
    for (ListedContext& listed : table.subjects) {
      listed.cells.resize(columns.size());
      for (std::size_t c = 0; c < columns.size(); ++c) {
        for (ContextCell& cell : listed.cells[c]) columns[c].settle(cell);
      }
    }
  }
  return read;
}

}  // namespace prodrome
