// Reading a seizure table's sheets into rows.

#include <fmt/core.h>

#include <algorithm>

#include "dataset/seizures/marks.hpp"
#include "dataset/seizures/row_times.hpp"
#include "prodrome/core/names.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {
namespace {

using Row = SeizureTable::Row;

std::string some_of(const std::set<std::string>& values) {
  constexpr std::size_t kShown = 5;
  std::vector<std::string> shown;
  for (const std::string& value : values) {
    shown.push_back(shown.size() < kShown ? quote(value) : "and others");
    if (shown.size() > kShown) break;
  }
  return join(shown);
}

std::string text_or_none(const Table& table, std::optional<std::size_t> column) {
  return !column || table.is_missing(*column) ? "" : table.text(*column);
}

/// Tells seizures from other events by a column of types.
class TypeFilter {
 public:
  TypeFilter(Table table, std::optional<std::size_t> column, const SeizureTableOptions& options)
      : column_(column), listed_(options.types) {
    if (!column) return;
    header_ = table.header()[*column];
    const std::string name = plain_column_name(header_);
    is_flag_ = name == "label" || name == "is_seizure";
    describes_seizures_ = name == "seizure_type";
    lists_events_ = !describes_seizures_ && name != "type" && name != "category";
    while (table.advance()) {
      const EventType type = type_of(text_or_none(table, column));
      if (type == EventType::seizure && !describes_seizures_) drops_unknown_ = true;
    }
  }

  /// The type of the table's present row: `other` if it is to be left out.
  EventType of(const Table& table) {
    if (!column_) return EventType::seizure;
    const std::string value = text_or_none(table, column_);
    EventType type = type_of(value);
    if (type == EventType::unknown && drops_unknown_) type = EventType::other;
    if (type == EventType::other) dropped_.insert(value);
    if (type == EventType::unknown && lists_events_) unknown_.insert(value);
    return type;
  }

  void add_notes(std::vector<std::string>& notes) const {
    constexpr const char* kKey = "dataset.seizure_table.seizure_types can list the values that are";
    if (!dropped_.empty() && listed_.empty()) {
      notes.push_back(fmt::format("rows whose {} is {} are no seizures; {}", quote(header_),
                                  some_of(dropped_), kKey));
    }
    if (!unknown_.empty()) {
      notes.push_back(fmt::format("rows whose {} is {} count as seizures; {}", quote(header_),
                                  some_of(unknown_), kKey));
    }
  }

 private:
  [[nodiscard]] EventType type_of(const std::string& value) const {
    const std::string folded = fold_name(value);
    if (!listed_.empty()) {
      const auto is_it = [&](const std::string& other) { return fold_name(other) == folded; };
      return std::ranges::any_of(listed_, is_it) ? EventType::seizure : EventType::other;
    }
    if (is_flag_ && (folded == "0" || folded == "no" || folded == "false")) return EventType::other;
    return read_event_type(value);
  }

