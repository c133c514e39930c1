#include "prodrome/scoring/alarm_fitting.hpp"

#include <algorithm>
#include <cmath>

#include "scoring/event_scorer.hpp"

namespace prodrome {
namespace {

/// A rule that counts positive scores tells most apart where neither few nor most of them are
/// positive. Its cut starts where this share of the interictal scores is.
constexpr double kPositiveShare = 0.15;

/// A value for one of a rule's keys.
struct FittedValue {
  double value = 0;
  bool keeps_to_target = true;
};

std::vector<double> distinct_rising(std::vector<double> values) {
  std::erase_if(values, [](double value) { return !std::isfinite(value); });
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
  return values;
}

/// It is above `low` even where the two are neighbouring doubles.
double halfway(double low, double high) {
  const double middle = (low + high) / 2;
  return middle > low ? middle : high;
}

EventScorer scorer_for(const AlarmRule& rule, std::span<const Score> scores,
                       const LabelledWindows& windows, ScoreTiming timing,
                       const ScoringOptions& options) {
  // Extended warnings would meet any target by never ending.
  ScoringOptions unextended = scoring_for(windows.subject, rule, timing, options);
  unextended.retrigger = false;
  std::vector<Cluster> clusters = windows.clusters;
  set_postictal(clusters, *unextended.clustering.postictal);
  return {clusters, windows.joins_s, scores, timing.step_s, unextended};
}

/// Fits a rule's `threshold`, and its `cut` if it has the key `fit_cut`, to a rate of false alarms.
class RateFitter {
 public:
  RateFitter(const Choice<AlarmRule>& rule, double target, std::span<const Score> scores,
             const LabelledWindows& windows, ScoreTiming timing, const ScoringOptions& options)
      : configured_(rule),
        scores_(scores),
        joins_s_(windows.joins_s),
        timing_(timing),
        events_(scorer_for(*rule, scores, windows, timing, options)),
        allowed_(target * events_.interictal().total_s() / hours(1).seconds + 1e-9) {}

  [[nodiscard]] FittedRule fit() const {
    Json spec = configured_.spec();
    std::vector<double> cuts;
    if (spec.get_optional<bool>("fit_cut").value_or(false)) {
      cuts = distinct_rising(values_in(events_.covered()));
      if (const std::optional<double> cut = first_cut(cuts)) spec["cut"] = *cut;
    }
    std::optional<FittedValue> threshold = fit_threshold(spec);
    if (cuts.size() > 1 && !(threshold && threshold->keeps_to_target)) {
      // Whole spans of interictal scores are positive, so only a higher cut can part them.
      const FittedValue cut = fit_cut(spec, cuts);
      spec["cut"] = cut.value;
      if (cut.keeps_to_target && events_.interictal().total_s() > 0)
        return {Choice<AlarmRule>(spec)};
      threshold = fit_threshold(spec);
    }
    if (!threshold) {
      return {configured_,
              "the scores to fit on do not vary or hold no interictal time, so the configured "
              "threshold stands"};
    }
    spec["threshold"] = threshold->value;
    return {Choice<AlarmRule>(spec),
            threshold->keeps_to_target
                ? ""
                : "even the highest level gives more false alarms than the target, so the "
                  "threshold is the lowest that gives no more than that level"};
  }

 private:
  [[nodiscard]] std::vector<double> values_in(const TimeSet& time) const {
    std::vector<double> values;
    for (const Score& score : scores_) {
      if (time.before_s(score.time_s) > time.before_s(score.time_s - timing_.step_s / 2))
        values.push_back(score.value);
    }
    return values;
  }

  /// `cuts` are the distinct scores, rising.
  [[nodiscard]] std::optional<double> first_cut(const std::vector<double>& cuts) const {
    std::vector<double> values = values_in(events_.interictal());
    if (values.empty() || cuts.size() < 2) return std::nullopt;
    const auto negative =
        values.begin() +
        static_cast<std::ptrdiff_t>((1 - kPositiveShare) * static_cast<double>(values.size()));
    std::nth_element(values.begin(), negative, values.end());
    const auto positive = std::upper_bound(cuts.begin() + 1, cuts.end() - 1, *negative);
    return halfway(*(positive - 1), *positive);
  }

  [[nodiscard]] std::vector<double> levels_of(const Json& spec) const {
    const Choice<AlarmRule> rule(spec);
    return rule_levels(*rule, scores_, timing_, joins_s_);
  }

  [[nodiscard]] double false_alarms(double threshold, std::span<const double> levels) const {
    return static_cast<double>(events_.score(firings_at(threshold, levels, scores_)).false_alarms);
  }

  [[nodiscard]] std::optional<FittedValue> fit_threshold(const Json& spec) const {
    const std::vector<double> levels = levels_of(spec);
    const std::vector<double> rising = distinct_rising(levels);
    if (rising.size() < 2 || events_.interictal().total_s() <= 0) return std::nullopt;
    return choose(rising, [&](double threshold) { return false_alarms(threshold, levels); });
  }

  /// The threshold stays as it is configured.
  [[nodiscard]] FittedValue fit_cut(Json spec, const std::vector<double>& cuts) const {
    return choose(cuts, [&](double cut) {
      spec["cut"] = cut;
      return false_alarms(configured_->threshold(), levels_of(spec));
    });
  }

  /// The lowest value that keeps to the target, placed halfway between two of `rising`, which
  /// holds at least two.
  template <class Count>
  [[nodiscard]] FittedValue choose(const std::vector<double>& rising, Count count_at) const {
    const double fewest = count_at(rising.back());
    const auto lowest = std::partition_point(
        rising.begin() + 1, rising.end() - 1,
        [&](double value) { return count_at(value) > std::max(allowed_, fewest); });
    return {halfway(*(lowest - 1), *lowest), fewest <= allowed_};
  }

  const Choice<AlarmRule>& configured_;
  std::span<const Score> scores_;
  std::span<const double> joins_s_;
  ScoreTiming timing_;
  EventScorer events_;
  double allowed_;
};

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
  const Choice<AlarmRule> settled(spec);
  const std::optional<double> target = rule->target_false_alarms_per_hour;
  if (!target) return {settled};
  return RateFitter(settled, *target, scores, windows, timing, options).fit();
}

}  // namespace prodrome
