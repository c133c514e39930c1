// From scores to figures, for a subject and for a cohort.
#pragma once

#include "prodrome/scoring/results.hpp"
#include "scoring/metrics.hpp"

namespace prodrome {

struct SubjectOutcome {
  SubjectMetrics metrics;
  /// For each run.
  std::vector<std::vector<Alarm>> alarms;
  /// Where the alarm rule could not be fitted as asked.
  std::vector<std::string> notes;
};

/// `random` draws the surrogates.
SubjectOutcome subject_outcome(const SubjectScores& scores, const Choice<AlarmRule>& rule,
                               const LabelOptions& labels, const ScoringOptions& options,
                               Random random);

/// Adds Holm's corrections to the subjects too.
CohortMetrics cohort_metrics(std::vector<SubjectMetrics>& subjects);

}  // namespace prodrome
