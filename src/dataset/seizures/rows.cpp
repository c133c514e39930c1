#include "dataset/seizures/rows.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "dataset/seizures/columns.hpp"
#include "dataset/seizures/kind_columns.hpp"
#include "dataset/seizures/time_columns.hpp"
#include "dataset/seizures/words.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {
namespace {

/// Whether the column's numbers stay much nearer to the onsets than those are to each other.
bool follows(const Column& column, const Column& onsets) {
  double farthest = 0;
  std::vector<double> seen;
  for (std::size_t row = 0; row < column.cells.size(); ++row) {
    const auto number = column.cells[row].number;
    const auto onset = onsets.cells[row].number;
    if (!number || !onset) continue;
    farthest = std::max(farthest, std::abs(*number - *onset));
    seen.push_back(*onset);
  }
  return !seen.empty() && 4 * farthest < std::ranges::max(seen) - std::ranges::min(seen);
}

Error without_onsets(const Grid& grid, const std::string& file) {
  std::vector<std::string> headers;
  std::vector<std::string> timed;
  for (const Column& column : grid.columns) {
    headers.push_back(quote(column.header));
    if (column.role.empty() && (column.has_times() || column.form == Form::number))
      timed.push_back(column.header);
  }
  return {file, fmt::format("none of the columns {} is known to hold the onsets", join(headers)),
          fmt::format("Call it \"onset\", or name it, as in {}. Times are in seconds, not samples.",
                      table_setting("onset", timed.empty() ? "Its header" : timed.front()))};
}

/// A sheet whose columns have their roles.
class SheetReader {
 public:
  SheetReader(Grid grid, const std::string& file, const SeizureTableOptions& options,
              const DataNames& data, TableUse use)
      : grid_(std::move(grid)) {
    for (const std::string& header : options.ignore) {
      // One config may serve several tables, of which only some have the column.
      for (Column& column : grid_.columns) {
        if (plain_column_name(column.header) == plain_column_name(header))
          column.role = "none, as the config says";
      }
    }
    const NamedTimes named{named_column(grid_, "onset", options.onset),
                           named_column(grid_, "end", options.end),
                           named_column(grid_, "duration", options.duration),
                           named_column(grid_, "date", options.date)};
    Column* kinds = named_column(grid_, "event_type", options.type);
    Column* files = named_column(grid_, "file", options.file);
    Column* subjects = named_column(grid_, "subject", options.subject);
    for (Column* column : {named.onset, named.end, named.duration, named.date, kinds, files}) {
      if (column != nullptr) column->role = "named";
    }
    subjects_ =
        take(subjects != nullptr ? subjects : find_subject_column(grid_, data), "the subject");
    files_ = take(files != nullptr ? files : find_file_column(grid_, data), "the recording");
    times_ = find_time_columns(grid_, named, use == TableUse::diary);
    if (times_.onsets.empty() && times_.date.empty()) return;
    if (use == TableUse::diary)
      counts_ = take(find_count_column(grid_, subjects_), "the number of seizures");

    for (Column& column : grid_.columns) {
      if (column.role.empty() && column.hint.topic == Topic::event &&
          !has_any(words_of(column.header), " type label ") && is_counter(column, subjects_))
        column.role = "none: it numbers the rows";
    }
    kinds_.emplace(grid_, kinds, options.types);
    describe_columns(file, named);
  }
  SheetReader(const SheetReader&) = delete;
  SheetReader& operator=(const SheetReader&) = delete;

  void read(const std::string& file, SheetRows& sheet) const {
    if (!kinds_) {
      sheet.objection = without_onsets(grid_, file);
      return;
    }
    sheet.notes = kinds_->notes();
    if (times_.is_by_values && !times_.onsets.empty())
      sheet.notes.push_back(quote(times_.onsets.front().main().header) +
                            " is taken for the onset, as no other column fits");
    std::size_t without_times = 0;
    for (std::size_t r = 0; r < grid_.places.size(); ++r) {
      ListedRow row{.event = {.place = grid_.places[r]},
                    .date_order = grid_.date_order,
                    .fault = grid_.faults[r],
                    .reading = reading_};
      read_cells(r, row);
      try {
        kinds_->read(r, row.event);
      } catch (const Error& error) {
        row.fault = error;
      }
      const bool has_other_time = std::ranges::any_of(row.others, [](const Stated& other) {
        return other.column->may_be_onset && !other.column->hint.is_foreign &&
               !other.column->hint.is_of_file &&
               (other.column->follows_onsets || (other.written && other.written->time_s));
      });
      if (row.onsets.empty() && row.ends.empty() && !row.duration && !row.date && !has_other_time) {
        ++without_times;
        continue;
      }
      sheet.rows.push_back(std::move(row));
    }
    if (without_times > 0)
      sheet.notes.push_back(
          fmt::format("{} rows have no time, and are no seizures", without_times));
    for (const auto& [times, which] : {std::pair(&times_.onsets, "onset is the earliest"),
                                       std::pair(&times_.ends, "end is the latest")}) {
      std::vector<std::string> headers;
      for (const TimeColumn& time : *times) headers.push_back(quote(time.main().header));
      if (headers.size() > 1)
        sheet.notes.push_back(fmt::format("each {} of {}", which, join(headers, " and ")));
    }
  }

  /// Null if the rows name no subjects.
  [[nodiscard]] const Column* subjects() const { return subjects_; }

