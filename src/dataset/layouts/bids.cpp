// BIDS: sub-<label>/[ses-<label>/]eeg/ or ieeg/ holds the recordings. The tables that describe one
// lie beside it or in any folder above.

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <map>
#include <memory>
#include <set>
#include <utility>

#include "dataset/channel_labels.hpp"
#include "dataset/edf_recording.hpp"
#include "dataset/layouts/layout.hpp"
#include "dataset/seizures/event_files.hpp"
#include "dataset/unread_formats.hpp"
#include "prodrome/core/names.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/dataset/channels.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

constexpr std::string_view kSubjectPrefix = "sub-";

/// The key-value pairs of a file's name, such as "run-1".
std::set<std::string> entities_of(const fs::path& file) {
  const std::string name = file.filename().string();
  const auto parts = split(name, '_');
  return {parts.begin(), parts.end() - 1};
}

/// Finds a recording's tables by the inheritance principle: the nearest folder's whose name has no
/// entity that the recording's lacks.
class Sidecars {
 public:
  /// Adds the tables of a folder, unless it has them.
  void add(const fs::path& folder) {
    const auto [entry, is_new] = tables_.try_emplace(folder);
    for (const fs::path& file : is_new ? list_folder(folder) : std::vector<fs::path>()) {
      if (file.extension() == ".tsv") entry->second.emplace_back(file, entities_of(file));
    }
  }

  /// An empty path if there is none.
  [[nodiscard]] fs::path of(const fs::path& recording, const std::string& suffix) const {
    const std::set<std::string> own = entities_of(recording);
    for (fs::path folder = recording.parent_path(); folder.has_relative_path();
         folder = folder.parent_path()) {
      const auto tables = tables_.find(folder);
      if (tables == tables_.end()) continue;
      const Named* best = nullptr;
      for (const Named& table : tables->second) {
        if (("_" + table.first.stem().string()).ends_with("_" + suffix) &&
            std::ranges::includes(own, table.second) &&
            (best == nullptr || table.second.size() > best->second.size())) {
          best = &table;
        }
      }
      if (best != nullptr) return best->first;
    }
    return {};
  }

 private:
  using Named = std::pair<fs::path, std::set<std::string>>;
  std::map<fs::path, std::vector<Named>> tables_;
};

bool is_scans_file(const fs::path& file) {
  return file.filename().string().ends_with("_scans.tsv");
}

/// The start of each recording in the subject's and its sessions' _scans.tsv, by name.
std::map<std::string, TimeCell> read_scans(const fs::path& folder) {
  std::map<std::string, TimeCell> starts;
  for (const fs::path& file : files_under(folder, 1)) {
    if (!is_scans_file(file)) continue;
    require_fetched(file);
    Table table(file, {{"filename"}});
    const std::size_t name = table.column({"filename"});
    const auto time = table.find({"acq_time"});
    while (table.next()) {
      const auto start = read_bids_clock(table, time);
      if (start) starts[recording_name(table.text(name))] = *start;
    }
  }
  return starts;
}

/// In capitals, and without what a hand may have added.
std::string keyword(const std::string& cell) {
  std::string word = to_upper(fold_name(cell));
  std::erase_if(word, [](unsigned char c) { return c < 0x80 && std::isalnum(c) == 0; });
  return word;
}

void declare(Channel& channel, const std::string& type, Subject& subject) {
  channel.declared_type = type;
  const bool guessed = std::exchange(channel.is_eeg, type == "EEG" || channel.is_intracranial());
  if (is_dummy_label(channel.label)) channel.is_eeg = false;
  // Converters write EEG where they were told nothing.
  if (type == "EEG" && channel.is_eeg && !guessed) {
    subject.warn(
        fmt::format("{} does not look like EEG, and counts as such because _channels.tsv says so",
                    quote(channel.label)));
  }
}

