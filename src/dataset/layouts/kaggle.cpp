// Kaggle's two seizure-prediction competitions: ten-minute clips, six to an hour, as MAT files.
//   AES 2014:        Dog_1/Dog_1_{interictal,preictal,test}_segment_0001.mat
//   Melbourne 2016:  <patient>_<n>_<class>.mat, with test clips [new_]<patient>_<n>.mat
//   and as the Epilepsy Ecosystem has it: Pat1Train_<n>_<class>.mat and Pat1Test_<n>_0.mat

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "dataset/clip_file.hpp"
#include "dataset/errata.hpp"
#include "dataset/layouts/layout.hpp"
#include "dataset/placement.hpp"
#include "dataset/unread_formats.hpp"
#include "prodrome/core/files.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/dataset/samples.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

constexpr int kClipsPerHour = 6;
/// A preictal hour ends this long before its seizure.
constexpr double kHorizonS = 300;

struct Clip {
  std::string subject;
  ClipClass kind = ClipClass::unknown;
  std::int64_t number = 0;
  fs::path file;
  /// Why it is left out, if it is.
  std::string fault;
  /// An old test clip whose class was published later. Nothing says which hour it is from.
  bool is_loose = false;
};

std::optional<Clip> name_aes_clip(const std::string& stem) {
  static const std::map<std::string_view, ClipClass> kKinds = {
      {"_interictal_segment_", ClipClass::interictal},
      {"_preictal_segment_", ClipClass::preictal},
      {"_test_segment_", ClipClass::unknown}};
  for (const auto& [middle, kind] : kKinds) {
    const std::size_t at = stem.find(middle);
    if (at == std::string::npos) continue;
    const auto number = parse_integer(stem.substr(at + middle.size()));
    if (number) return Clip{stem.substr(0, at), kind, *number};
  }
  return std::nullopt;
}

std::optional<Clip> name_ecosystem_clip(const std::string& stem) {
  const auto parts = split(stem, '_');
  const std::string_view set = parts[0];
  const bool is_test = set.ends_with("Test");
  if (parts.size() != 3 || !(is_test || set.ends_with("Train"))) return std::nullopt;
  const auto number = parse_integer(parts[1]);
  if (!number || (parts[2] != "0" && parts[2] != "1")) return std::nullopt;
  const ClipClass kind = parts[2] == "1" ? ClipClass::preictal : ClipClass::interictal;
  return Clip{std::string(set.substr(0, set.rfind('T'))), is_test ? ClipClass::unknown : kind,
              *number};
}

std::optional<Clip> name_melbourne_clip(const std::string& stem) {
  if (stem.starts_with("Pat")) return name_ecosystem_clip(stem);
  const auto parts = split(std::string_view(stem).substr(stem.starts_with("new_") ? 4 : 0), '_');
  if (parts.size() < 2 || parts.size() > 3 || !parse_integer(parts[0])) return std::nullopt;
  const auto number = parse_integer(parts[1]);
  if (!number || (parts.size() == 3 && parts[2] != "0" && parts[2] != "1")) return std::nullopt;
  Clip clip{std::string(parts[0]), ClipClass::unknown, *number};
  if (parts.size() == 3) clip.kind = parts[2] == "1" ? ClipClass::preictal : ClipClass::interictal;
  return clip;
}

std::vector<Clip> find_clips(const fs::path& path,
                             std::optional<Clip> (*name)(const std::string&)) {
  std::vector<Clip> clips;
  for (const fs::path& file : files_under(path, 3)) {
    if (to_lower(file.extension().string()) != ".mat") continue;
    if (const auto error = unread_format(file)) throw Error(*error);
    if (auto clip = name(file.stem().string())) clips.emplace_back(std::move(*clip)).file = file;
  }
  return clips;
}

std::optional<ClipHeader> read_header(const Clip& clip, Subject& subject) {
  const std::string name = clip.file.stem().string();
  std::string fault = clip.fault;
  try {
    const auto read = [&] { return read_clip_header(MatStruct(clip.file)); };
    if (fault.empty()) return at_place(clip.file.string(), read);
  } catch (const Error&) {
    const Erratum* erratum = use_erratum(name, "unreadable", subject.notes);
    if (erratum == nullptr) throw;
    fault = erratum->reason;
  }
  subject.excluded.push_back({name, fault});
  return std::nullopt;
}

/// The clip's place in its hour, from 1.
int sequence_of(const Clip& clip, const ClipHeader& header, Subject& subject) {
  if (header.sequence) return *header.sequence;
  if (clip.is_loose) {
    subject.warn(kHoursAreSplit);
    return kClipsPerHour;
  }
  if (!header.rate_is_assumed || clip.number < 1) {
    throw Error(clip.file.string(), "it has no sequence number, so its hour is unknown",
                "Download it again, or move it out of the folder.");
  }
  subject.warn(kHoursAreGuessed);
  return static_cast<int>((clip.number - 1) % kClipsPerHour) + 1;
}

