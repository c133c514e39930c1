#include "dataset/seizures/row_times.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "prodrome/core/text.hpp"

namespace prodrome {
namespace {

using Doubt = SeizureTable::Doubt;

bool is_blank(const Table& table, std::size_t column) {
  return table.is_missing(column) || table.text(column) == "-" || table.text(column) == "?";
}

/// A cell of a column of onsets or ends: a number of seconds, or else what `written` says.
struct Cell {
  std::size_t column = 0;
  double seconds = 0;
  std::optional<WrittenTime> written;

  [[nodiscard]] bool is_clock() const { return written && !written->has_date(); }
};

[[noreturn]] void refuse(const Table& table, std::size_t column, std::string_view fault,
                         const std::string& remedy) {
  table.fail(fmt::format("{} {} {}", table.header()[column], quote(table.text(column)), fault),
             remedy);
}

Cell read_cell(const Table& table, const TimeColumn& column) {
  const std::size_t c = column.index;
  if (table.parse(c)) return {c, table.time(c).seconds * column.unit_s};
  auto written = parse_written_time(table.text(c));
  if (!written || !written->time_s) {
    // "10.02.30" and "10h02" are times of day in much of Europe.
    std::string text = table.text(c);
    std::ranges::replace_if(
        text, [](char mark) { return mark == '.' || mark == 'h'; }, ':');
    if (const auto clock = parse_written_time(text); clock && !clock->has_date()) written = clock;
  }
  if (!written) return {c, table.time(c).seconds};
  if (!written->time_s) {
    refuse(table, c, "has no time of day",
           "Add it, or name the column that has it in dataset.seizure_table.");
  }
  if (column.in_minutes_and_seconds && !written->has_date())
    return {c, *written->time_s / (written->has_seconds ? 1 : 60)};
  return {c, *written->time_s, written};
}

std::vector<Cell> read_cells(const Table& table, const std::vector<TimeColumn>& columns) {
  std::vector<Cell> cells;
  for (const TimeColumn& column : columns) {
    if (!is_blank(table, column.index)) cells.push_back(read_cell(table, column));
  }
  return cells;
}

double read_duration(const Table& table, const TimeColumn& column) {
  const std::string text = to_lower(table.text(column.index));
  for (const auto& [ending, unit_s] :
       {std::pair<std::string_view, double>{"s", 1}, {"sec", 1}, {"seconds", 1}, {"min", 60}}) {
    if (!text.ends_with(ending)) continue;
    const auto number = parse_number(trim(text.substr(0, text.size() - ending.size())));
    if (number && std::abs(*number) < kSecondsPerDay) return *number * unit_s;
  }
  const Cell cell = read_cell(table, column);
  if (cell.written && (cell.written->has_date() || !cell.written->has_seconds)) {
    refuse(table, column.index, cell.is_clock() ? "is ambiguous" : "is a date",
           "Give seconds or h:mm:ss, or add (mm:ss) to the header.");
  }
  return cell.seconds;
}

/// A row's cells, which can be read in more than one way.
struct Cells {
  std::vector<Cell> onsets;
  std::vector<Cell> ends;
  std::optional<double> duration_s;
  /// The date of its times of day.
  std::optional<WrittenTime> date;

  template <class Test>
  [[nodiscard]] bool any(Test test) const {
    return std::ranges::any_of(onsets, test) || std::ranges::any_of(ends, test);
  }

