#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "prodrome/validation/fitting.hpp"

namespace prodrome {

/// One run's out-of-fold results, for each window of the study.
struct RunScores {
  std::vector<float> scores;
  /// Counted from 1; 0 for a window that was not tested, whose score means nothing.
  std::vector<int> fold_of;
  std::vector<std::uint8_t> is_artifact;
  /// How many windows share one score: above 1 for disjoint sequences.
  int windows_per_decision = 1;
};

enum class Role : std::uint8_t { none, training, test };

/// What one fold did with each window of the study.
struct FoldRecord {
  /// Both count from 1.
  int run = 1;
  int number = 1;
  std::vector<Role> roles;
  /// For a training window, its score by the inner fold that left it out; otherwise NaN. Empty
  /// unless they were asked for and there are inner folds.
  std::vector<float> inner_scores;
  std::optional<double> artifact_limit;
};

struct CrossValidation {
  std::vector<RunScores> runs;
  /// An object for each run and fold: what it tested, trained on and fitted.
  Json::Array folds;
  /// In the same order.
  std::vector<FoldRecord> records;
  Flags flags;
  /// How many settings were compared on the test folds; 1 if none was.
  int settings_tried = 1;
  /// For each column, the share of the folds that selected it and its mean importance. Empty where
  /// nothing selects, or the model gives no importances.
  std::vector<double> selected_share;
  std::vector<double> importances;
  /// What a reader of the results should know, such as folds that could not be trained.
  std::vector<std::string> notes;
};

/// Fits and scores every fold of every run, in parallel.
CrossValidation cross_validate(const Study& study, const Protocol& protocol, FitOptions options,
                               Random random);

}  // namespace prodrome