void read_channel_table(const fs::path& path, Recording& recording, Subject& subject) {
  require_fetched(path);
  Table table(path, {{"name"}});
  const std::size_t name = table.column({"name"});
  const auto type = table.find({"type"});
  const auto status = table.find({"status"});
  std::vector<std::string> bad;
  while (table.next()) {
    // "N/A" and "NA" are the labels of real channels.
    const std::string& label = table.cell(name);
    if (label.empty()) continue;
    const bool is_bad =
        status && !table.is_missing(*status) && keyword(table.text(*status)) == "BAD";
    const bool is_exact = std::ranges::count(recording.channels, label, &Channel::label) > 0;
    bool is_there = false;
    for (Channel& channel : recording.channels) {
      if (is_exact ? channel.label != label : plain_label(channel.label) != plain_label(label))
        continue;
      is_there = true;
      if (type && !table.is_missing(*type)) declare(channel, keyword(table.text(*type)), subject);
      if (!is_bad) continue;
      if (std::exchange(channel.is_eeg, false)) bad.push_back(channel.label);
      channel.is_bad = true;
    }
    if (is_bad && !is_there) {
      subject.warn(fmt::format("_channels.tsv marks {} as bad, and the recording has no such label",
                               quote(label)));
    }
  }
  if (!bad.empty()) subject.notes.push_back(recording.name + ": marked as bad: " + join(bad));
}

/// Returns the recording's start, if the events give it.
std::optional<TimeCell> read_events(const fs::path& path, const IngestOptions& options,
                                    FoundRecording& found, Subject& subject) {
  try {
    require_fetched(path);
    return read_bids_events(path, options.seizures.empty(), options.dataset.seizure_table, found,
                            subject);
  } catch (const Error&) {
    if (options.seizures.empty()) throw;
  }
  subject.notes.push_back(path.filename().string() + " cannot be read, and is passed over");
  return std::nullopt;
}

/// A sidecar's start replaces the header's. The header still shows the time on the ward where the
/// sidecar has the same moment in UTC, or has withheld the time of that day.
void set_start(const TimeCell& start, Recording& recording) {
  constexpr double kZoneStepS = 900;
  constexpr double kFarthestZoneS = 14 * 3600;
  const auto header_s = std::exchange(recording.clock_s, start.seconds);
  recording.utc_offset_s = start.utc_offset_s;
  if (!header_s || std::fmod(*header_s, kSecondsPerDay) == 0) return;
  const double ahead_s = *header_s - start.seconds;
  if (std::fmod(start.seconds, kSecondsPerDay) == 0 && ahead_s > 0 && ahead_s < kSecondsPerDay) {
    recording.clock_s = header_s;
  } else if (start.utc_offset_s == 0.0 && std::abs(ahead_s) <= kFarthestZoneS &&
             std::abs(std::remainder(ahead_s, kZoneStepS)) <= 1) {
    const double offset_s = std::round(ahead_s / kZoneStepS) * kZoneStepS + 0.0;
    recording.utc_offset_s = offset_s;
    recording.clock_s = start.seconds + offset_s;
  }
}

/// Files that start together and differ only in how they were acquired or processed are one
/// recording. The one with the most EEG channels stands for it, with the events of all.
void keep_one_of_each(std::vector<FoundRecording>& found, const IngestOptions& options,
                      Subject& subject) {
  const auto eeg_channels = [&](const FoundRecording& item) {
    return options.dataset.excludes(item.recording.name)
               ? -1
               : std::ranges::count(item.recording.channels, true, &Channel::is_eeg);
  };
  std::vector<FoundRecording> kept;
  std::map<std::pair<std::set<std::string>, double>, std::size_t> places;
  for (FoundRecording& item : found) {
    std::set<std::string> run = entities_of(item.recording.files.front());
    std::erase_if(run, [](const std::string& entity) {
      return entity.starts_with("acq-") || entity.starts_with("proc-") || entity.starts_with("rec");
    });
    const auto& clock_s = item.recording.clock_s;
    const std::size_t place =
        clock_s ? places.emplace(std::pair(run, *clock_s), kept.size()).first->second : kept.size();
    if (place == kept.size()) {
      kept.push_back(std::move(item));
      continue;
    }
    FoundRecording& first = kept[place];
    if (eeg_channels(item) > eeg_channels(first)) std::swap(item, first);
    first.events.insert(first.events.end(), item.events.begin(), item.events.end());
    const std::string reason = "it is the same recording as " + first.recording.name;
    subject.excluded.push_back({item.recording.name, reason});
    if (eeg_channels(item) >= 0) {
      subject.warn(fmt::format("{} is left out: {}; dataset.exclude can choose between them",
                               item.recording.name, reason));
    }
  }
  found = std::move(kept);
}

