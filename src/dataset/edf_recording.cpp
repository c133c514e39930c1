#include "dataset/edf_recording.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "dataset/electrodes.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/dataset/channels.hpp"
#include "prodrome/dataset/samples.hpp"
#include "prodrome/dataset/simulation.hpp"
#include "prodrome/formats/edflib.hpp"

namespace prodrome {
namespace {

enum class Mark { none, onset, end, unclear };

Mark read_mark(const std::string& text) {
  static const std::set<std::string_view> kSeizure = {"seizure", "sz", "szr"};
  static const std::set<std::string_view> kEnd = {"end", "ends", "ended", "offset", "stop", "off"};
  static const std::set<std::string_view> kNeutral = {
      "",   "onset", "start", "starts",   "begin",          "begins",      "on",
      "of", "eeg",   "focal", "clinical", "electrographic", "generalized", "generalised"};
  std::string words = to_lower(text);
  if (words.starts_with("sz_")) return Mark::onset;  // SzCORE's seizure types
  std::replace_if(
      words.begin(), words.end(), [](char c) { return (c < 'a' || c > 'z') && c != '?'; }, ' ');
  bool seizure = false;
  bool end = false;
  bool other = false;
  for (const std::string_view word : split(words, ' ')) {
    seizure = seizure || kSeizure.contains(word);
    end = end || kEnd.contains(word);
    other = other || !(kSeizure.contains(word) || kEnd.contains(word) || kNeutral.contains(word));
  }
  if (seizure && !other) return end ? Mark::end : Mark::onset;
  return seizure || words.find("seiz") != std::string::npos ? Mark::unclear : Mark::none;
}

std::vector<Channel> describe_channels(const EdfHeader& header, std::vector<std::string>& notes) {
  std::vector<Channel> channels;
  std::vector<std::string> without_unit;
  const bool on_scalp = std::any_of(header.signals.begin(), header.signals.end(), [](auto& signal) {
    const std::string label = canonical_label(signal.label);
    return electrode_position(label.substr(0, label.find('-'))).has_value();
  });
  for (std::size_t i = 0; i < header.signals.size(); ++i) {
    const EdfSignal& signal = header.signals[i];
    const bool is_voltage = microvolts_per(signal.unit).has_value();
    // Beside named electrodes, a bare number is a spare input.
    const bool spare = on_scalp && parse_integer(canonical_label(signal.label));
    const bool is_eeg = signal.calibrated && looks_like_eeg(signal.label) && !spare &&
                        (is_voltage || signal.unit.empty() || !on_scalp ||
                         electrode_position(canonical_label(signal.label)));
    if (is_eeg && !is_voltage) without_unit.push_back(signal.label);
    channels.push_back({signal.label, header.rate_hz(i), is_eeg});
  }
  if (!without_unit.empty()) {
    notes.push_back("no voltage unit is given, so values are used as they are, for " +
                    join(without_unit));
  }
  return channels;
}

}  // namespace

bool is_edf_name(const std::filesystem::path& path) {
  const std::string extension = to_lower(path.extension().string());
  return extension == ".edf" || extension == ".bdf";
}

std::vector<std::filesystem::path> edf_files_in(const std::filesystem::path& folder) {
  std::vector<std::filesystem::path> files = list_folder(folder);
  std::erase_if(files, [](const auto& file) { return !is_edf_name(file); });
  return files;
}

FoundRecording find_edf_recording(const std::filesystem::path& path, const IngestOptions& options,
                                  Subject& subject) {
  const EdfFile file(path);
  if (options.strict) check_with_edflib(path);
  const EdfHeader& header = file.header();
  Recording recording{path.stem().string(), {path}};
  recording.fingerprint = fingerprint_files(recording.files);
  recording.clock_s = header.start_clock_s;
  std::vector<std::string> notes = header.notes;
  recording.channels = describe_channels(header, notes);
  for (const EdfStretch& stretch : file.stretches()) {
    const double length_s = static_cast<double>(stretch.records) * header.record_s;
    recording.stretches.push_back({stretch.start_s, stretch.start_s + length_s});
  }
  for (const std::string& note : notes) subject.notes.push_back(recording.name + ": " + note);
  if (header.recording.find(kSimulatorName) != std::string::npos) subject.synthetic = true;
  return {std::move(recording)};
}

void take_annotated_seizures(std::vector<EdfAnnotation> annotations, FoundRecording& found,
                             Subject& subject) {
  const auto note = [&](const std::string& text) {
    subject.notes.push_back(found.recording.name + ": " + text);
  };
  std::stable_sort(annotations.begin(), annotations.end(),
                   [](const auto& a, const auto& b) { return a.onset_s < b.onset_s; });
  std::vector<Seizure>& seizures = found.seizures;
  std::size_t unclear = 0;
  bool open = false;
  for (const EdfAnnotation& annotation : annotations) {
    const Mark mark = read_mark(annotation.text);
    if (mark == Mark::onset) {
      const double length_s = annotation.duration_s.value_or(0);
      seizures.push_back({annotation.onset_s, annotation.onset_s + length_s});
      open = true;
    } else if (mark == Mark::end && open) {
      seizures.back().end_s = annotation.onset_s;
      open = false;
    } else if (mark != Mark::none) {
      ++unclear;
    }
  }
  const double end_s = found.recording.span().end_s;
  for (Seizure& seizure : seizures) {
    if (seizure.end_s == seizure.onset_s) {
      note(fmt::format("the seizure annotated at {} s has no end", seizure.onset_s));
    } else if (seizure.onset_s <= end_s && seizure.end_s > end_s) {
      note(fmt::format("the seizure annotated at {} s outlasts the file", seizure.onset_s));
    }
    check_within({seizure.onset_s, std::min(seizure.end_s, std::max(end_s, seizure.onset_s))},
                 found.recording);
  }
  if (unclear > 0) {
    note(fmt::format(
        "{} annotations mention a seizure without clearly marking one, and are not used; "
        "`prodrome inspect` shows them, and a seizure table can list them",
        unclear));
  }
}

}  // namespace prodrome
