#pragma once

#include "prodrome/scoring/results.hpp"
#include "scoring/chance/moved_onsets.hpp"
#include "scoring/event_scorer.hpp"
#include "scoring/metrics.hpp"

namespace prodrome {

/// The levels of the last rule that was applied to one run. The next reuses them if it differs only
/// in its threshold.
class LevelMemo {
 public:
  /// `run` is one of the runs of `subject`, and the same in every call.
  const std::vector<double>& levels_of(const Choice<AlarmRule>& rule, const SubjectScores& subject,
                                       std::span<const Score> run);

 private:
  Json spec_;
  std::vector<double> levels_;
};

/// An alarm rule as it was fitted, for each fold. Empty if it needed no fitting.
using FoldRules = std::map<int, Choice<AlarmRule>>;

/// The times at which `rule` fires on `run`, or those at which its `fitted` forms do.
std::vector<double> firings_of(const Choice<AlarmRule>& rule, const FoldRules& fitted,
                               const SubjectScores& subject, std::span<const Score> run,
                               LevelMemo& memo);

/// What an alarm rule comes to on one run.
struct RuleOutcome {
  Metrics metrics;
  std::vector<Alarm> alarms;
  Trial trial;
  std::vector<double> firings_s;
  FoldRules fitted;
  std::vector<std::string> notes;
};

/// Scores one run with any number of alarm rules. Threads may share it.
class RunScorer {
 public:
  /// `scores` and `run` must outlive it. `options` come from `scoring_for`, and `random` is the
  /// subject's.
  RunScorer(const SubjectScores& scores, const ScoredRun& run, const LabelOptions& labels,
            const ScoringOptions& options, const Random& random);

  [[nodiscard]] RuleOutcome apply(const Choice<AlarmRule>& rule, LevelMemo& memo) const;
  /// What those firings come to when each comes later by the guard.
  [[nodiscard]] EventCounts with_guard(std::vector<double> firings_s) const;
  /// The tests against chance of `alarms`, which come from scores that are delayed by `delay`.
  ///
  /// A model that keeps learning the clock and the diary fails tests that know the whole record's,
  /// however good its features are. So where the run was also fitted without them, every test but
  /// the shift is of the times at which they raised the risk.
  [[nodiscard]] Trial test(std::span<const Alarm> alarms, Duration delay = {}) const;
  [[nodiscard]] const std::vector<ContextStates>& context() const { return context_; }
  [[nodiscard]] const MovedOnsets& moved() const { return moved_; }
  [[nodiscard]] const LabelledWindows& windows() const { return windows_; }
  [[nodiscard]] const EventScorer& events() const { return events_; }

 private:
  [[nodiscard]] LabelledWindows label(std::span<const Score> scores) const;
  void fit(const Choice<AlarmRule>& rule, RuleOutcome& outcome) const;
  [[nodiscard]] EventMetrics metrics_of(const EventCounts& counts,
                                        std::span<const double> firings_s) const;

  const SubjectScores& scores_;
  const ScoredRun& run_;
  LabelOptions label_options_;
  ScoringOptions options_;
  LabelledWindows windows_;
  EventScorer events_;
  std::vector<ContextStates> context_;
  MovedOnsets moved_;
  Metrics of_windows_;
};

}  // namespace prodrome
