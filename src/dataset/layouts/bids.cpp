// BIDS, as SzCORE and as MNE-BIDS write it: sub-<label>/[ses-<label>/]eeg/ holds each recording
// beside its _events.tsv.

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "dataset/edf_recording.hpp"
#include "dataset/layouts/layout.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/formats/table.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

constexpr std::string_view kSubjectPrefix = "sub-";

/// The file that describes `recording`: its name with `suffix` in place of "_eeg.edf".
fs::path sidecar(const fs::path& recording, std::string_view suffix) {
  const std::string stem = recording.stem().string();
  return recording.parent_path() / stem.substr(0, stem.rfind('_')).append(suffix);
}

std::optional<double> read_clock(const Table& table, std::optional<std::size_t> column) {
  if (!column || table.is_missing(*column)) return std::nullopt;
  const TimeCell time = table.time(*column);
  if (!time.utc_offset_s) table.fail("the start is no date", "Write it as 2020-01-31T14:05:00.");
  return time.seconds - *time.utc_offset_s;
}

/// The start of each recording in the subject's and its sessions' _scans.tsv, by name.
std::map<std::string, double> read_scans(const fs::path& folder) {
  std::map<std::string, double> starts;
  for (const fs::path& level : folders_under(folder, 1)) {
    for (const fs::path& file : list_folder(level)) {
      if (!file.filename().string().ends_with("_scans.tsv")) continue;
      Table table(file, {{"filename"}});
      const std::size_t name = table.column({"filename"});
      const auto time = table.find({"acq_time"});
      while (table.next()) {
        const auto start = read_clock(table, time);
        if (start) starts[fs::path(table.text(name)).stem().string()] = *start;
      }
    }
  }
  return starts;
}

void read_events(const fs::path& path, FoundRecording& found, Subject& subject) {
  const ColumnNames kind_names = {"eventtype", "event_type", "trial_type"};
  Table table(path, {{"onset"}, {"duration"}, kind_names});
  const std::size_t onset = table.column({"onset"});
  const std::size_t duration = table.column({"duration"});
  const std::size_t kind = table.column(kind_names);
  const auto date = table.find({"datetime"});
  std::vector<EdfAnnotation> events;
  while (table.next()) {
    if (const auto start = read_clock(table, date)) found.recording.clock_s = start;
    if (table.is_missing(kind)) continue;
    // SzCORE's vocabulary: whatever starts with "sz" is a seizure.
    const std::string& text = table.text(kind);
    const bool is_szcore = to_lower(text).starts_with("sz") && text.find(' ') == std::string::npos;
    const double length_s = table.is_missing(duration) ? 0 : table.time(duration).seconds;
    if (table.is_missing(onset) && !is_szcore && to_lower(text) != "seizure") continue;
    events.push_back({table.time(onset).seconds, length_s, is_szcore ? "sz" : text});
  }
  at_place(path.string(), [&] { take_annotated_seizures(std::move(events), found, subject); });
}

/// _channels.tsv knows a channel's type better than its label does.
void read_channel_types(const fs::path& path, Recording& recording) {
  Table table(path, {{"name"}, {"type"}});
  const std::size_t name = table.column({"name"});
  const std::size_t type = table.column({"type"});
  while (table.next()) {
    if (table.is_missing(name) || table.is_missing(type)) continue;
    const std::string kind = to_upper(table.text(type));
    const bool neural = kind == "EEG" || kind == "SEEG" || kind == "ECOG" || kind == "DBS";
    for (Channel& channel : recording.channels) {
      if (channel.label == table.text(name) && !neural) channel.is_eeg = false;
    }
  }
}

void read_participant(const fs::path& folder, const std::vector<fs::path>& files,
                      const IngestOptions& options, Subject& subject) {
  const auto starts = read_scans(folder);
  std::vector<FoundRecording> found;
  for (const fs::path& file : files) {
    if (!is_edf_name(file)) {
      throw Error(file.string(), "only EDF and BDF recordings can be read",
                  "Convert it, for example with MNE-BIDS.");
    }
    FoundRecording& item = found.emplace_back(find_edf_recording(file, options, subject));
    if (const fs::path events = sidecar(file, "_events.tsv"); fs::exists(events)) {
      read_events(events, item, subject);
    }
    if (const fs::path channels = sidecar(file, "_channels.tsv"); fs::exists(channels)) {
      read_channel_types(channels, item.recording);
    }
    if (const auto start = starts.find(item.recording.name); start != starts.end()) {
      item.recording.clock_s = start->second;
    }
  }
  const auto expect = [&](const std::string& name) {
    const auto has_name = [&](const FoundRecording& item) { return item.recording.name == name; };
    if (std::none_of(found.begin(), found.end(), has_name) && !subject.is_excluded(name)) {
      subject.excluded.push_back({name, "its sidecars are there, and the recording is not"});
    }
  };
  for (const auto& [name, start] : starts) {
    if (name.ends_with("eeg")) expect(name);
  }
  for (const fs::path& level : folders_under(folder, 2)) {
    const std::string kind = level.filename().string();
    for (const fs::path& file :
         kind.ends_with("eeg") ? list_folder(level) : std::vector<fs::path>()) {
      if (file.string().ends_with("_events.tsv")) expect(sidecar(file, "_" + kind).filename());
    }
  }
  place_by_clock(subject, std::move(found));
}

std::vector<fs::path> recordings_of(const fs::path& folder) {
  std::vector<fs::path> files;
  for (const fs::path& level : folders_under(folder, 2)) {
    if (level.filename() != "eeg" && level.filename() != "ieeg") continue;
    for (const fs::path& file : list_folder(level)) {
      const fs::path extension = file.extension();
      if (is_edf_name(file) || extension == ".vhdr" || extension == ".set") files.push_back(file);
    }
  }
  return files;
}

}  // namespace

Survey survey_bids(const fs::path& path, const IngestOptions& options) {
  Survey survey;
  for (const fs::path& folder : folders_under(path, 2)) {
    const std::string name = folder.filename().string();
    if (!name.starts_with(kSubjectPrefix)) continue;
    const std::vector<fs::path> files = recordings_of(folder);
    if (files.empty()) {
      survey.notes.push_back(name + " has no EEG recordings");
      continue;
    }
    survey.subjects.push_back({name.substr(kSubjectPrefix.size()), [=](Subject& subject) {
                                 read_participant(folder, files, options, subject);
                               }});
  }
  return survey;
}

}  // namespace prodrome
