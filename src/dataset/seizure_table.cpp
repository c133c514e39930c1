#include "prodrome/dataset/seizure_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "dataset/edf_recording.hpp"
#include "dataset/placement.hpp"
#include "prodrome/core/encoding.hpp"
#include "prodrome/core/names.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {
namespace {

using Row = SeizureTable::Row;

const ColumnNames kFile = {"file", "filename", "file_name", "recording"};
const ColumnNames kOnset = {"onset", "onset_time", "seizure_onset",
                            "start", "start_time", "seizure_start"};
const ColumnNames kEnd = {"end", "end_time", "seizure_end", "offset", "stop"};
const ColumnNames kDuration = {"duration"};

bool same_name(std::string_view a, std::string_view b) {
  return a == b || fold_name(a) == fold_name(b);
}

/// The recording's name in "folder/name.edf", "folder\name.EDF" or "name".
std::string recording_name(const std::string& file) {
  const std::filesystem::path name = file.substr(file.find_last_of("/\\") + 1);
  const bool has_extension = is_edf_name(name) || to_lower(name.extension().string()) == ".mat";
  return (has_extension ? name.stem() : name).string();
}

const Recording* find_recording(const Subject& subject, const std::string& name) {
  const Recording* found = nullptr;
  for (const Recording& recording : subject.recordings) {
    if (recording.name == name) return &recording;
    if (same_name(recording.name, name)) found = &recording;
  }
  return found;
}

/// Seconds after `zero_clock_s` for a calendar time; any other time as it is.
double elapsed(const TimeCell& time, std::optional<double> zero_clock_s) {
  if (!time.utc_offset_s) return time.seconds;
  if (!zero_clock_s) {
    throw Error("the time is a date, and the data has no clock to compare it with",
                "Give seconds on the timeline, or in the file.");
  }
  if (*time.utc_offset_s != 0) {
    throw Error("the time has a UTC offset, and a recording's clock has none",
                "Give the time as the recording's clock showed it, without the offset.");
  }
  return std::round((time.seconds - *zero_clock_s) * 1e6) / 1e6;
}

Seizure in_file(const Row& row, const Subject& subject) {
  const Recording* recording = find_recording(subject, recording_name(row.file));
  if (recording == nullptr) {
    std::vector<std::string> names;
    for (const Recording& other : subject.recordings) names.push_back(other.name);
    throw Error(fmt::format("{} has no recording {}", subject.name, quote(row.file)),
                names.empty() ? "For data without files, give onset and end on the timeline."
                              : "Add the file or remove the row. " +
                                    suggest(recording_name(row.file), names));
  }
  const Seizure seizure{elapsed(row.onset, recording->clock_s),
                        elapsed(row.end, recording->clock_s)};
  check_within(seizure, *recording);
  const double start_s = recording->span().start_s;
  return {start_s + seizure.onset_s, start_s + seizure.end_s, recording->name};
}

Seizure on_timeline(const Row& row, Subject& subject, std::optional<double> zero_clock_s) {
  if (!subject.joins_s.empty()) {
    throw Error(fmt::format("the spacing of {}'s recordings is unknown", subject.name),
                "Add a file column, and count onset and end from the start of that file.");
  }
  if (!subject.recordings.empty() && subject.recordings.front().clock_s) {
    zero_clock_s = *subject.recordings.front().clock_s - subject.recordings.front().span().start_s;
  }
  Seizure seizure{elapsed(row.onset, zero_clock_s), elapsed(row.end, zero_clock_s)};
  if (seizure.end_s < seizure.onset_s) {
    throw Error("the seizure ends before its onset", "Correct its times.");
  }
  for (const Recording& recording : subject.recordings) {
    const Interval span = recording.span();
    if (span.start_s <= seizure.onset_s && seizure.onset_s <= span.end_s) {
      seizure.recording = recording.name;
    }
  }
  if (subject.recordings.empty() || !seizure.recording.empty()) return seizure;
  if (seizure.onset_s < -kSecondsPerDay ||
      seizure.onset_s > subject.recordings.back().span().end_s + kSecondsPerDay) {
    throw Error(fmt::format("the seizure at {} s is more than a day outside the recordings, which "
                            "end at {} s",
                            seizure.onset_s, subject.recordings.back().span().end_s),
                "Give seconds from the start of the first recording, or remove the row.");
  }
  subject.notes.push_back(fmt::format("the seizure at {} s is in no recording", seizure.onset_s));
  return seizure;
}

}  // namespace

