#pragma once

#include <map>
#include <span>
#include <vector>

#include "prodrome/core/flags.hpp"
#include "prodrome/scoring/context.hpp"
#include "prodrome/scoring/events.hpp"

namespace prodrome {

struct ScoredRun {
  int number = 1;
  /// In time order.
  std::vector<Score> scores;
  /// How many windows share one score: above 1 for disjoint sequences.
  int windows_per_decision = 1;
  /// For each fold, the scores that its inner folds gave its training time, where they were kept.
  std::map<int, std::vector<Score>> inner_scores;
  /// For each fold, the alarm rule, where it was fitted beforehand.
  std::map<int, Choice<AlarmRule>> fitted_rules;
  /// The scores of the same model without its features, at the same times, where it was fitted.
  std::vector<Score> without_features;
};

/// Where scores come from.
enum class ScoreOrigin : std::uint8_t {
  /// Prodrome read the recordings, so it knows that each score is dated by its window's end.
  recordings,
  /// Another tool made the scores or their features.
  elsewhere,
  /// They stand for a table of alarms: 1 at each alarm, and 0 throughout the other scored time.
  alarms,
  /// The model read no features, but only the clock and the earlier seizures.
  diary,
};

struct SubjectScores {
  Subject subject;
  ScoreTiming timing;
  std::vector<ScoredRun> runs;
  /// How many settings training compared on these test folds.
  int settings_tried = 1;
  ScoreOrigin origin = ScoreOrigin::recordings;
  /// Only the columns in which this subject has some value.
  std::vector<ContextColumn> context;
  /// What the scores are forecasts of, if they were trained as such.
  std::optional<Horizon> trained_for;
};

/// `options` as they apply to these scores, with the guard that their origin calls for.
ScoringOptions scoring_for(const SubjectScores& scores, const AlarmRule& rule,
                           const ScoringOptions& options);

/// Labels the windows that gave these scores, of which `scored` has the subject and the timing.
LabelledWindows label_scores(const SubjectScores& scored, std::span<const Score> scores,
                             const ClusterOptions& clustering, const LabelOptions& labels);

/// The flags that scoring in this way sets.
Flags scoring_flags(const Choice<AlarmRule>& rule, const LabelOptions& labels,
                    const ScoringOptions& options);

struct OperatingPoint {
  double threshold = 0;
  EventCounts counts;
};

/// What one run would give at up to `points` thresholds of the rule, rising, each used for all its
/// folds. It describes the scores; a point picked from it is tuned on test data.
std::vector<OperatingPoint> operating_curve(const SubjectScores& scores, std::size_t run,
                                            const AlarmRule& rule, const ScoringOptions& options,
                                            std::size_t points = 100);

}  // namespace prodrome
