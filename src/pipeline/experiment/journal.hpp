#pragma once

#include <filesystem>
#include <fstream>
#include <map>
#include <mutex>

#include "prodrome/models/model.hpp"
#include "prodrome/validation/checkpoints.hpp"

namespace prodrome {

/// Whether each file in an object of names and hashes still has that hash.
bool are_unchanged(const Json& hashes);

/// A training's checkpoints in one file, which only grows. A record that is torn or damaged counts
/// as absent, so a job may be killed at any time, and several may share the file.
class Journal final : public CheckpointStore {
 public:
  /// `programs` are all that the training may start.
  Journal(std::filesystem::path path, OutsidePrograms programs);

  std::optional<Checkpoint> fetch(const std::string& name) override;
  void store(const std::string& name, const Checkpoint& checkpoint) override;

  /// The hash of each file that the programs' results so far depend on, those of earlier jobs
  /// included. Nothing if the results must not be cached.
  [[nodiscard]] std::optional<Json> files_used() const;
  void remove();

 private:
  void read_records(std::string_view bytes);

  std::filesystem::path path_;
  OutsidePrograms programs_;
  std::map<std::string, Checkpoint> earlier_;
  std::map<std::string, Json> earlier_files_;
  std::mutex mutex_;
  std::ofstream file_;
};

}  // namespace prodrome
