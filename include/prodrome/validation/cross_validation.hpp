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
};

struct CrossValidation {
  std::vector<RunScores> runs;
  /// An object for each run and fold: what it tested, trained on and fitted.
  Json::Array folds;
  Flags flags;
  /// What a reader of the results should know, such as folds that could not be trained.
  std::vector<std::string> notes;
};

/// Fits and scores every fold of every run, in parallel.
CrossValidation cross_validate(const Study& study, const Protocol& protocol, FitOptions options,
                               Random random);

}  // namespace prodrome