bool is_eeg_folder(const fs::path& folder) {
  return folder.filename() == "eeg" || folder.filename() == "ieeg";
}

void read_participant(const fs::path& folder, const std::vector<fs::path>& files,
                      const Sidecars& sidecars, const IngestOptions& options, Subject& subject) {
  const auto starts = read_scans(folder);
  std::vector<FoundRecording> found;
  std::set<fs::path> events_used;
  for (const fs::path& file : files) {
    const fs::path events = sidecars.of(file, "events");
    if (!events.empty()) events_used.insert(events);
    try_recording(file, options, subject, [&] {
      if (const auto error = unread_format(file)) throw Error(*error);
      FoundRecording item = find_edf_recording(file, options, subject);
      auto start = events.empty() ? std::nullopt : read_events(events, options, item, subject);
      if (const fs::path table = sidecars.of(file, "channels"); !table.empty())
        read_channel_table(table, item.recording, subject);
      if (const auto listed = starts.find(item.recording.name); listed != starts.end())
        start = listed->second;
      if (start) set_start(*start, item.recording);
      found.push_back(std::move(item));
    });
  }
  if (events_used.empty() && options.seizures.empty())
    warn_of_no_seizures(subject, "no _events.tsv", {folder, folder.parent_path()});
  keep_one_of_each(found, options, subject);

  const auto expect = [&](const std::string& name) {
    const auto has_name = [&](const FoundRecording& item) { return item.recording.name == name; };
    if (std::ranges::none_of(found, has_name) && !subject.is_excluded(name)) {
      subject.excluded.push_back({name, "its sidecars are there, and the recording is not"});
    }
  };
  for (const auto& [name, start] : starts) {
    if (name.ends_with("eeg")) expect(name);
  }
  for (const fs::path& file : files_under(folder, 2)) {
    const std::string name = file.filename().string();
    if (is_eeg_folder(file.parent_path()) && name.ends_with("_events.tsv") &&
        !events_used.contains(file)) {
      expect(name.substr(0, name.rfind('_') + 1) + file.parent_path().filename().string());
    }
  }
  place_by_clock(subject, std::move(found), options.dataset);
}

std::vector<fs::path> recordings_of(const fs::path& folder) {
  std::vector<fs::path> files = files_under(folder, 2);
  std::erase_if(files, [](const fs::path& file) {
    // Of the formats that BIDS allows, only the main file.
    static const std::set<fs::path> kOthers = {".vhdr", ".set", ".nwb", ".mefd"};
    return !is_eeg_folder(file.parent_path()) ||
           !(is_edf_name(file) || kOthers.contains(file.extension()));
  });
  return files;
}

}  // namespace

Survey survey_bids(const fs::path& path, const IngestOptions& options) {
  Survey survey;
  const auto sidecars = std::make_shared<Sidecars>();
  for (const fs::path& folder : folders_under(path, 2)) {
    const std::string name = folder.filename().string();
    if (!name.starts_with(kSubjectPrefix)) continue;
    const std::vector<fs::path> files = recordings_of(folder);
    if (files.empty()) {
      survey.notes.push_back(name + " has no EEG recordings");
      continue;
    }
    sidecars->add(folder.parent_path());
    for (const fs::path& below : folders_under(folder, 2)) sidecars->add(below);
    for (const fs::path& file : files) {
      for (const char* kind : {"events", "channels"})
        survey.sidecars.push_back(sidecars->of(file, kind));
    }
    std::ranges::copy_if(files_under(folder, 1), std::back_inserter(survey.sidecars),
                         is_scans_file);
    survey.subjects.push_back({name.substr(kSubjectPrefix.size()), files, [=](Subject& subject) {
                                 read_participant(folder, files, *sidecars, options, subject);
                               }});
  }
  return survey;
}

}  // namespace prodrome