  /// The earliest onset and the latest end. A time of day is on the day that brings it nearest to
  /// the first onset, so that a seizure may cross midnight.
  [[nodiscard]] std::pair<TimeCell, TimeCell> span(DateOrder order, bool times_of_day) const {
    std::optional<double> anchor_s;
    const auto value = [&](const Cell& cell) -> TimeCell {
      if (!cell.written || (cell.is_clock() && !times_of_day)) return {cell.seconds};
      const std::optional<WrittenTime>& day = cell.is_clock() ? date : cell.written;
      double time_s = cell.seconds + (day ? day->midnight_s(order) : 0);
      if (cell.is_clock() && anchor_s)
        time_s -= kSecondsPerDay * std::round((time_s - *anchor_s) / kSecondsPerDay);
      anchor_s = anchor_s.value_or(time_s);
      return {time_s, day.has_value(), cell.written->utc_offset_s};
    };
    TimeCell onset = value(onsets.front());
    for (const Cell& cell : onsets) onset.seconds = std::min(onset.seconds, value(cell).seconds);
    TimeCell end = ends.empty() ? TimeCell{onset.seconds + duration_s.value_or(0), onset.is_date,
                                           onset.utc_offset_s}
                                : value(ends.front());
    for (const Cell& cell : ends) end.seconds = std::max(end.seconds, value(cell).seconds);
    return {onset, end};
  }
};

/// A spreadsheet that has lost its formats shows a time of day as the share of a day.
void restore_times_of_day(Cells& cells) {
  if (cells.any([](const Cell& c) { return c.written || c.seconds < 0 || c.seconds >= 1; }) ||
      cells.onsets.front().seconds == 0) {
    return;
  }
  for (std::vector<Cell>* list : {&cells.onsets, &cells.ends}) {
    for (Cell& cell : *list) {
      cell.seconds = std::round(cell.seconds * kSecondsPerDay * 1e3) / 1e3;
      cell.written = WrittenTime{.time_s = cell.seconds, .has_seconds = true};
    }
  }
}

/// A seizure lasts less than an hour, and more than the 0.04 s that an hour is as a share of a day.
double from_share_of_day(double length) {
  return length < 0.04 ? std::round(length * kSecondsPerDay * 1e3) / 1e3 : length;
}

void read_dated(const Table& table, const Cells& cells, DateOrder order, SeizureTable::Row& row) {
  if (cells.any([](const Cell& c) { return !c.written; })) {
    table.fail("only one of onset and end is a date", "Write both in the same way.");
  }
  if (order == DateOrder::unknown) order = table.date_order();
  std::tie(row.onset, row.end) = cells.span(order, true);
  if (order != DateOrder::unknown) return;
  std::tie(row.other_onset, row.other_end) = cells.span(DateOrder::month_first, true);
  if (row.other_onset.seconds != row.onset.seconds || row.other_end.seconds != row.end.seconds)
    row.doubt = Doubt::date_order;
}

void read_undated(const Table& table, const Cells& cells, ListedTimes times,
                  SeizureTable::Row& row) {
  std::tie(row.onset, row.end) = cells.span(DateOrder::unknown, false);
  const bool all_clocks = !cells.any([](const Cell& c) { return !c.written; });
  const bool is_certain =
      all_clocks && (times == ListedTimes::time_of_day ||
                     cells.any([](const Cell& c) { return c.written->has_am_or_pm; }));
  for (const std::vector<Cell>* list : {&cells.onsets, &cells.ends}) {
    for (const Cell& cell : *list) {
      if (is_certain || !cell.written || cell.written->has_seconds) continue;
      refuse(table, cell.column, "is ambiguous",
             R"(Write h:mm:ss, add a date column, or set dataset.seizure_table.times to )"
             R"("time_of_day".)");
    }
  }
  if (is_certain || (all_clocks && times == ListedTimes::undecided)) {
    std::tie(row.other_onset, row.other_end) = cells.span(DateOrder::unknown, true);
    row.doubt = is_certain ? Doubt::day : Doubt::time_of_day;
    return;
  }
  const auto onset_s = from_serial_date(row.onset.seconds);
  const auto end_s = from_serial_date(row.end.seconds);
  if (!onset_s || !end_s || row.onset.seconds == std::floor(row.onset.seconds)) return;
  row.doubt = Doubt::serial_date;
  row.other_onset = {*onset_s, true};
  row.other_end = {
      cells.ends.empty() ? *onset_s + from_share_of_day(cells.duration_s.value_or(0)) : *end_s,
      true};
}

}  // namespace

bool has_no_times(const Table& table, const SeizureColumns& columns) {
  const auto blank = [&](const TimeColumn& column) { return is_blank(table, column.index); };
  return std::ranges::all_of(columns.onsets, blank) && std::ranges::all_of(columns.ends, blank) &&
         (!columns.duration || blank(*columns.duration)) &&
         (!columns.date || is_blank(table, *columns.date));
}

RowFacts read_row_times(const Table& table, const SeizureColumns& columns,
                        const SeizureTableOptions& options, SeizureTable::Row& row) {
  Cells cells{read_cells(table, columns.onsets), read_cells(table, columns.ends)};
  if (cells.onsets.empty()) {
    table.fail(table.header()[columns.onsets.front().index] + " is missing",
               "Fill it in, or remove the row.");
  }
  if (cells.ends.empty() && columns.duration && !is_blank(table, columns.duration->index))
    cells.duration_s = read_duration(table, *columns.duration);
  RowFacts facts{!cells.ends.empty() || cells.duration_s.has_value()};

  const bool has_dates = columns.date && options.times != ListedTimes::elapsed;
  if (has_dates) restore_times_of_day(cells);
  for (const std::vector<Cell>* list : {&cells.onsets, &cells.ends}) {
    for (const Cell& cell : *list) {
      if (!cells.date && cell.written && cell.written->has_date()) cells.date = cell.written;
    }
  }
  if (has_dates && cells.onsets.front().is_clock()) {
    cells.date = table.date(*columns.date);
    if (cells.duration_s) cells.duration_s = from_share_of_day(*cells.duration_s);
  }
  facts.uses_date = cells.date.has_value();
  if (cells.date) {
    read_dated(table, cells, options.date_order, row);
  } else {
    read_undated(table, cells, options.times, row);
  }
  return facts;
}

}  // namespace prodrome
