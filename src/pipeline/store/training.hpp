// What training gives. `run`, `sweep`, `tables` and `audit` all work from this, in memory.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "prodrome/scoring/results.hpp"
#include "prodrome/validation/cross_validation.hpp"

namespace prodrome {

/// A model of all the time, ready to be saved.
struct FinalModel {
  SavedFit fitted;
  FitReport report;
  /// The alarm rule, if it needed fitting.
  Choice<AlarmRule> alarms;
};

/// One subject's share of a training.
struct TestedSubject {
  std::string name;
  /// Why the subject is not evaluated. The other members are then empty.
  std::optional<std::string> objection;
  /// The folds' row of the subject's first window, which is above 0 only in a pool.
  std::size_t first_row = 0;
  /// For each window.
  std::vector<Label> labels;
  std::vector<ScoredRun> runs;
};

/// Of one subject, or of all the subjects of a pool.
struct Training {
  /// The subject's, or kPooled.
  std::string name;
  /// One for each subject that was given, in the same order.
  std::vector<TestedSubject> subjects;
  /// Their inner scores have moved to the subjects' runs.
  std::vector<FoldResult> folds;
  std::optional<FinalModel> final_model;
  /// As in CrossValidation.
  std::vector<double> importances;
  std::vector<double> selected_share;
  int settings_tried = 1;
  /// Whether the scores of inner folds were kept, where there are any.
  bool has_inner_scores = false;
  Flags flags;
  std::vector<std::string> notes;
};

}  // namespace prodrome
