// The TUH EEG Seizure Corpus: {train,dev,eval}/<patient>/sNNN_YYYY/<montage>/ holds
// <patient>_sNNN_tNNN.edf, each beside a .csv_bi with its labels.

#include <algorithm>
#include <map>

#include "dataset/edf_recording.hpp"
#include "dataset/layouts/layout.hpp"
#include "dataset/seizures/event_files.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

/// Older releases have a .tse_bi in place of the .csv_bi.
fs::path labels_of(fs::path recording) {
  if (fs::exists(recording.replace_extension(".csv_bi"))) return recording;
  return recording.replace_extension(".tse_bi");
}

std::string patient_of(const fs::path& file) {
  const std::string stem = file.stem().string();
  const auto parts = split(stem, '_');
  const bool is_usual = parts.size() == 3 && parts[1].starts_with('s') && parts[2].starts_with('t');
  return is_usual ? std::string(parts[0]) : file.parent_path().filename().string();
}

void read_patient(const std::vector<fs::path>& files, const IngestOptions& options,
                  Subject& subject) {
  std::vector<FoundRecording> found;
  for (const fs::path& file : files) {
    try_recording(file, options, subject, [&] {
      FoundRecording item = find_edf_recording(file, options, subject);
      if (options.seizures.empty()) {
        if (!fs::exists(labels_of(file))) {
          throw Error(file.string(), "it has no .csv_bi beside it, so its seizures are unknown",
                      "Download that, or list the recording in dataset.exclude.");
        }
        read_tusz_labels(labels_of(file), options.dataset.seizure_table, item, subject);
      }
      found.push_back(std::move(item));
    });
  }
  place_anonymised(subject, std::move(found), options.dataset);
}

}  // namespace

Survey survey_tusz(const fs::path& path, const IngestOptions& options) {
  std::vector<fs::path> files = files_under(path, 6);
  std::erase_if(files, std::not_fn(is_edf_name));
  // A table of the user's own makes it a plain folder.
  const fs::path folder = fs::is_directory(path) ? path : path.parent_path();
  if (std::ranges::none_of(files,
                           [](const fs::path& file) { return fs::exists(labels_of(file)); }) ||
      !find_table(folder, "seizures").empty()) {
    return {};
  }
  std::ranges::stable_sort(files, natural_less,
                           [](const fs::path& file) { return file.filename().string(); });
  std::map<std::string, std::vector<fs::path>> patients;
  for (const fs::path& file : files) patients[patient_of(file)].push_back(file);
  Survey survey;
  std::ranges::transform(files, std::back_inserter(survey.sidecars), labels_of);
  for (const auto& patient : patients) {
    survey.subjects.push_back(
        {patient.first, patient.second, [own = patient.second, options](Subject& subject) {
           read_patient(own, options, subject);
         }});
  }
  return survey;
}

}  // namespace prodrome
