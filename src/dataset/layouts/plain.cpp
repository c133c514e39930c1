// One EDF or BDF file, a folder of them, or a folder for each subject.

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <map>

#include "dataset/edf_recording.hpp"
#include "dataset/layouts/layout.hpp"
#include "prodrome/core/names.hpp"
#include "prodrome/dataset/samples.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

using Files = std::vector<fs::path>;

fs::path table_in(const fs::path& folder) {
  for (const char* name : {"seizures.csv", "seizures.tsv", "seizures.txt"}) {
    if (fs::path path = find_in_folder(folder, name); !path.empty()) return path;
  }
  return {};
}

/// A copy in both training and test would be a leak, and would count twice.
void refuse_copy(const Recording& recording, const std::vector<FoundRecording>& earlier) {
  for (const FoundRecording& other : earlier) {
    if (other.recording.fingerprint == recording.fingerprint &&
        hash_recording(other.recording) == hash_recording(recording)) {
      throw Error(recording.files.front().string(), "it is a copy of " + other.recording.name,
                  "Remove one of them.");
    }
  }
}

void read_files(const Files& files, const IngestOptions& options, bool has_table,
                Subject& subject) {
  std::vector<FoundRecording> found;
  for (const fs::path& file : files) {
    FoundRecording item = find_edf_recording(file, options, subject);
    if (item.recording.channels.empty()) {
      subject.excluded.push_back({item.recording.name, "it holds annotations and no signal"});
      continue;
    }
    refuse_copy(item.recording, found);
    if (!has_table) {
      at_place(file.string(),
               [&] { take_annotated_seizures(EdfFile(file).annotations(), item, subject); });
    }
    found.push_back(std::move(item));
  }
  place_by_clock(subject, std::move(found));
}

/// Whose a file is, in a folder that several subjects share: by its row, or by how its name starts.
std::string owner_of(const fs::path& file, const SeizureTable& table) {
  const std::string stem = fold_name(file.stem().string());
  for (const auto& row : table.rows()) {
    const std::string listed = fold_name(row.file);
    if (listed == stem || listed == fold_name(file.filename().string())) return row.subject;
  }
  std::string owner;
  for (const std::string& name : table.subjects()) {
    const std::string start = fold_name(name);
    if (stem.starts_with(start) && name.size() > owner.size() &&
        std::isalnum(static_cast<unsigned char>(stem[start.size()])) == 0) {
      owner = name;
    }
  }
  return owner;
}

/// Divides the files of one folder among the subjects that the table names.
std::map<std::string, Files> share_out(const fs::path& folder, const Files& files,
                                       const std::optional<SeizureTable>& table) {
  const std::string own_name = folder.filename().string();
  const auto names = table ? table->subjects() : std::vector<std::string>();
  const auto is_own = [&](const std::string& name) {
    return fold_name(name) == fold_name(own_name);
  };
  if (names.empty() || std::any_of(names.begin(), names.end(), is_own)) return {{own_name, files}};
  if (names.size() == 1) return {{names.front(), files}};
  std::map<std::string, Files> shares;
  for (const fs::path& file : files) {
    const std::string owner = fold_name(owner_of(file, *table));
    const auto name = std::find_if(names.begin(), names.end(),
                                   [&](const std::string& n) { return fold_name(n) == owner; });
    if (name == names.end()) {
      throw Error(file.string(),
                  "the seizure table names several subjects, and none owns this file",
                  "Put each subject's files in a folder with its name.");
    }
    shares[*name].push_back(file);
  }
  return shares;
}

std::map<std::string, Files> single_file(const fs::path& file, const IngestOptions& options,
                                         Survey& survey) {
  const std::string stem = file.stem().string();
  if (!survey.table) return {{stem, {file}}};
  const auto& rows = survey.table->rows();
  if (options.seizures.empty() && !rows.empty() && rows.front().file.empty() &&
      edf_files_in(file.parent_path()).size() > 1) {
    survey.notes.emplace_back(
        "the seizure table beside the file is not used: it counts on the whole folder's timeline");
    survey.table.reset();
    return {{stem, {file}}};
  }
  survey.table->keep_only_file(stem);
  const auto names = survey.table->subjects();
  return {{names.size() == 1 ? names.front() : stem, {file}}};
}

}  // namespace

Survey survey_plain(const fs::path& path, const IngestOptions& options) {
  Survey survey;
  const bool is_file = !fs::is_directory(path);
  if (is_file && !is_edf_name(path)) return survey;
  const fs::path table =
      options.seizures.empty() ? table_in(is_file ? path.parent_path() : path) : options.seizures;
  if (!table.empty()) survey.table.emplace(table);
  survey.handles_seizures_option = true;

  const auto add = [&](const std::string& name, const Files& files, const fs::path& own_table) {
    const bool has_table = survey.table || !own_table.empty();
    survey.subjects.push_back({name, [=](Subject& subject) {
                                 read_files(files, options, has_table, subject);
                                 if (own_table.empty()) return;
                                 const SeizureTable own(own_table);
                                 for (const auto& note : own.unmatched({subject.name})) {
                                   subject.notes.push_back(note);
                                 }
                                 own.apply(subject);
                               }});
  };
  if (is_file) {
    for (const auto& [name, files] : single_file(path, options, survey)) add(name, files, {});
    return survey;
  }

  const Files loose = edf_files_in(path);
  if (!loose.empty()) {
    for (const auto& [name, files] : share_out(path, loose, survey.table)) add(name, files, {});
  }
  for (const fs::path& folder : folders_under(path, 1)) {
    Files files;
    for (const fs::path& below : folder == path ? Files() : folders_under(folder, 2)) {
      for (fs::path& file : edf_files_in(below)) files.push_back(std::move(file));
    }
    if (files.empty()) continue;
    if (loose.empty()) {
      add(folder.filename().string(), files, survey.table ? fs::path() : table_in(folder));
    } else {
      survey.notes.push_back(fmt::format("the recordings in {} are not used, as {} has its own",
                                         folder.filename().string(), path.filename().string()));
    }
  }
  return survey;
}

}  // namespace prodrome
