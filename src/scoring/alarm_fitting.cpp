#include "prodrome/scoring/alarm_fitting.hpp"

#include <algorithm>
#include <cmath>

#include "scoring/event_scorer.hpp"

namespace prodrome {
namespace {

/// The lowest threshold that keeps to the target, placed halfway between two levels that occur.
std::optional<double> fit_threshold(const AlarmRule& rule, double target,
                                    std::span<const Score> scores, const LabelledWindows& windows,
                                    ScoreTiming timing, const ScoringOptions& options,
                                    std::string& note) {
  // Extended warnings would meet any target by never ending.
  ScoringOptions unextended = scoring_for(windows.subject, rule, timing, options);
  unextended.retrigger = false;
  std::vector<Cluster> clusters = windows.clusters;
  set_postictal(clusters, *unextended.clustering.postictal);
  const EventScorer events(clusters, windows.joins_s, scores, timing.step_s, unextended);
  const std::vector<double> levels = rule_levels(rule, scores, timing, windows.joins_s);
  std::vector<double> rising = levels;
  std::erase_if(rising, [](double level) { return !std::isfinite(level); });
  std::sort(rising.begin(), rising.end());
  rising.erase(std::unique(rising.begin(), rising.end()), rising.end());
  const double allowed = target * events.score({}).interictal_s / hours(1).seconds;
  if (rising.size() < 2 || events.score({}).interictal_s <= 0) {
    note =
        "the scores to fit on do not vary or hold no interictal time, so the configured threshold "
        "stands";
    return std::nullopt;
  }
  const auto false_alarms = [&](double threshold) {
    return static_cast<double>(events.score(firings_at(threshold, levels, scores)).false_alarms);
  };
  const double fewest = false_alarms(rising.back());
  if (fewest > allowed + 1e-9) {
    note =
        "even the highest level gives more false alarms than the target, so the threshold is the "
        "lowest that gives no more than that level";
  }
  const auto lowest = std::partition_point(
      rising.begin() + 1, rising.end() - 1,
      [&](double threshold) { return false_alarms(threshold) > std::max(allowed + 1e-9, fewest); });
  const double halfway = (*(lowest - 1) + *lowest) / 2;
  return halfway > *(lowest - 1) ? halfway : *lowest;
}

}  // namespace

FittedRule fit_alarm_rule(const Choice<AlarmRule>& rule, std::span<const Score> scores,
                          const LabelledWindows& windows, ScoreTiming timing,
                          const ScoringOptions& options) {
  if (!rule->needs_fitting()) return {rule};
  if (scores.empty())
    return {rule, "there are no inner folds, so the alarm rule's configured values stand"};
  Json spec = rule.spec();
  spec["target_false_alarms_per_hour"] = Json();
  const Json constants = rule->fit_constants_on(scores, windows);
  for (const auto& [key, value] : constants.members()) spec[key] = value;
  FittedRule fitted{Choice<AlarmRule>(spec)};
  if (const auto target = rule->target_false_alarms_per_hour) {
    if (const auto threshold =
            fit_threshold(*fitted.rule, *target, scores, windows, timing, options, fitted.note)) {
      spec["threshold"] = threshold;
      fitted.rule = Choice<AlarmRule>(spec);
    }
  }
  return fitted;
}

}  // namespace prodrome
