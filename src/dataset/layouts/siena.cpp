// The Siena Scalp EEG Database: PNxx/ holds EDF files and Seizures-list-PNxx.txt.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "dataset/edf_recording.hpp"
#include "dataset/errata.hpp"
#include "dataset/layouts/layout.hpp"
#include "dataset/layouts/siena_list.hpp"
#include "prodrome/core/encoding.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/formats/time_text.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

constexpr std::string_view kListPrefix = "seizures-list-";

/// The header's start counts. A list that disagrees by more than a minute may mean another clock.
void compare_starts(const ListedSeizure& listed, const Recording& recording, Subject& subject) {
  if (!listed.file_start_s) return;
  const double late_s = std::remainder(*listed.file_start_s - *recording.clock_s, kSecondsPerDay);
  if (std::abs(late_s) < 1) return;
  if (std::abs(late_s) <= 60) {
    subject.notes.push_back(fmt::format(
        "{}: the list's start is {} s from the header's, which is used", recording.name, late_s));
  } else if (late_s != -3 * 3600 ||
             use_erratum(listed.file, "start 3 h early", subject.notes) == nullptr) {
    throw Error(
        fmt::format("the listed start of {} is {} s from its header's", listed.file, late_s),
        "Correct the list, or give the seizures with --seizures.");
  }
}

void add_seizure(const ListedSeizure& listed, FoundRecording& found, Subject& subject) {
  const Recording& recording = found.recording;
  if (!recording.clock_s) {
    throw Error(listed.file + " has no start time to count from", "Download it again.");
  }
  compare_starts(listed, recording, subject);
  const auto after = [](double time_s, double start_s) {
    const double difference = time_s - start_s;
    return difference - kSecondsPerDay * std::floor(difference / kSecondsPerDay);
  };
  const double onset_s = after(listed.onset_s, *recording.clock_s);
  found.seizures.push_back({onset_s, onset_s + after(*listed.end_s, listed.onset_s)});
  check_within(found.seizures.back(), recording);
}

void read_patient(const std::vector<fs::path>& files, const fs::path& list,
                  const IngestOptions& options, Subject& subject) {
  std::vector<FoundRecording> found;
  found.reserve(files.size());
  for (const fs::path& file : files) {
    try_recording(file, options, subject,
                  [&] { found.push_back(find_edf_recording(file, options, subject)); });
  }
  const auto read_list = [&] {
    for (const auto& listed : parse_siena_list(read_text_file(list), subject.name, subject.notes)) {
      const auto item = std::find_if(found.begin(), found.end(), [&](const FoundRecording& f) {
        // Some copies of the dataset rename the file to what the list calls it.
        const std::string name = to_upper(f.recording.name);
        return name == listed.file || name + "-1" == listed.file;
      });
      if (item != found.end()) {
        at_place(fmt::format("line {}", listed.line), [&] { add_seizure(listed, *item, subject); });
      } else if (!subject.is_excluded(listed.file)) {
        subject.excluded.push_back({listed.file, "the list has seizures in it, and it is absent"});
      }
    }
    for (const FoundRecording& item : found) {
      if (item.seizures.empty()) subject.notes.push_back(item.recording.name + ": not in the list");
    }
  };
  if (options.seizures.empty()) at_place(list.string(), read_list);
  place_anonymised(subject, std::move(found), options.dataset);
}

}  // namespace

Survey survey_siena(const fs::path& path, const IngestOptions& options) {
  const bool is_file = is_edf_name(path);
  Survey survey;
  for (const fs::path& folder :
       is_file ? std::vector{path.parent_path()} : folders_under(path, 4)) {
    const auto all_files = is_file ? std::vector{path} : edf_files_in(folder);
    for (const fs::path& list : list_folder(folder)) {
      const std::string name = to_lower(list.filename().string());
      if (!name.starts_with(kListPrefix) || !name.ends_with(".txt")) continue;
      const std::string patient = to_upper(list.stem().string().substr(kListPrefix.size()));
      std::vector<fs::path> files = all_files;
      std::erase_if(files, [&](const fs::path& file) {
        return !to_upper(file.filename().string()).starts_with(patient);
      });
      if (files.empty()) continue;
      survey.sidecars.push_back(list);
      survey.subjects.push_back(
          {patient, files, [=](Subject& subject) { read_patient(files, list, options, subject); }});
    }
    for (const fs::path& file : all_files)
      survey.passed_over[file] = "no list of seizures is for it";
  }
  return survey;
}

}  // namespace prodrome
