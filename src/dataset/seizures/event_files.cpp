#include "dataset/seizures/event_files.hpp"

#include <fmt/core.h>

#include "dataset/edf_recording.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {
namespace {

/// BIDS requires none of them.
const ColumnNames kKind = {"event_type",  "trial_type", "value",      "event",
                           "description", "label",      "annotation", "type"};

double seconds_in(const Table& table, std::size_t column) {
  const TimeCell time = table.time(column);
  if (time.is_date) table.fail("the time is a date", "Give seconds from the file's start.");
  return time.seconds;
}

/// The onset and duration of the present row.
std::pair<double, double> times_of(const Table& table) {
  const auto duration = table.find({"duration"});
  return {seconds_in(table, table.column({"onset"})),
          duration && !table.is_missing(*duration) ? seconds_in(table, *duration) : 0};
}

/// SeizeIT2's impedance checks, and the samples that MNE puts where none were recorded.
bool is_no_eeg(const std::string& kind) {
  const std::string lower = to_lower(kind);
  return lower == "impd" || lower.starts_with("impedance") || lower == "bad_acq_skip";
}

}  // namespace

std::optional<double> read_bids_clock(const Table& table, std::optional<std::size_t> column) {
  if (!column || table.is_missing(*column)) return std::nullopt;
  if (const auto written = parse_written_time(table.text(*column)); written && !written->time_s)
    return std::nullopt;
  const TimeCell time = table.time(*column);
  if (!time.is_date) table.fail("the start is no date", "Write it as 2020-01-31T14:05:00.");
  return time.seconds - time.utc_offset_s.value_or(0);
}

void read_bids_spans(const std::filesystem::path& path, FoundRecording& found, Subject& subject) {
  Table table(path, {{"onset"}});
  const auto kind = table.find(kKind);
  const auto date = table.find({"datetime"});
  const double recorded_s = found.recording.recorded_s();
  while (table.next()) {
    if (const auto start = read_bids_clock(table, date)) found.recording.clock_s = start;
    if (!kind || table.is_missing(*kind) || !is_no_eeg(table.text(*kind))) continue;
    const auto [onset_s, length_s] = times_of(table);
    if (length_s > 0 && !leave_out_span(found, {onset_s, onset_s + length_s})) {
      table.fail("the events leave no EEG in the recording", "List it in dataset.exclude.");
    }
  }
  if (found.recording.file_span) {
    subject.notes.push_back(
        fmt::format("{}: {:.6g} s are left out, which its events mark as no EEG",
                    found.recording.name, recorded_s - found.recording.recorded_s()));
  }
}

void read_bids_marks(const std::filesystem::path& path, FoundRecording& found, Subject& subject) {
  Table table(path, {{"onset"}});
  const auto kind = table.find(kKind);
  if (!kind) {
    if (table.next()) {
      subject.warn(path.filename().string() +
                   " has no trial_type or eventType, so none of its events counts as a seizure; "
                   "--seizures can list them");
    }
    return;
  }
  std::vector<EdfAnnotation> events;
  while (table.next()) {
    if (table.is_missing(*kind)) continue;
    std::string text = table.text(*kind);
    // SzCORE's vocabulary: whatever starts with "sz" is a seizure.
    if (to_lower(text).starts_with("sz") && text.find(' ') == std::string::npos &&
        read_mark(text) != Mark::end) {
      text = "sz";
    }
    const Mark mark = read_mark(text);
    if (mark == Mark::none) continue;
    const auto [onset_s, length_s] = mark == Mark::unclear ? std::pair(0.0, 0.0) : times_of(table);
    events.push_back({onset_s, length_s, text});
  }
  at_place(path.string(), [&] { take_annotated_seizures(events, found, subject); });
}

void read_tusz_labels(const std::filesystem::path& path, FoundRecording& found) {
  Table table(path, {{"start_time"}, {"stop_time"}, {"label"}});
  const std::size_t start = table.column({"start_time"});
  const std::size_t stop = table.column({"stop_time"});
  const std::size_t label = table.column({"label"});
  while (table.next()) {
    const EventType type = read_event_type(table.text(label));
    if (type == EventType::other) continue;
    if (type != EventType::seizure && type != EventType::kind_of_seizure) {
      table.fail(fmt::format("the label {} is unknown", quote(table.text(label))),
                 "TUSZ has seiz and bckg.");
    }
    const Seizure seizure{table.number(start), table.number(stop)};
    at_place(table.place(), [&] { check_within(seizure, found.recording); });
    found.seizures.push_back(seizure);
  }
}

}  // namespace prodrome
