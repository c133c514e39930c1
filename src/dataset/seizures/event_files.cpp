#include "dataset/seizures/event_files.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "dataset/placement.hpp"
#include "dataset/seizures/kind_columns.hpp"
#include "prodrome/core/encoding.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {
namespace {

/// `event` counts its time from the start of the file.
void add_event(Event event, const SeizureTableOptions& options, FoundRecording& found,
               Subject& subject) {
  const Recording& recording = found.recording;
  event.kind = read_kind(event.text, options.types);
  if (event.kind.is_adjective && event.span.length_s() == 0 && options.types.empty())
    event.kind = {Kind::doubtful};
  const double onset_s = event.span.start_s;
  const double end_s = event.span.end_s;
  const double length_s = recording.whole().end_s;
  if (event.kind.is == Kind::seizure) {
    // EDF+ and BIDS both allow an event that began before the file.
    if (end_s < onset_s || onset_s < -kSecondsPerDay || onset_s > length_s)
      at_place(event.place, [&] { check_within({onset_s, end_s}, recording); });
    if (onset_s < 0 || end_s > length_s) {
      subject.notes.push_back(fmt::format("{}: the seizure annotated at {} s {} the file",
                                          recording.name, onset_s,
                                          onset_s < 0 ? "starts before" : "outlasts"));
    }
  }
  found.events.push_back(std::move(event));
}

/// SeizeIT2's impedance checks, and the samples that MNE puts where none were recorded.
bool is_no_eeg(const std::string& kind) {
  const std::string lower = to_lower(kind);
  return lower == "impd" || lower.starts_with("impedance") || lower == "bad_acq_skip";
}

double seconds_in(const Table& table, std::size_t column) {
  const TimeCell time = table.time(column);
  if (time.is_date) table.fail("the time is a date", "Give seconds from the file's start.");
  return time.seconds;
}

}  // namespace

std::optional<TimeCell> read_bids_clock(const Table& table, std::optional<std::size_t> column) {
  if (!column || table.is_missing(*column)) return std::nullopt;
  if (const auto written = parse_written_time(table.text(*column)); written && !written->time_s)
    return std::nullopt;
  const TimeCell time = table.time(*column);
  if (!time.is_date) table.fail("the start is no date", "Write it as 2020-01-31T14:05:00.");
  return time;
}

std::optional<TimeCell> read_bids_events(const std::filesystem::path& path, bool wants_events,
                                         const SeizureTableOptions& options, FoundRecording& found,
                                         Subject& subject) {
  Table table(path, {{"onset"}});
  table.prefer_decimal_points();
  const std::size_t onset = table.column({"onset"});
  const auto duration = table.find({"duration"});
  const auto date = table.find({"datetime"});
  Grid grid = read_grid(table);
  grid.columns[onset].role = "the onset";
  if (duration) grid.columns[*duration].role = "the duration";
  if (date) grid.columns[*date].role = "the recording's start";
  const auto named =
      options.type.empty() ? std::nullopt : table.find({plain_column_name(options.type)});
  Column* kinds = named ? &grid.columns[*named] : find_kind_column(grid, true);
  if (kinds != nullptr) kinds->role = "the kind of event";

  const double recorded_s = found.recording.recorded_s();
  std::optional<TimeCell> start;
  for (std::size_t row = 0; table.next(); ++row) {
    if (const auto own = read_bids_clock(table, date)) start = own;
    Event event{.place = table.place()};
    if (kinds != nullptr)
      std::tie(event.text, event.column) = std::tie(kinds->cells[row].text, kinds->header);
    const Kind kind = read_kind(event.text, options.types).is;
    const bool is_left_out = is_no_eeg(event.text) && kind != Kind::seizure;
    // An event that is no seizure need not have a time.
    const bool is_note = kind == Kind::other || (kind == Kind::unknown && table.is_missing(onset));
    if (is_left_out || (wants_events && !is_note)) {
      const double onset_s = seconds_in(table, onset);
      event.span = {
          onset_s,
          onset_s + (duration && !table.is_missing(*duration) ? seconds_in(table, *duration) : 0)};
    }
    if (is_left_out && event.span.length_s() > 0 && !leave_out_span(found, event.span))
      table.fail("the events leave no EEG in the recording", "List it in dataset.exclude.");
    if (wants_events) add_event(std::move(event), options, found, subject);
  }
  if (found.recording.file_span) {
    subject.notes.push_back(
        fmt::format("{}: {:.6g} s are left out, which its events mark as no EEG",
                    found.recording.name, recorded_s - found.recording.recorded_s()));
  }
  TableReading reading{.file = path.string(), .times = "seconds in the recording"};
  for (const Column& column : grid.columns)
    reading.columns.emplace_back(column.header, column.role.empty() ? "none" : column.role);
  if (wants_events &&
      std::ranges::count(subject.tables, reading.columns, &TableReading::columns) == 0)
    subject.tables.push_back(std::move(reading));
  return start;
}

void read_tusz_labels(const std::filesystem::path& path, const SeizureTableOptions& options,
                      FoundRecording& found, Subject& subject) {
  std::string text = read_text_file(path);
  // The older files have a line with their version in place of a header.
  if (text.starts_with("version"))
    text.replace(0, text.find('\n'), "start_time stop_time label confidence");
  Table table(std::move(text), path.string(), {{"start_time"}, {"stop_time"}, {"label"}});
  const std::size_t start = table.column({"start_time"});
  const std::size_t stop = table.column({"stop_time"});
  const std::size_t label = table.column({"label"});
  while (table.next()) {
    add_event({.span = {table.number(start), table.number(stop)},
               .text = table.text(label),
               .place = table.place(),
               .column = "label"},
              options, found, subject);
  }
}

void read_annotations(const std::vector<EdfAnnotation>& annotations,
                      const SeizureTableOptions& options, FoundRecording& found, Subject& subject) {
  for (const EdfAnnotation& annotation : annotations) {
    add_event({.span = {annotation.onset_s, annotation.onset_s + annotation.duration_s.value_or(0)},
               .text = annotation.text,
               .source = EventSource::annotation,
               .place = fmt::format("{}: the annotation at {} s",
                                    found.recording.files.front().string(), annotation.onset_s)},
              options, found, subject);
  }
}

}  // namespace prodrome
