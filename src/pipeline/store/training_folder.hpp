// The files that `train` writes, besides the scores.
#pragma once

#include <filesystem>
#include <string>

#include "pipeline/store/feature_source.hpp"
#include "pipeline/store/training.hpp"

namespace prodrome {

/// Writes models/, folds/, folds.json and importances.csv.
class TrainingFolder {
 public:
  /// Removes the models and folds of an earlier experiment. `cohort` must outlive it.
  TrainingFolder(std::filesystem::path folder, const CohortFeatures& cohort);

  /// `subjects` are those that were trained.
  void add(const Training& training, std::span<const SubjectFeatures> subjects);
  void commit();

 private:
  std::filesystem::path folder_;
  const CohortFeatures& cohort_;
  /// A final model has no folds, so the protocol's flags are not its own.
  Provenance before_validation_;
  Json::Array folds_;
  std::string importances_ = "subject,column,importance,selected_share\n";
};

}  // namespace prodrome
