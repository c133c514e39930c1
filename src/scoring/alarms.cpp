#include "prodrome/scoring/alarms.hpp"

#include "scoring/alarms/rules.hpp"

namespace prodrome {
namespace {

template <class Start>
std::vector<double> levels_of(Start start, std::span<const Score> scores,
                              std::span<const double> joins_s) {
  std::vector<double> levels;
  levels.reserve(scores.size());
  std::unique_ptr<Trigger> trigger = start();
  for (const Score& score : scores) {
    for (; !joins_s.empty() && joins_s.front() < score.time_s; joins_s = joins_s.subspan(1)) {
      trigger = start();
    }
    levels.push_back(trigger->level(score));
  }
  return levels;
}

}  // namespace

const Catalog<AlarmRule>& AlarmRule::catalog() {
  static const Catalog<AlarmRule> entries = {
      {"firing_power",
       "Fires when (scores of at least `cut` in the last `span`) × step / `span` reaches "
       "`threshold`. Time without scores counts as negative.",
       make_firing_power,
       {"the firing power"}},
      {"k_of_n",
       "Fires when at least `k` of the last `n` scores reach `threshold`.",
       make_k_of_n,
       {"a count of positive windows"}},
      {"kalman",
       "Follows the scores' level and slope with a Kalman filter that starts at zero, and fires "
       "when the level reaches `threshold`.",
       make_kalman,
       {"a Kalman filter of the scores"}},
      {"relative_risk",
       "Fires at every score that reaches `threshold` times the mean of all scores so far. It is "
       "for probabilities, whose usual level differs from one subject to the next.",
       make_relative_risk},
      {"sustained",
       "Sums the last `sum_windows` values, smooths the sum with a causal Hamming low-pass, and "
       "fires after `consecutive` results in a row that reach `threshold`, if enough of those "
       "windows are free of artifacts.",
       make_sustained,
       {"a smoothed sum of the scores"}},
      {"threshold",
       "Fires at every score that reaches `threshold`.",
       make_threshold,
       {"the scores themselves"}},
      {"two_level",
       "Level 1 fires at every score that reaches `threshold`. Level 2, scored apart, fires at "
       "`p_max`, or when the mean over the `span` after level 1 exceeds both `threshold` and tau_n "
       "/ tau_s.",
       make_two_level,
       {"a two-level rule"}},
  };
  return entries;
}

void AlarmRule::declare(Options& options) {
  options
      .add("target_false_alarms_per_hour", target_false_alarms_per_hour,
           "If given, `threshold` is fitted for each fold: the lowest that keeps to this rate.")
      .at_least(0);
  options.add_enum("fit_on", fit_on, {"inner_folds", "test"},
                   "The scores that the rule is fitted on: those of inner folds of the training "
                   "time, or the test scores, which is flagged.");
}

std::unique_ptr<Trigger> AlarmRule::start(ScoreTiming timing) const {
  std::unique_ptr<Trigger> trigger = make_trigger(timing);
  trigger->threshold_ = threshold();
  return trigger;
}

std::vector<double> rule_levels(const AlarmRule& rule, std::span<const Score> scores,
                                ScoreTiming timing, std::span<const double> joins_s) {
  return levels_of([&] { return rule.start(timing); }, scores, joins_s);
}

std::vector<double> find_level_2_firings(const AlarmRule& rule, std::span<const Score> scores,
                                         ScoreTiming timing, std::span<const double> joins_s) {
  return firings_at(0, levels_of([&] { return rule.start_level_2(timing); }, scores, joins_s),
                    scores);
}

std::vector<double> firings_at(double threshold, std::span<const double> levels,
                               std::span<const Score> scores) {
  std::vector<double> firings_s;
  for (std::size_t i = 0; i < levels.size(); ++i) {
    if (levels[i] >= threshold) firings_s.push_back(scores[i].time_s);
  }
  return firings_s;
}

}  // namespace prodrome
