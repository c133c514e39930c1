#pragma once

#include <string>
#include <vector>

#include "pipeline/job/data_identity.hpp"
#include "pipeline/job/folder_lock.hpp"
#include "prodrome/core/files.hpp"
#include "prodrome/pipeline/stages.hpp"

namespace prodrome {

/// What makes two calls of a stage the same experiment.
struct ExperimentIdentity {
  /// The config, the subjects and the paths.
  Json settings;
  /// What is at those paths.
  DataIdentity data;
};

ExperimentIdentity experiment_of(const Json& config, const DataOptions& data,
                                 DataIdentity identity);

/// Who was the last to write a stage's files in a folder.
enum class LastWriter : std::uint8_t {
  this_experiment,
  /// The same settings on data that has changed since, but only where it had given no results.
  failed_attempt,
  /// Another experiment, or none.
  other
};

/// `names` are the files and folders that the stage writes. The first JSON document among them
/// lists its results.
LastWriter last_writer(const OutputOptions& output, const std::string& stage,
                       const ExperimentIdentity& experiment, const std::vector<std::string>& names);

/// Whether the last to write that stage's files had the same settings, whatever its data.
bool has_same_settings(const OutputOptions& output, const std::string& stage,
                       const ExperimentIdentity& experiment);

/// Without `force`, throws UsageError if writing the files and folders `names` would replace
/// anything but an earlier attempt at the same stage of the same experiment.
void check_output(const OutputOptions& output, const std::string& stage,
                  const ExperimentIdentity& experiment, const std::vector<std::string>& names);

/// `check_output`, and the folder's lock. It is for a stage that writes there before its claim.
[[nodiscard]] FolderLock reserve_output(const OutputOptions& output, const std::string& stage,
                                        const ExperimentIdentity& experiment,
                                        const std::vector<std::string>& names);

/// Throws UsageError if `input` is `target` or lies in it.
void require_apart(const std::filesystem::path& target, const std::filesystem::path& input);

/// Holds an output folder against other jobs for as long as it lives.
class OutputClaim {
 public:
  /// Checks the folder and takes it. Removes what a killed job left half written, and the first of
  /// `names`, the document that says the stage is complete, so that a run that is cut short cannot
  /// pass for a whole one.
  OutputClaim(const OutputOptions& output, const std::string& stage,
              const ExperimentIdentity& experiment, const std::vector<std::string>& names);

 private:
  FolderLock lock_;
};

}  // namespace prodrome
