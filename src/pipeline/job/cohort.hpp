// Which of the input's subjects are wanted, and their seizures.
#pragma once

#include <map>
#include <memory>

#include "dataset/seizures/names.hpp"
#include "pipeline/job/input.hpp"
#include "pipeline/job/provenance.hpp"

namespace prodrome {

class SeizureTable;

/// A subject's own random numbers, however its name is encoded.
Random subject_stream(std::int64_t seed, const std::string& subject);

/// Gives the rows of a table one spelling of each subject's name: the first that occurs.
class SubjectSpelling {
 public:
  const std::string& of(const std::string& name);

 private:
  std::map<std::string, std::string> by_written_;
  std::map<std::string, std::string> by_folded_;
};

/// --subject, or else the config's list of subjects, or else all of them.
class SubjectFilter {
 public:
  SubjectFilter(const DataOptions& data, const Config& config);

  [[nodiscard]] bool wants(const std::string& subject) const;
  /// Throws UsageError if --subject names one that is not `available`, or if none is wanted. Notes
  /// those that only the config lists, and lists those that are not wanted as unselected.
  void check(std::vector<std::string> available, Provenance& provenance) const;

 private:
  std::vector<std::string> names_;
  bool explicit_;
};

/// A seizure table for subjects that come from a stage's output, imported features or scores.
class GivenSeizures {
 public:
  /// `names` has all of the input's subjects. With an empty `path`, it leaves them as they are.
  GivenSeizures(const std::filesystem::path& path, const Config& config, const DataNames& names,
                Provenance& provenance);

  /// `covered` is the time that a subject without recordings has data for. Returns false, and lists
  /// the subject as failed, if one of its rows is bad.
  bool apply(Subject& subject, std::optional<Interval> covered = std::nullopt);

 private:
  std::shared_ptr<const SeizureTable> table_;
  Provenance& provenance_;
};

struct Cohort {
  Provenance provenance;
  std::vector<Subject> subjects;
  /// The files in a dataset's folder that are not read.
  std::vector<Exclusion> unused_files;
};

/// The wanted subjects of a dataset or a manifest.
Cohort read_cohort(const Input& input, const DataOptions& data, const Config& config);

}  // namespace prodrome
