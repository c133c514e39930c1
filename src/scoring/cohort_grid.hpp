#pragma once

#include "prodrome/scoring/rule_grid.hpp"
#include "scoring/chance/trial.hpp"

namespace prodrome {

/// What many rules give one subject.
struct SubjectGrid {
  /// For each rule.
  std::vector<BriefResult> results;
  Ceiling ceiling;
};

struct CohortGrid {
  std::vector<SubjectGrid> subjects;
  /// Of the subjects together, all with the same rule.
  Ceiling ceiling;
};

/// `score_rules` for a cohort, with what it takes to test the best rule. Each subject moves its
/// onsets by its own of `randoms`.
CohortGrid score_grid(std::span<const SubjectScores> subjects, std::span<const Random> randoms,
                      std::span<const Choice<AlarmRule>> rules, const LabelOptions& labels,
                      const ScoringOptions& options);

}  // namespace prodrome