 private:
  static const Column* take(Column* column, const char* role) {
    if (column != nullptr) column->role = role;
    return column;
  }

  void describe_columns(const std::string& file, const NamedTimes& named) {
    TableReading reading{file};
    // A seizure that has only a date has no use for an end.
    const bool has_ends = !times_.ends.empty() || times_.duration || times_.onsets.empty();
    for (const Column& column : grid_.columns) {
      facts_.push_back(std::make_shared<const ColumnFacts>(
          ColumnFacts{column.header, column.hint, is_counter(column, subjects_),
                      !times_.onsets.empty() && follows(column, times_.onsets.front().main()),
                      named.onset == nullptr, !has_ends}));
      if (column.form != Form::blank || !column.role.empty())
        reading.columns.emplace_back(column.header, column.role.empty() ? "none" : column.role);
    }
    reading_ = std::make_shared<const TableReading>(std::move(reading));
  }

  [[nodiscard]] std::optional<Stated> stated(Cell cell, const Column& column) const {
    if (cell.text.empty()) return std::nullopt;
    return Stated{std::move(cell), facts_of(column)};
  }

  [[nodiscard]] std::shared_ptr<const ColumnFacts> facts_of(const Column& column) const {
    return facts_[&column - grid_.columns.data()];
  }

  void read_cells(std::size_t r, ListedRow& row) const {
    if (subjects_ != nullptr) row.subject = subjects_->cells[r].text;
    if (files_ != nullptr) row.file = files_->cells[r].text;
    if (counts_ != nullptr) row.count = {counts_->cells[r], facts_of(*counts_)};
    // A word such as "unknown" stands where nobody saw the end.
    const auto of_end = [&](const TimeColumn& time) {
      Cell cell = time.at(r);
      const bool is_word =
          cell.text.find_first_of("0123456789") == std::string::npos &&
          has_any(words_of(cell.text), " unknown unclear none not missing ongoing ");
      return stated(is_word ? Cell() : std::move(cell), time.main());
    };
    for (const TimeColumn& time : times_.onsets) {
      const auto onset = times_.onsets.size() > 1 ? of_end(time) : stated(time.at(r), time.main());
      // A patient without seizures may have a row that says so.
      if (onset && (onset->form() != Form::text ||
                    !(to_lower(onset->text) == "none" || read_kind(onset->text).denies)))
        row.onsets.push_back(*onset);
    }
    for (const TimeColumn& time : times_.ends) {
      if (const auto end = of_end(time)) row.ends.push_back(*end);
    }
    if (times_.duration) row.duration = of_end(*times_.duration);
    if (!times_.date.empty()) row.date = stated(times_.date_at(r), *times_.date.front());
    if (times_.end_date != nullptr)
      row.end_date = stated(times_.end_date->cells[r], *times_.end_date);
    for (const Column& column : grid_.columns) {
      if (!column.role.empty()) continue;
      if (const auto other = stated(column.cells[r], column)) row.others.push_back(*other);
    }
    const bool lacks_date = !times_.date.empty() && !row.date && !row.onsets.empty() &&
                            row.onsets.front().form() == Form::clock;
    const bool lacks_file = files_ != nullptr && row.file.empty() && !row.date &&
                            !row.onsets.empty() && row.onsets.front().form() != Form::date_and_time;
    if (!row.fault && (lacks_date || lacks_file || (subjects_ != nullptr && row.subject.empty()))) {
      const Column& empty = lacks_date ? *times_.date.front() : lacks_file ? *files_ : *subjects_;
      row.fault =
          Error(row.event.place, empty.header + " is empty", "Fill it in, or remove the row.");
    }
  }

  Grid grid_;
  const Column* subjects_ = nullptr;
  const Column* files_ = nullptr;
  const Column* counts_ = nullptr;
  TimeColumns times_;
  std::optional<RowKinds> kinds_;
  std::vector<std::shared_ptr<const ColumnFacts>> facts_;
  std::shared_ptr<const TableReading> reading_;
};

}  // namespace

std::string Stated::shown() const { return fmt::format("{} {}", column->header, quote(text)); }

SheetRows read_sheet(const Sheet& sheet, const std::string& file,
                     const SeizureTableOptions& options, const DataNames& data, TableUse use) {
  SheetRows rows{sheet.name};
  const std::string place = sheet.name.empty() ? file : file + ": sheet " + quote(sheet.name);
  auto grid = open_grid(sheet, file, options);
  if (grid) {
    const SheetReader reader(std::move(*grid), place, options, data, use);
    reader.read(place, rows);
    // A row of nobody's could be anybody's, so it stops the whole table.
    for (const ListedRow& row : rows.rows) {
      if (reader.subjects() != nullptr && row.subject.empty() && row.fault) throw Error(*row.fault);
    }
    return rows;
  }
  // EPILEPSIAE's list for a patient without seizures has only comments.
  const bool has_only_comments = std::ranges::all_of(
      split(sheet.text, '\n'),
      [](std::string_view line) { return trim(line).empty() || line.starts_with('#'); });
  if (trim(sheet.text).empty()) {
    rows.objection = Error(place, "it is empty", "Save the table again.");
  } else if (!has_only_comments) {
    rows.objection = Error(place, "it holds no table",
                           "Give each seizure a row, below a header such as onset,end.");
  }
  return rows;
}

}  // namespace prodrome
