// Training that writes nothing: features in, and each subject's share of train's files out.
#pragma once

#include "pipeline/store/score_writer.hpp"

namespace prodrome {

/// The name under which a model of several subjects, and its folds, are stored.
inline constexpr std::string_view kPooled = "pooled";

struct Training {
  /// A subject's, or kPooled.
  std::string name;
  ScoreRows scores;
  /// Its object in folds.json, its saved final model, and that model's alarm rule if it was fitted.
  /// Each is null if there is none.
  Json folds;
  SavedFit fitted;
  Json fitted_alarms;
  /// Its rows of importances.csv.
  std::string importances;
  /// For each window: its label, and its role in each fold.
  Matrix roles;
  Flags flags;
  std::vector<std::string> notes;
  /// Why it is not evaluated, if it is not.
  std::optional<std::string> objection;
};

/// The subject's labelled windows, without the features' values.
Study study_of(const SubjectFeatures& features, const Config& config);

Training train_subject(const SubjectFeatures& features, const Config& config,
                       const Checkpoints& checkpoints = {});
/// One for each subject, and then the pool's.
std::vector<Training> train_pool(std::span<const SubjectFeatures> subjects, const Config& config,
                                 const Checkpoints& checkpoints = {});

/// Stands for all the subjects that have windows, and reads their rows one after another. Throws
/// UsageError if they differ in their columns.
SubjectFeatures pooled_features(std::span<const SubjectFeatures> subjects);

}  // namespace prodrome
