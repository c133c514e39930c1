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

/// The rows from `first` to before `end`.
struct RowRange {
  std::size_t first = 0;
  std::size_t end = 0;

  bool operator==(const RowRange&) const = default;
};

/// The rows of ascending ranges, one by one.
std::vector<std::size_t> rows_in(std::span<const RowRange> ranges);

/// What one fold did with the windows of the study.
struct FoldResult {
  /// Both count from 1.
  int run = 1;
  int number = 1;
  /// As ranges, since a list of rows for every fold would grow with the square of the record.
  std::vector<RowRange> training;
  std::vector<RowRange> test;
  /// From the start of the first test window to the end of the last.
  Interval test_time;
  /// Why the fold could not be trained, or else how it was.
  std::optional<std::string> not_scored;
  FitReport fit;
  /// For each training row, its score by the inner fold that left it out, or NaN. Empty unless they
  /// were asked for and there are inner folds.
  std::vector<float> inner_scores;
};

struct CrossValidation {
  std::vector<RunScores> runs;
  /// Of all the runs, in order.
  std::vector<FoldResult> folds;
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