void read_clips(const std::vector<Clip>& clips, const IngestOptions& options, Subject& subject) {
  std::vector<FoundRecording> found;
  const Clip* previous = nullptr;
  int previous_sequence = 0;
  for (const Clip& clip : clips) {
    std::optional<ClipHeader> header;
    try_recording(clip.file, options, subject, [&] { header = read_header(clip, subject); });
    if (!header) continue;
    const double length_s = static_cast<double>(header->samples) / header->rate_hz;
    Recording recording{recording_name(clip.file), {clip.file}, RecordingFormat::mat};
    recording.fingerprint = fingerprint_files(recording.files);
    for (const auto& label : header->channels)
      recording.channels.push_back({label, header->rate_hz});
    recording.stretches = {{0, length_s}};
    recording.clip = clip.kind;
    FoundRecording item{std::move(recording)};
    if (clip.kind != ClipClass::unknown) {
      const int sequence = sequence_of(clip, *header, subject);
      // Within an hour the sequence number rises by at least as much as the file's number.
      const int advance = sequence - previous_sequence;
      item.continues = previous != nullptr && !clip.is_loose && previous->kind == clip.kind &&
                       advance > 0 && clip.number - previous->number <= advance;
      if (item.continues) item.gap_s = (advance - 1) * length_s;
      if (clip.kind == ClipClass::preictal) {
        // The hour's last clip dates its seizure, which the data does not hold.
        if (item.continues) found.back().seizures.clear();
        const double onset_s = (kClipsPerHour + 1 - sequence) * length_s + kHorizonS;
        item.seizures = {{onset_s, onset_s}};
      }
      previous = &clip;
      previous_sequence = sequence;
    }
    found.push_back(std::move(item));
  }
  place_in_order(subject, std::move(found));
}

Survey survey_clips(std::vector<Clip> clips, const IngestOptions& options) {
  std::ranges::stable_sort(clips, {},
                           [](const Clip& c) { return std::tuple(c.kind, c.is_loose, c.number); });
  std::map<std::string, std::vector<Clip>> by_subject;
  for (const Clip& clip : clips) by_subject[clip.subject].push_back(clip);
  Survey survey;
  for (const auto& entry : by_subject) {
    std::vector<fs::path> files;
    std::ranges::transform(entry.second, std::back_inserter(files), &Clip::file);
    survey.subjects.push_back({entry.first, files, [own = entry.second, options](Subject& subject) {
                                 read_clips(own, options, subject);
                               }});
  }
  return survey;
}

/// After a leak was found, the organisers withdrew some clips and gave some old test clips a class.
/// Returns the list, or an empty path if there is none.
fs::path apply_safe_list(const fs::path& path, std::vector<Clip>& clips) {
  fs::path list;
  for (const fs::path& folder : {path, path.parent_path()}) {
    if (list.empty()) list = find_in_folder(folder, "train_and_test_data_labels_safe.csv");
  }
  if (list.empty()) return list;
  Table table(list, {{"image"}, {"safe"}});
  const std::size_t image = table.column({"image"});
  const std::size_t safe = table.column({"safe"});
  const auto kind = table.find({"class"});
  std::set<fs::path> unsafe;
  std::map<fs::path, ClipClass> classes;
  while (table.next()) {
    const fs::path name = fs::path(table.text(image)).stem();
    if (table.number(safe) == 0) {
      unsafe.insert(name);
    } else if (kind && !table.is_missing(*kind)) {
      classes[name] = table.number(*kind) == 0 ? ClipClass::interictal : ClipClass::preictal;
    }
  }
  for (Clip& clip : clips) {
    if (const auto listed = classes.find(clip.file.stem());
        listed != classes.end() && clip.kind == ClipClass::unknown) {
      clip.kind = listed->second;
      clip.is_loose = true;
      clip.fault.clear();
    }
    if (unsafe.contains(clip.file.stem())) clip.fault = "the competition marks it as not safe";
  }
  return list;
}

}  // namespace

Survey survey_kaggle_aes(const fs::path& path, const IngestOptions& options) {
  return survey_clips(find_clips(path, name_aes_clip), options);
}

Survey survey_kaggle_melbourne(const fs::path& path, const IngestOptions& options) {
  std::vector<Clip> clips = find_clips(path, name_melbourne_clip);
  if (clips.empty()) return {};
  const auto is_new = [](const Clip& clip) {
    return clip.file.stem().string().starts_with("new_");
  };
  if (std::any_of(clips.begin(), clips.end(), is_new)) {
    for (Clip& clip : clips) {
      if (clip.kind == ClipClass::unknown && !is_new(clip)) {
        clip.fault = "the new_ clips replace it as the test set";
      }
    }
  }
  const fs::path list = apply_safe_list(path, clips);
  Survey survey = survey_clips(clips, options);
  survey.sidecars = {list};
  if (list.empty() && !clips.front().subject.starts_with("Pat")) {
    survey.notes.emplace_back(
        "train_and_test_data_labels_safe.csv is absent, so clips that the competition withdrew "
        "are used");
  }
  return survey;
}

}  // namespace prodrome
