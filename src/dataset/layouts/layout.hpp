// How a dataset's folder is laid out. A new dataset is one file here and one line in dataset.cpp.
#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "dataset/seizures/table.hpp"
#include "prodrome/dataset/dataset.hpp"

namespace prodrome {

struct FoundSubject {
  std::string name;
  /// The files of its recordings.
  std::vector<std::filesystem::path> files;
  /// Fills in a subject that has only its name. Several subjects are read at once.
  std::function<void(Subject&)> read;
  /// Its own seizure tables, which count unless the dataset's table has rows for it.
  std::vector<std::filesystem::path> tables;
};

/// What a layout makes of a path: no subjects if the path is not of its kind.
struct Survey {
  std::vector<FoundSubject> subjects;
  /// The table that replaces the seizures that `read` finds. It is IngestOptions::seizures unless
  /// the layout sets it.
  std::optional<std::filesystem::path> table_path;
  /// That table, if the layout had to read it.
  std::optional<SeizureTable> table;
  /// The other files that the layout reads, such as summaries and sidecars.
  std::vector<std::filesystem::path> sidecars;
  /// Why it passes over a recording, where it has a reason of its own.
  std::map<std::filesystem::path, std::string> passed_over;
  std::vector<std::string> notes;
};

Survey survey_bids(const std::filesystem::path& path, const IngestOptions& options);
Survey survey_chb_mit(const std::filesystem::path& path, const IngestOptions& options);
Survey survey_epilepsiae(const std::filesystem::path& path, const IngestOptions& options);
Survey survey_freiburg(const std::filesystem::path& path, const IngestOptions& options);
Survey survey_kaggle_aes(const std::filesystem::path& path, const IngestOptions& options);
Survey survey_kaggle_melbourne(const std::filesystem::path& path, const IngestOptions& options);
Survey survey_plain(const std::filesystem::path& path, const IngestOptions& options);
Survey survey_siena(const std::filesystem::path& path, const IngestOptions& options);
Survey survey_tusz(const std::filesystem::path& path, const IngestOptions& options);

/// `folder` and the folders up to `depth` levels below it, each before its own. People point at one
/// subject, at the dataset, or at the folder that a download put the dataset in.
std::vector<std::filesystem::path> folders_under(const std::filesystem::path& folder, int depth);
/// The entries of those folders, or `path` itself if it is a file.
std::vector<std::filesystem::path> files_under(const std::filesystem::path& path, int depth);

/// Throws if the file is a link without content, as in a clone of git-annex before it is fetched.
void require_fetched(const std::filesystem::path& file);
/// Runs `read`, which describes the recording in `file`. Returns false and lists the recording as
/// left out if it is such a link, or if `read` fails and the options exclude it anyway.
bool try_recording(const std::filesystem::path& file, const IngestOptions& options,
                   Subject& subject, const std::function<void()>& read);

/// `sought` completes "there is". It names the tables in `folders` that may have been meant.
void warn_of_no_seizures(Subject& subject, const std::string& sought,
                         const std::vector<std::filesystem::path>& folders);
/// The names that a subject with these files has for a seizure table.
SubjectNames names_in(const std::string& subject, const std::vector<std::filesystem::path>& files);
/// Whether the name is that of a table or a workbook, readable or not.
bool may_be_list(const std::filesystem::path& file);
/// Whether a folder holds other versions of a dataset's recordings, or is no part of it at all.
bool is_aside(const std::filesystem::path& folder);

}  // namespace prodrome
