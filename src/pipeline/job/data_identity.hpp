// Telling one state of the data from another at the same path.
#pragma once

#include <map>
#include <string>

#include "pipeline/job/input.hpp"

namespace prodrome {

/// Hashes of what a command reads. They follow from the bytes alone, and not from files' dates or
/// from files that are not read. Recordings and epochs are only sampled, as they can be terabytes.
struct DataIdentity {
  /// By subject, of what is that subject's alone.
  std::map<std::string, std::string> subjects;
  /// Of the files that the subjects share, by a name for messages such as "the seizure table".
  std::map<std::string, std::string> shared;

  /// Adds a subject of a dataset or manifest: its timeline, seizures, channels and recordings.
  void add(const Subject& subject);
};

/// The identity of the wanted subjects of `input`, with the seizure table and key that `data`
/// names.
DataIdentity identify_data(const Input& input, const DataOptions& data, const Config& config);

/// A hash of all the bytes of these files. An empty path is passed over. That a file cannot be read
/// is part of the hash, and is left for its reader to report.
std::string hash_files(const std::vector<std::filesystem::path>& files);

}  // namespace prodrome