const ColumnNames& subject_column_names() {
  static const ColumnNames names = {"subject", "subject_id",  "patient",       "patient_id",
                                    "case",    "participant", "participant_id"};
  return names;
}

bool means_subject(std::string_view written, std::string_view subject) {
  return same_name(written, subject) ||
         (written.starts_with("sub-") && same_name(written.substr(4), subject));
}

SeizureTable::SeizureTable(const std::filesystem::path& path)
    : SeizureTable(read_text_file(path), path.string()) {}

SeizureTable::SeizureTable(std::string text, const std::string& name) {
  ColumnNames end_or_duration = kEnd;
  end_or_duration.push_back(kDuration.front());
  Table table(std::move(text), name, {kOnset, end_or_duration});
  const auto subject = table.find(subject_column_names());
  const auto file = table.find(kFile);
  const auto end = table.find(kEnd);
  const auto duration = table.find(kDuration);
  const std::size_t onset = table.column(kOnset);
  while (table.next()) {
    Row row{subject ? table.text(*subject) : "", file ? table.text(*file) : "", table.time(onset)};
    row.place = table.place();
    if (end && !(duration && table.is_missing(*end))) {
      row.end = table.time(*end);
    } else {
      const TimeCell length = table.time(*duration);
      if (length.utc_offset_s) table.fail("the duration is a date", "Give seconds or h:mm:ss.");
      row.end = {row.onset.seconds + length.seconds, row.onset.utc_offset_s};
    }
    if (row.onset.utc_offset_s.has_value() != row.end.utc_offset_s.has_value()) {
      table.fail("only one of onset and end is a date", "Write both in the same way.");
    }
    rows_.push_back(std::move(row));
  }
}

std::vector<std::string> SeizureTable::subjects() const {
  std::vector<std::string> names;
  for (const Row& row : rows_) {
    const auto is_it = [&](const std::string& name) { return same_name(name, row.subject); };
    if (!row.subject.empty() && std::none_of(names.begin(), names.end(), is_it)) {
      names.push_back(row.subject);
    }
  }
  std::sort(names.begin(), names.end(), natural_less);
  return names;
}

std::vector<std::string> SeizureTable::unmatched(const std::vector<std::string>& subjects) const {
  if (!rows_.empty() && rows_.front().subject.empty() && subjects.size() > 1) {
    throw Error(rows_.front().place, "the data has several subjects, and the table names none",
                "Add a subject column.");
  }
  std::vector<std::string> absent = this->subjects();
  const std::size_t named = absent.size();
  std::erase_if(absent, [&](const std::string& name) {
    return std::any_of(subjects.begin(), subjects.end(),
                       [&](const std::string& other) { return means_subject(name, other); });
  });
  if (absent.empty()) return {};
  for (const Row& row : rows_) {
    if (std::find(absent.begin(), absent.end(), row.subject) == absent.end()) continue;
    for (const std::string& subject : subjects) {
      if (!look_alike(row.subject, subject)) continue;
      throw Error(row.place, fmt::format("the data has no subject {}", quote(row.subject)),
                  fmt::format("Did you mean {}?", quote(subject)));
    }
  }
  if (absent.size() == named) {
    throw Error(rows_.front().place,
                fmt::format("the data has no subject {}, nor any other that the table names",
                            quote(rows_.front().subject)),
                suggest(rows_.front().subject, subjects));
  }
  return {"the seizure table's rows for subjects that the data lacks are unused: " + join(absent)};
}

void SeizureTable::apply(Subject& subject, std::optional<double> zero_clock_s) const {
  subject.seizures.clear();
  std::string place;
  for (const Row& row : rows_) {
    if (!row.subject.empty() && !means_subject(row.subject, subject.name)) continue;
    place = row.place.substr(0, row.place.rfind(": line"));
    if (!row.file.empty() && subject.is_excluded(recording_name(row.file))) {
      subject.notes.push_back(fmt::format("a seizure in {} is left out with that file", row.file));
      continue;
    }
    subject.seizures.push_back(at_place(row.place, [&] {
      return row.file.empty() ? on_timeline(row, subject, zero_clock_s) : in_file(row, subject);
    }));
  }
  at_place(place, [&] { settle_seizures(subject); });
}

void SeizureTable::keep_only_file(const std::string& recording) {
  std::erase_if(rows_, [&](const Row& row) {
    return !row.file.empty() && !same_name(recording_name(row.file), recording);
  });
}

}  // namespace prodrome
