#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "prodrome/core/json.hpp"

namespace prodrome {

// Every time here is in seconds on the subject's timeline: zero at the start of the first
// recording, with the gaps kept.

struct Interval {
  double start_s = 0;
  double end_s = 0;

  [[nodiscard]] double length_s() const { return end_s - start_s; }
};

struct Seizure {
  double onset_s = 0;
  double end_s = 0;
  /// The recording that holds its onset, if any does.
  std::string recording;
};

struct Channel {
  std::string label;
  double rate_hz = 0;
  /// False for dummy channels, ECG and the like.
  bool is_eeg = true;
  /// As the dataset declares it, in capitals, if it does.
  std::string declared_type;
  /// Whether the dataset marks it as unusable. It then does not count as EEG.
  bool is_bad = false;

  [[nodiscard]] bool is_intracranial() const {
    return declared_type == "SEEG" || declared_type == "ECOG" || declared_type == "DBS";
  }
};

enum class RecordingFormat { edf, sample_lines, mat, epilepsiae };

/// The class that a competition gives a whole clip. It stands in for labelling by time.
enum class ClipClass { none, interictal, preictal, unknown };

struct Recording {
  /// The file's stem.
  std::string name;
  /// One file, one for each channel, or EPILEPSIAE's .data and .head.
  std::vector<std::filesystem::path> files;
  RecordingFormat format = RecordingFormat::edf;
  /// A hash of the files' sizes and first bytes, which tells whether they changed after ingest.
  std::string fingerprint;
  std::vector<Channel> channels;
  /// Its continuous parts, in order: one, except in EDF+D or where a span is left out.
  std::vector<Interval> stretches;
  /// The wall-clock time of its start, as in time_text.hpp, where that is known.
  std::optional<double> clock_s;
  ClipClass clip = ClipClass::none;
  /// Where a span of the file is left out: the whole file's place on the timeline, and for each
  /// stretch, the seconds of signal that the file holds before it.
  std::optional<Interval> file_span;
  std::vector<double> stored_at_s;
  /// How far its clock is ahead of UTC, where the dataset says so.
  std::optional<double> utc_offset_s;

  [[nodiscard]] Interval span() const {
    return {stretches.front().start_s, stretches.back().end_s};
  }
  /// Times within the file count from the start of this.
  [[nodiscard]] Interval whole() const { return file_span.value_or(span()); }
  /// What the file's clock shows at a time of the timeline.
  [[nodiscard]] std::optional<double> clock_at(double time_s) const;
  [[nodiscard]] double recorded_s() const;
};

/// A file or subject that takes no part, and why.
struct Exclusion {
  std::string name;
  std::string reason;
};

/// How a table that gave a subject's seizures was read.
struct TableReading {
  std::string file;
  /// Each column's header, and its role in plain words.
  std::vector<std::pair<std::string, std::string>> columns;
  /// What its times were taken for.
  std::string times;
};

/// What the start times of a subject's recordings are. Only real ones give an order and a spacing.
enum class ClockKind : std::uint8_t { undecided, real, anonymised, unknown };

/// One subject's timeline. Every stage's output carries it forward.
struct Subject {
  std::string name;
  /// Two subjects can be one person.
  std::string person;
  bool synthetic = false;
  /// In time order. Imported features and scores have none.
  std::vector<Recording> recordings;
  /// In time order, and not overlapping.
  std::vector<Seizure> seizures;
  /// Where the dataset does not say how far apart two recordings are, a nominal gap stands between
  /// them with a join in its middle. Nothing may carry across a join.
  std::vector<double> joins_s;
  std::vector<Exclusion> excluded;
  std::vector<std::string> notes;
  ClockKind clock = ClockKind::undecided;
  /// For a subject without recordings whose times are dates: the date of the timeline's zero.
  std::optional<double> zero_clock_s;
  /// The notes that are yet to be shown to the user. They are not stored.
  std::vector<std::string> warnings;
  /// How far the clock of `zero_clock_s` is ahead of UTC, where the dates say so.
  std::optional<double> utc_offset_s;
  /// `cohort` shows these. They are not stored.
  std::vector<TableReading> tables;
  /// For a subject without recordings: the unbroken spans of time that its rows cover, in order.
  /// Another tool's scores have none.
  std::vector<Interval> observed;

  /// Adds a note that may mean a wrong result.
  void warn(const std::string& note);
  /// How many joins lie before `time_s`. Two times are comparable only if this is equal for both.
  [[nodiscard]] std::size_t part_at(double time_s) const;
  /// The recording that a window ending at `time_s` comes from, or nullptr.
  [[nodiscard]] const Recording* recording_before(double time_s) const;
  /// What a wall clock shows at that time, where that is known.
  [[nodiscard]] std::optional<double> clock_at(double time_s) const;
  [[nodiscard]] bool is_excluded(const std::string& recording) const;
};

Json to_json(const Subject& subject);
Subject subject_from_json(const Json& json);
Json to_json(const std::vector<Exclusion>& exclusions);
std::vector<Exclusion> exclusions_from_json(const Json& json);

}  // namespace prodrome
