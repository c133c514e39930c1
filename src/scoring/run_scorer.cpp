#include "scoring/run_scorer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <set>

#include "prodrome/scoring/alarm_fitting.hpp"
#include "scoring/clips.hpp"
#include "scoring/event_metrics.hpp"
#include "scoring/window_metrics.hpp"

namespace prodrome {
namespace {

/// Each fold's rule runs over all the scores, so that its state does not restart at the fold's
/// edge, and speaks for that fold's times.
template <class Fire>
std::vector<double> firings_by_fold(const Choice<AlarmRule>& configured, const FoldRules& rules,
                                    std::span<const Score> scores, Fire fire) {
  if (rules.empty()) return fire(configured);
  std::vector<double> all_s;
  for (const auto& [fold, rule] : rules) {
    auto score = scores.begin();
    for (const double time_s : fire(rule)) {
      while (score->time_s < time_s) ++score;
      if (score->fold == fold) all_s.push_back(time_s);
    }
  }
  std::sort(all_s.begin(), all_s.end());
  return all_s;
}

/// The columns that change within the scored time. Any other rules nothing out.
std::vector<ContextStates> changing_context(const SubjectScores& scores, const TimeSet& covered) {
  std::vector<ContextStates> changing;
  for (const ContextColumn& column : scores.context) {
    ContextStates states(column, covered);
    if (std::ranges::max(states.seconds_in(covered)) < covered.total_s() - scores.timing.step_s)
      changing.push_back(std::move(states));
  }
  return changing;
}

}  // namespace

const std::vector<double>& LevelMemo::levels_of(const Choice<AlarmRule>& rule,
                                                const SubjectScores& subject,
                                                std::span<const Score> run) {
  Json spec = rule.spec();
  spec.erase("threshold");
  if (spec != spec_) {
    levels_ = rule_levels(*rule, run, subject.timing, subject.subject.joins_s);
    spec_ = std::move(spec);
  }
  return levels_;
}

std::vector<double> firings_of(const Choice<AlarmRule>& rule, const FoldRules& fitted,
                               const SubjectScores& subject, std::span<const Score> run,
                               LevelMemo& memo) {
  return firings_by_fold(rule, fitted, run, [&](const Choice<AlarmRule>& own) {
    return firings_at(own->threshold(), memo.levels_of(own, subject, run), run);
  });
}

RunScorer::RunScorer(const SubjectScores& scores, const ScoredRun& run, const LabelOptions& labels,
                     const ScoringOptions& options, const Random& random)
    : scores_(scores),
      run_(run),
      label_options_(labels),
      options_(options),
      windows_(label(run.scores)),
      events_(event_scorer_for(scores.subject, run.scores, scores.timing.step_s, options)),
      context_(changing_context(scores, events_.covered())),
      moved_(scores, run.scores, windows_.clusters, events_, context_, options,
             random.fork(run.number)),
      of_windows_(scores.origin == ScoreOrigin::alarms
                      ? Metrics()
                      : metrics_of_windows(scores.subject, run.scores, windows_, options)) {
  options_.settings_tried = static_cast<int>(
      std::min<std::int64_t>(std::int64_t{options.settings_tried} * scores.settings_tried,
                             std::numeric_limits<int>::max()));
}

LabelledWindows label_scores(const SubjectScores& scored, std::span<const Score> scores,
                             const ClusterOptions& clustering, const LabelOptions& labels) {
  std::vector<Interval> windows;
  windows.reserve(scores.size());
  for (const Score& score : scores)
    windows.push_back({score.time_s - scored.timing.window_s, score.time_s});
  return label_windows(scored.subject, std::move(windows), clustering, labels);
}

LabelledWindows RunScorer::label(std::span<const Score> scores) const {
  return label_scores(scores_, scores, options_.clustering, label_options_);
}

void RunScorer::fit(const Choice<AlarmRule>& rule, RuleOutcome& outcome) const {
  std::set<int> folds;
  for (const Score& score : run_.scores) folds.insert(folds.end(), score.fold);
  if (rule->fit_on == FitOn::test) {
    const FittedRule fitted = fit_alarm_rule(rule, run_.scores, windows_, scores_.timing, options_);
    for (const int fold : folds) outcome.fitted[fold] = fitted.rule;
    if (!fitted.note.empty()) outcome.notes.push_back(fitted.note);
    return;
  }
  for (const int fold : folds) {
    if (const auto known = run_.fitted_rules.find(fold); known != run_.fitted_rules.end()) {
      outcome.fitted[fold] = known->second;
      continue;
    }
    std::span<const Score> inner;
    if (run_.inner_scores.contains(fold)) inner = run_.inner_scores.at(fold);
    const FittedRule fitted = fit_alarm_rule(rule, inner, label(inner), scores_.timing, options_);
    outcome.fitted[fold] = fitted.rule;
    if (!fitted.note.empty())
      outcome.notes.push_back(fmt::format("fold {}: {}", fold, fitted.note));
  }
}

EventMetrics RunScorer::metrics_of(const EventCounts& counts,
                                   std::span<const double> firings_s) const {
  EventMetrics metrics = event_metrics(counts, options_);
  if (options_.mode == ScoringMode::per_window) {
    PerWindowMetrics& each = metrics.per_window.emplace(
        per_window_metrics(windows_, firings_s, scores_.timing.step_s * run_.windows_per_decision));
    if (has_nominal_times(scores_.subject)) {
      each.false_positives_per_hour = each.mean_lead_seconds = each.min_lead_seconds =
          each.max_lead_seconds = std::nullopt;
    }
  }
  return metrics;
}

RuleOutcome RunScorer::apply(const Choice<AlarmRule>& rule, LevelMemo& memo) const {
  RuleOutcome outcome{of_windows_};
  if (rule->needs_fitting()) fit(rule, outcome);
  outcome.firings_s = firings_of(rule, outcome.fitted, scores_, run_.scores, memo);
  EventCounts counts = events_.score(outcome.firings_s);
  static_cast<EventMetrics&>(outcome.metrics) = metrics_of(counts, outcome.firings_s);
  outcome.metrics.untested_because = moved_.untested();
  outcome.trial = test(counts.alarms);
  outcome.alarms = std::move(counts.alarms);
  if (rule->start_level_2(scores_.timing) != nullptr) {
    const std::vector<double> urgent_s =
        firings_by_fold(rule, outcome.fitted, run_.scores, [&](const Choice<AlarmRule>& own) {
          return find_level_2_firings(*own, run_.scores, scores_.timing, windows_.joins_s);
        });
    const EventCounts urgent = events_.score(urgent_s);
    add_p_values({moved_.test(urgent.alarms)}, {}, 0, {},
                 outcome.metrics.level_2.emplace(metrics_of(urgent, urgent_s)));
  }
  return outcome;
}

Trial RunScorer::test(std::span<const Alarm> alarms, Duration delay) const {
  Trial trial = moved_.test(alarms);
  if (run_.without_features.empty()) return trial;
  std::vector<Alarm> raised;
  for (std::size_t row = 0; row < run_.scores.size(); ++row) {
    if (run_.scores[row].value <= run_.without_features[row].value) continue;
    // Each speaks only until the next score, since a long warning would always stand.
    const double time_s = run_.scores[row].time_s + delay.seconds;
    raised.push_back(
        {.time_s = time_s, .warns_until_s = time_s + options_.sph.seconds + scores_.timing.step_s});
  }
  for (auto& [name, draws] : moved_.test(raised)) {
    if (name.move != Move::together) trial[name] = std::move(draws);
  }
  return trial;
}

EventCounts RunScorer::with_guard(std::vector<double> firings_s) const {
  for (double& time_s : firings_s) time_s += options_.guard.value().seconds;
  return events_.score(firings_s);
}

}  // namespace prodrome
