#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "prodrome/dataset/options.hpp"
#include "prodrome/dataset/subject.hpp"

namespace prodrome {

struct IngestOptions {
  /// Which subjects to read; all of them if this is not set.
  std::function<bool(const std::string&)> wanted;
  /// A seizure table that replaces the dataset's own annotations.
  std::filesystem::path seizures;
  /// Refuses every EDF or BDF file that EDFlib refuses.
  bool strict = false;
  /// Of these, `exclude`, `clock`, `cut_off_files`, `seizure_table`, `text_rates_hz` and
  /// `time_zone` count.
  DatasetOptions dataset;
};

struct Dataset {
  /// "chb-mit", "siena", "freiburg", "kaggle-aes", "kaggle-melbourne", "bids", "tusz",
  /// "epilepsiae" or "plain".
  std::string layout;
  /// The names of all its subjects, wanted or not.
  std::vector<std::string> available;
  std::vector<Subject> subjects;
  /// Subjects that could not be read, each with its error.
  std::vector<Exclusion> failed;
  std::vector<std::string> notes;
  /// The files in its folder that no subject uses, by their paths within it.
  std::vector<Exclusion> unused_files;
};

/// Recognises the layout of a folder or a single recording, and reads its headers and annotations.
Dataset read_dataset(const std::filesystem::path& path, const IngestOptions& options = {});

}  // namespace prodrome
