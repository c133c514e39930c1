// Training that writes nothing: features in, and each subject's share of train's files out.
#pragma once

#include "pipeline/score_writer.hpp"

namespace prodrome {

/// The name under which a model of several subjects, and its folds, are stored.
inline constexpr std::string_view kPooled = "pooled";

struct Training {
  /// A subject's, or kPooled.
  std::string name;
  ScoreRows scores;
  /// Its object in folds.json and its model file, each null if there is none.
  Json folds;
  Json model;
  /// Its rows of importances.csv.
  std::string importances;
  /// For each window: its stored row, its label, and its role in each fold.
  Matrix roles;
  Flags flags;
  std::vector<std::string> notes;
  /// Why it is not evaluated, if it is not.
  std::optional<std::string> objection;
};

/// The subject's labelled windows, without the features' values.
Study study_of(const SubjectFeatures& features, const Config& config);

/// `provenance` goes into the model. It lacks the protocol's flags, as a final model has no folds.
Training train_subject(const SubjectFeatures& features, const Config& config,
                       const Provenance& provenance);
/// One for each subject, and then the pool's.
std::vector<Training> train_pool(const std::vector<SubjectFeatures>& subjects, const Config& config,
                                 const Provenance& provenance);

}  // namespace prodrome
