// From a model's score for each window to the dated scores that alarm rules read.
#pragma once

#include "prodrome/scoring/results.hpp"
#include "prodrome/validation/cross_validation.hpp"

namespace prodrome {

/// A model's score as its shortest decimal, which is what scores.csv holds. Scores are rounded here
/// and nowhere else. The float 0.9 is below a threshold of 0.9, and its decimal is not.
double as_written(float score);

/// The tested ones of `windows`, whose first is the row `first_row` of `run`.
ScoredRun dated_run(const RunScores& run, int number, std::span<const Interval> windows,
                    std::size_t first_row = 0);

/// Where `labels` are those of forecasts, gives the score 0 to each time in whose period no lead
/// seizure can begin. That depends on no later seizure.
void zero_impossible(std::span<Score> scores, const Subject& subject, const LabelOptions& labels,
                     const ClusterOptions& clustering);

struct InnerScores {
  std::vector<Score> scores;
  /// The study's row of each.
  std::vector<std::size_t> rows;
};

/// The fold's training windows that an inner fold has scored.
InnerScores dated_inner_scores(const Study& study, const FoldResult& fold);

}  // namespace prodrome