  std::optional<std::size_t> column_;
  std::vector<std::string> listed_;
  std::string header_;
  bool is_flag_ = false;
  bool describes_seizures_ = false;
  bool lists_events_ = false;
  bool drops_unknown_ = false;
  std::set<std::string> dropped_;
  std::set<std::string> unknown_;
};

struct SheetRows {
  std::string name;
  std::vector<Row> rows;
  std::vector<std::string> notes;
  std::map<std::string, std::set<std::string>> ignored;
};

/// Gives the end that a row marks to the last seizure of its subject and file.
void close_last(const Row& end, const Table& table, std::vector<Row>& rows) {
  const auto last = std::find_if(rows.rbegin(), rows.rend(), [&](const Row& row) {
    return row.subject == end.subject && row.file == end.file;
  });
  if (last == rows.rend() || last->doubt != end.doubt || last->onset.is_date != end.onset.is_date) {
    table.fail("the row marks an end, and no row above it marks an onset in the same way",
               "Give each seizure one row, with its onset and end.");
  }
  // A clinical end may follow an electrical one, and some systems give every mark a second.
  constexpr double kBetweenEndsS = 300;
  if (last->end.seconds > last->onset.seconds + 1 &&
      end.onset.seconds > last->end.seconds + kBetweenEndsS) {
    table.fail("the row marks an end, and the seizure above it ended long before",
               "Add the row of its onset, or remove it.");
  }
  last->end = end.onset;
  last->other_end = end.other_onset;
}

SheetRows read_sheet(Table table, const std::string& name, const SeizureTableOptions& options) {
  SheetRows sheet{name};
  const SeizureColumns columns = find_seizure_columns(table, options, sheet.notes);
  TypeFilter types(table, columns.type, options);
  std::set<std::string> without_end;
  std::size_t without_times = 0;
  bool ignores_date = false;
  while (table.advance()) {
    const EventType type = types.of(table);
    if (type == EventType::other) continue;
    if (has_no_times(table, columns)) {
      ++without_times;
      continue;
    }
    // A row of nobody's could be anybody's, so it stops the whole table.
    Row row{columns.subject ? table.text(*columns.subject) : ""};
    row.place = table.place();
    try {
      table.check_width();
      const RowFacts facts = read_row_times(table, columns, options, row);
      if (columns.file)
        row.file = facts.uses_date ? text_or_none(table, columns.file) : table.text(*columns.file);
      ignores_date = ignores_date || (columns.date && !facts.uses_date);
      if (type == EventType::end_of_seizure) {
        close_last(row, table, sheet.rows);
        continue;
      }
      if (!facts.has_end) without_end.insert(row.place);
    } catch (const Error& error) {
      row.fault = error;
    }
    for (const std::size_t c : columns.subject ? std::vector<std::size_t>() : columns.ignored)
      sheet.ignored[table.header()[c]].insert(text_or_none(table, c));
    sheet.rows.push_back(std::move(row));
  }

  types.add_notes(sheet.notes);
  const auto endless = std::ranges::count_if(sheet.rows, [&](const Row& row) {
    return without_end.contains(row.place) && row.end.seconds == row.onset.seconds;
  });
  if (endless > 0) {
    sheet.notes.push_back(
        fmt::format("{} seizures have no end or duration, and are taken to end at once", endless));
  }
  if (without_times > 0)
    sheet.notes.push_back(fmt::format("{} rows have no time, and are no seizures", without_times));
  if (ignores_date && options.times != ListedTimes::elapsed) {
    sheet.notes.push_back(
        fmt::format("the column {} is ignored where a time is a number of seconds",
                    quote(table.header()[columns.date.value()])));
  }
  return sheet;
}

/// EPILEPSIAE's lists have comments, no header, and on each line an onset, an end and two sample
/// numbers. Nothing for any other text.
std::optional<std::vector<Row>> read_bare_list(std::string_view text, const std::string& name) {
  const auto dated = [](std::string_view field) -> std::optional<TimeCell> {
    const auto time = parse_written_time(field);
    if (!time || !time->has_date() || time->is_ambiguous() || !time->time_s) return std::nullopt;
    return TimeCell{time->midnight_s(DateOrder::unknown) + *time->time_s, true, time->utc_offset_s};
  };
  std::vector<Row> rows;
  bool may_have_header = false;
  bool has_comment = false;
  std::size_t number = 0;
  for (const std::string_view whole : split(text, '\n')) {
    ++number;
    const std::string_view line = trim(whole);
    if (line.empty()) continue;
    const auto fields = split(line, '\t');
    if (line.starts_with('#')) {
      has_comment = true;
      may_have_header = may_have_header || line.find_first_of("\t,;") != std::string_view::npos;
      continue;
    }
    const auto onset = dated(fields[0]);
    const auto end = fields.size() > 1 ? dated(fields[1]) : std::nullopt;
    if (rows.empty() && (!onset || fields.size() < 2 || (may_have_header && fields.size() != 4)))
      return std::nullopt;
    Row& row = rows.emplace_back();
    row.place = fmt::format("{}: line {}", name, number);
    if (onset && end) {
      std::tie(row.onset, row.end) = std::tie(*onset, *end);
    } else {
      row.fault = Error(row.place, "it does not start with an onset and an end, with a tab between",
                        "Write both as 2020-01-31 14:05:00.");
    }
  }
  return rows.empty() && !has_comment ? std::nullopt : std::optional(std::move(rows));
}

void keep_named_sheet(std::vector<Sheet>& sheets, const std::string& wanted) {
  if (wanted.empty() || sheets.front().name.empty()) return;
  std::vector<std::string> names;
  names.reserve(sheets.size());
  for (const Sheet& sheet : sheets) names.push_back(sheet.name);
  std::erase_if(sheets,
                [&](const Sheet& sheet) { return fold_name(sheet.name) != fold_name(wanted); });
  if (sheets.empty()) {
    throw UsageError("dataset.seizure_table.sheet",
                     fmt::format("the workbook shows no sheet {}", quote(wanted)),
                     suggest(wanted, names));
  }
}

/// Several sheets are one table if each has its own subjects, by a column or by its name. Otherwise
/// one of them may be an old version, or a list of something else.
void reconcile(std::vector<SheetRows>& sheets, const std::string& file) {
  std::erase_if(sheets, [](const SheetRows& sheet) { return sheet.rows.empty(); });
  if (sheets.size() < 2) return;
  const auto says_seizures = [](const SheetRows& sheet) {
    return to_lower(sheet.name).starts_with("seiz");
  };
  if (std::ranges::count_if(sheets, says_seizures) == 1) {
    std::erase_if(sheets, std::not_fn(says_seizures));
    sheets.front().notes.push_back(fmt::format("only the sheet {} is read", quote(sheets[0].name)));
    return;
  }
  std::map<std::string, std::string> sheet_of;
  for (SheetRows& sheet : sheets) {
    for (Row& row : sheet.rows) {
      if (row.subject.empty()) row.subject = sheet.name;
      const std::string& first = sheet_of.emplace(fold_name(row.subject), sheet.name).first->second;
      if (first == sheet.name) continue;
      throw Error(file,
                  fmt::format("the sheets {} and {} both list {}", quote(first), quote(sheet.name),
                              quote(row.subject)),
                  "Choose one with dataset.seizure_table.sheet, or put all rows on one sheet.");
    }
  }
}

}  // namespace

