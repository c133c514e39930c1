#pragma once

#include <span>
#include <vector>

#include "prodrome/scoring/events.hpp"

namespace prodrome {

struct ScoredRun {
  int number = 1;
  /// In time order.
  std::vector<Score> scores;
};

struct SubjectResult {
  /// The subject's object in results.json: means over the runs, and each run's values.
  Json summary;
  /// For each run.
  std::vector<std::vector<Alarm>> alarms;
};

SubjectResult score_subject(const Subject& subject, std::span<const ScoredRun> runs,
                            ScoreTiming timing, const AlarmRule& rule, const LabelOptions& labels,
                            const ScoringOptions& options);

/// The `cohort` object of results.json: the subjects pooled, and the mean over them.
Json summarise_cohort(const Json::Array& subjects);

}  // namespace prodrome
