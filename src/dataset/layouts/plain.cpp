// One EDF or BDF file, a folder of them, or a folder for each subject.

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <map>

#include "dataset/edf_recording.hpp"
#include "dataset/layouts/layout.hpp"
#include "dataset/seizures/event_files.hpp"
#include "dataset/unread_formats.hpp"
#include "prodrome/core/names.hpp"
#include "prodrome/dataset/samples.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

using Files = std::vector<fs::path>;

/// A copy in both training and test would be a leak, and would count twice.
void refuse_copy(const Recording& recording, const std::vector<FoundRecording>& earlier,
                 const DatasetOptions& options) {
  for (const FoundRecording& other : earlier) {
    if (!options.excludes(other.recording.name) &&
        other.recording.fingerprint == recording.fingerprint &&
        hash_recording(other.recording) == hash_recording(recording)) {
      throw Error(recording.files.front().string(), "it is a copy of " + other.recording.name,
                  "Remove one of them, or list it in dataset.exclude.");
    }
  }
}

/// Where a subject's seizures come from, if not from its files' annotations.
struct Lists {
  /// Whether there is a table for the whole dataset, and whether it counts on one timeline.
  bool has_shared = false;
  bool needs_clock = false;
  fs::path own;
  /// The folders where one could have been.
  std::vector<fs::path> folders;
};

bool needs_clock(const SeizureTable& table) {
  return std::ranges::any_of(table.rows(), [](const auto& row) { return row.file.empty(); });
}

void leave_out_events(const fs::path& file, bool uses_annotations, CutOffFiles cut_off,
                      Subject& subject) {
  subject.excluded.push_back({recording_name(file), "it holds annotations and no signal"});
  const auto may_mark = [](const EdfAnnotation& a) {
    const Kind kind = read_kind(a.text).is;
    return kind == Kind::seizure || kind == Kind::doubtful;
  };
  if (uses_annotations && std::ranges::any_of(EdfFile(file, cut_off).annotations(), may_mark)) {
    subject.warn(
        fmt::format("{} holds only events, and its seizures are not read; `prodrome inspect` "
                    "prints them, and a seizure table can list them",
                    file.filename().string()));
  }
}

void read_files(const Files& files, const IngestOptions& options, const Lists& lists,
                Subject& subject) {
  const bool uses_annotations = !lists.has_shared && lists.own.empty();
  std::vector<FoundRecording> found;
  std::size_t without_signal = 0;
  for (const fs::path& file : files) {
    try_recording(file, options, subject, [&] {
      FoundRecording item = find_edf_recording(file, options, subject);
      if (item.recording.channels.empty()) {
        ++without_signal;
        return leave_out_events(file, uses_annotations, options.dataset.cut_off_files, subject);
      }
      refuse_copy(item.recording, found, options.dataset);
      if (uses_annotations) {
        const EdfFile edf(file, options.dataset.cut_off_files);
        read_annotations(edf.annotations(), options.dataset.seizure_table, item, subject);
      }
      found.push_back(std::move(item));
    });
  }
  if (without_signal == files.size())
    throw Error(files.front().string(), "it holds events and no signal", kEventsOnlyRemedy);
  const bool expects_real =
      lists.own.empty() || lists.has_shared
          ? lists.needs_clock
          : needs_clock(SeizureTable(lists.own, options.dataset, {names_in(subject.name, files)}));
  place_by_clock(subject, std::move(found), options.dataset, expects_real);
  if (uses_annotations && subject.seizures.empty()) {
    warn_of_no_seizures(subject, "no seizures.csv or seizures.xlsx, and no annotation marks one",
                        lists.folders);
  }
}

/// Whether the file's folder, or the start of its name, shows that it is not the subject's.
bool is_anothers(const fs::path& file, const std::string& subject) {
  const std::string stem = file.stem().string();
  return is_another(file.parent_path().filename().string(), subject) ||
         is_another(stem.substr(0, stem.find_first_of("_- ")), subject);
}

