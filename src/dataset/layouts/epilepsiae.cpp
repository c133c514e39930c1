// The EPILEPSIAE database: pat_*/adm_*/rec_*/ holds blocks of about an hour, each a .head and a
// .data. The seizures come in a list of dates.

#include "formats/epilepsiae.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "dataset/channel_labels.hpp"
#include "dataset/layouts/layout.hpp"
#include "dataset/placement.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/dataset/samples.hpp"
#include "prodrome/dataset/simulation.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

bool has_extension(const fs::path& file, std::string_view extension) {
  return to_lower(file.extension().string()) == extension;
}

bool is_named(const fs::path& folder, std::string_view start) {
  return to_lower(folder.filename().string()).starts_with(start);
}

/// The pat_* folder above a block, or else the folder below `root` that holds it.
fs::path patient_folder(const fs::path& block, const fs::path& root) {
  fs::path folder = block.parent_path();
  for (int level = 0; level < 3; ++level, folder = folder.parent_path()) {
    if (is_named(folder, "pat_")) return folder;
  }
  folder = block.parent_path();
  while (folder != root && (is_named(folder, "rec_") || is_named(folder, "adm_")))
    folder = folder.parent_path();
  return folder;
}

/// The lists in the patient's folder, or else those beside it that have its number in their name.
std::vector<fs::path> lists_of(const fs::path& patient, const fs::path& root) {
  const auto is_other = [](const fs::path& file) {
    return !(is_table_name(file) || (!file.has_extension() && fs::is_regular_file(file))) ||
           to_lower(file.stem().string()).find("seiz") == std::string::npos ||
           file.filename().string().starts_with("~$");
  };
  std::vector<fs::path> lists = files_under(patient, 2);
  std::erase_if(lists, is_other);
  if (!lists.empty() || !is_named(patient, "pat_")) return lists;
  const std::string number = patient.filename().string().substr(4);
  lists = list_folder(root);
  std::erase_if(lists, [&](const fs::path& file) {
    std::string stem = file.stem().string();
    std::ranges::replace_if(
        stem, [](char c) { return c < '0' || c > '9'; }, ' ');
    return is_other(file) || std::ranges::count(split(stem, ' '), number) == 0;
  });
  return lists;
}

FoundRecording describe(const fs::path& head, const fs::path& data, const IngestOptions& options,
                        Subject& subject) {
  const BlockHeader header = BlockFile(head, data, options.dataset.cut_off_files).header();
  Recording recording{recording_name(head), {data, head}, RecordingFormat::epilepsiae};
  recording.fingerprint = fingerprint_files(recording.files);
  for (const std::string& label : header.channels)
    recording.channels.push_back({label, header.rate_hz});
  guess_from_labels(recording.channels);
  recording.stretches = {{0, static_cast<double>(header.samples) / header.rate_hz}};
  recording.clock_s = header.start_clock_s;
  for (const std::string& note : header.notes)
    subject.notes.push_back(recording.name + ": " + note);
  if (fs::exists(head.parent_path() / kSimulationFile)) subject.synthetic = true;
  return {.recording = std::move(recording), .grain_s = 1 / header.rate_hz};
}

void read_blocks(const std::vector<fs::path>& files, const IngestOptions& options,
                 Subject& subject) {
  std::vector<FoundRecording> found;
  std::set<fs::path> paired;
  for (const fs::path& head : files) {
    if (!has_extension(head, ".head")) continue;
    const fs::path data = *paired.insert(block_data_path(head)).first;
    const std::string name = recording_name(head);
    if (!fs::exists(data)) {
      subject.excluded.push_back({name, "its .head is there, and its .data is not"});
      continue;
    }
    try_recording(head, options, subject, [&] {
      FoundRecording item = describe(head, data, options, subject);
      if (item.recording.recorded_s() > 0) {
        found.push_back(std::move(item));
      } else {
        subject.excluded.push_back({name, "it holds no samples"});
      }
    });
  }
  for (const fs::path& data : files) {
    if (has_extension(data, ".data") && !paired.contains(data))
      subject.excluded.push_back(
          {data.stem().string(), "its .data is there, and its .head is not"});
  }
  place_by_clock(subject, std::move(found), options.dataset);
}

}  // namespace

Survey survey_epilepsiae(const fs::path& path, const IngestOptions& options) {
  const bool is_file = !fs::is_directory(path);
  const fs::path root = is_file ? path.parent_path() : path;
  std::vector<fs::path> files = files_under(path, 5);
  if (is_file && has_extension(path, ".data")) files = {fs::path(path).replace_extension(".head")};
  const auto is_block = [](const fs::path& file) {
    return has_extension(file, ".head") && fs::exists(file) && fs::exists(block_data_path(file));
  };
  if (std::ranges::none_of(files, is_block)) return {};

  std::map<fs::path, std::vector<fs::path>> patients;
  for (const fs::path& file : files) {
    if (has_extension(file, ".head") || has_extension(file, ".data"))
      patients[patient_folder(file, root)].push_back(file);
  }
  Survey survey;
  const fs::path table = options.seizures.empty() ? find_table(root, "seizures") : options.seizures;
  survey.table_path = table;
  for (const auto& patient : patients) {
    // A patient's list is for all of its blocks.
    const bool needs_lists = table.empty() && !is_file;
    const auto lists = needs_lists ? lists_of(patient.first, root) : std::vector<fs::path>();
    const auto read = [=](Subject& subject) {
      read_blocks(patient.second, options, subject);
      if (needs_lists && lists.empty())
        warn_of_no_seizures(subject, R"(no list with "seizure" in its name)",
                            {patient.first, root});
    };
    survey.subjects.push_back({patient.first.filename().string(), patient.second, read, lists});
  }
  return survey;
}

}  // namespace prodrome