SeizureTable::SeizureTable(const std::filesystem::path& path, const SeizureTableOptions& options) {
  read(read_sheets(path), path.string(), options);
}

SeizureTable::SeizureTable(std::string text, const std::string& name,
                           const SeizureTableOptions& options) {
  read({{std::move(text)}}, name, options);
}

void SeizureTable::read(std::vector<Sheet> sheets, const std::string& name,
                        const SeizureTableOptions& options) {
  if (auto rows = read_bare_list(sheets.front().text, name)) {
    rows_ = std::move(*rows);
    return;
  }
  keep_named_sheet(sheets, options.sheet);
  std::vector<SheetRows> found;
  for (const Sheet& sheet : sheets) {
    if (auto table = open_seizure_sheet(sheet, name, options))
      found.push_back(read_sheet(std::move(*table), sheet.name, options));
  }
  if (found.empty()) {
    const std::string_view text = trim(sheets.front().text);
    if (text.empty() && sheets.size() == 1)
      throw Error(name, "the file is empty", "Save the table again.");
    throw Error(name,
                fmt::format("no line names the columns onset, end (the first is {})",
                            quote(text.substr(0, text.find('\n')))),
                "Add a header line with those names, or name the columns in dataset.seizure_table. "
                "Times are in seconds, not samples.");
  }
  if (found.size() > 1) reconcile(found, name);
  for (SheetRows& sheet : found) {
    rows_.insert(rows_.end(), sheet.rows.begin(), sheet.rows.end());
    if (found.size() == 1) ignored_ = std::move(sheet.ignored);
    for (const std::string& note : sheet.notes) {
      std::string text = "in the seizure table, " + note;
      if (std::ranges::count(notes_, text) == 0) notes_.push_back(std::move(text));
    }
  }
}

}  // namespace prodrome