/// Whose a file is, in a folder that several subjects share: by its row, or by how its name starts.
std::string owner_of(const fs::path& file, const SeizureTable& table) {
  const std::string stem = fold_name(recording_name(file));
  const std::string key = file_key(stem);
  for (const auto& row : table.rows()) {
    if (!row.file.empty() && file_key(row.file) == key) return row.subject;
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
    return means_subject(name, own_name) || (names.size() > 1 && look_alike(name, own_name));
  };
  if (names.empty() || std::any_of(names.begin(), names.end(), is_own)) return {{own_name, files}};
  const auto is_listed = [&](const fs::path& file) { return !owner_of(file, *table).empty(); };
  if (is_another(own_name, names.front()) && std::ranges::none_of(files, is_listed))
    return {{own_name, files}};
  const auto is_foreign = [&](const fs::path& file) {
    return !is_listed(file) && is_anothers(file, names.front());
  };
  if (names.size() == 1 && std::ranges::none_of(files, is_foreign)) return {{names.front(), files}};
  std::map<std::string, Files> shares;
  for (const fs::path& file : files) {
    const std::string owner = fold_name(owner_of(file, *table));
    const auto name = std::find_if(names.begin(), names.end(),
                                   [&](const std::string& n) { return fold_name(n) == owner; });
    if (name == names.end()) {
      throw Error(file.string(), "none of the subjects in the seizure table owns this file",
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
    survey.table_path.emplace();
    return {{stem, {file}}};
  }
  survey.table->keep_only_file(stem);
  const auto names = survey.table->subjects();
  if (const std::string owner = owner_of(file, *survey.table); !owner.empty())
    return {{owner, {file}}};
  for (const std::string& name : names) {
    if (means_subject(name, file.parent_path().filename().string())) return {{name, {file}}};
  }
  return {{names.size() == 1 && !is_anothers(file, names.front()) ? names.front() : stem, {file}}};
}

/// Where one folder holds several subjects' files, the start of a file's name may be its subject's.
DataNames possible_names(const fs::path& folder, const Files& files) {
  DataNames names = {names_in(folder.filename().string(), files)};
  for (const fs::path& file : files) {
    const std::string name = recording_name(file);
    const std::string start = name.substr(0, name.find_first_of("_- "));
    if (start != name && start != names.back().subject &&
        start.find_first_of("0123456789") != std::string::npos)
      names.push_back({start});
  }
  return names;
}

/// The recordings at any depth in each folder of `root` that has some.
std::vector<std::pair<fs::path, Files>> subject_folders(const fs::path& root) {
  // The limit ends a loop of links. What lies deeper is listed as unused.
  constexpr int kDeepest = 8;
  std::vector<std::pair<fs::path, Files>> found;
  for (const fs::path& folder : folders_under(root, 1)) {
    Files files = folder == root ? Files() : files_under(folder, kDeepest);
    std::erase_if(files, std::not_fn(is_edf_name));
    if (!files.empty()) found.emplace_back(folder, std::move(files));
  }
  return found;
}

}  // namespace

Survey survey_plain(const fs::path& path, const IngestOptions& options) {
  Survey survey;
  const bool is_file = !fs::is_directory(path);
  if (is_file && !is_edf_name(path)) return survey;
  const fs::path root = is_file ? path.parent_path() : path;
  const Files loose = edf_files_in(root);
  const auto folders = is_file ? std::vector<std::pair<fs::path, Files>>() : subject_folders(root);
  if (!is_file && loose.empty() && folders.empty()) return survey;
  DataNames names = loose.empty() ? DataNames() : possible_names(root, loose);
  for (const auto& [folder, files] : folders) {
    if (loose.empty()) names.push_back(names_in(folder.filename().string(), files));
    for (const fs::path& file : loose.empty() ? Files() : files)
      survey.passed_over[file] = root.filename().string() + " has recordings of its own";
  }
  const fs::path table = options.seizures.empty() ? find_table(root, "seizures") : options.seizures;
  survey.table_path = table;
  if (!table.empty()) survey.table.emplace(table, options.dataset, names);

  const auto add = [&](const std::string& name, const Files& files, const fs::path& folder) {
    const Lists lists{
        survey.table.has_value(),
        survey.table && needs_clock(*survey.table),
        folder.empty() || !options.seizures.empty() ? fs::path() : find_table(folder, "seizures"),
        {folder.empty() ? root : folder, root}};
    survey.subjects.push_back(
        {name, files, [=](Subject& subject) { read_files(files, options, lists, subject); },
         lists.own.empty() ? Files() : Files{lists.own}});
  };
  if (is_file) {
    for (const auto& [name, files] : single_file(path, options, survey)) add(name, files, {});
  } else if (!loose.empty()) {
    for (const auto& [name, files] : share_out(path, loose, survey.table)) add(name, files, {});
  } else {
    for (const auto& [folder, files] : folders) add(folder.filename().string(), files, folder);
  }
  return survey;
}

}  // namespace prodrome
