// From scores to metrics, for a subject and for a cohort.
#pragma once

#include "prodrome/core/random.hpp"
#include "prodrome/scoring/results.hpp"
#include "scoring/chance/coverage.hpp"
#include "scoring/chance/trial.hpp"
#include "scoring/clips.hpp"

namespace prodrome {

struct SubjectOutcome {
  SubjectMetrics metrics;
  /// For each run.
  std::vector<std::vector<Alarm>> alarms;
  /// Where the alarm rule could not be fitted as asked.
  std::vector<std::string> notes;
  /// What the cohort's tests need of it.
  Trials trials;
  Trials guarded;
  GapEvidence gaps;
  /// For each run.
  std::vector<RankedClips> clips;
  /// The time of which its time in warning is a share.
  double warnable_hours = 0;
};

/// `random` moves the onsets. `ceiling` is of the settings that this one was chosen among.
SubjectOutcome subject_outcome(const SubjectScores& scores, const Choice<AlarmRule>& rule,
                               const LabelOptions& labels, const ScoringOptions& asked,
                               Random random, const Ceiling& ceiling = {});

struct CohortOutcome {
  CohortMetrics metrics;
  /// With Holm's corrections.
  std::vector<SubjectMetrics> subjects;
  /// What the scores and alarms themselves give cause to doubt.
  Flags flags;
  std::vector<std::string> warnings;
};

CohortOutcome cohort_outcome(std::span<const SubjectOutcome> subjects, const Ceiling& ceiling = {});

}  // namespace prodrome
