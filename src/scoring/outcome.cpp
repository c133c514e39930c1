#include "scoring/outcome.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "prodrome/core/text.hpp"
#include "scoring/event_metrics.hpp"
#include "scoring/forecast/forecast_metrics.hpp"
#include "scoring/forecast/level_metrics.hpp"
#include "scoring/run_scorer.hpp"
#include "scoring/state_metrics.hpp"
#include "scoring/window_metrics.hpp"

namespace prodrome {
namespace {

void add_holm(std::vector<SubjectMetrics>& subjects, Metric Metrics::*plain,
              Metric Metrics::*corrected) {
  std::vector<Metric> p_values;
  p_values.reserve(subjects.size());
  for (const SubjectMetrics& subject : subjects) p_values.push_back(subject.*plain);
  p_values = holm_correction(p_values);
  for (std::size_t i = 0; i < subjects.size(); ++i) subjects[i].*corrected = p_values[i];
}

/// The lists that the subjects have in `member`.
template <class Item>
std::vector<const std::vector<Item>*> lists_of(std::span<const SubjectOutcome> subjects,
                                               std::optional<std::vector<Item>> Metrics::*member) {
  std::vector<const std::vector<Item>*> lists;
  for (const SubjectOutcome& subject : subjects) {
    if (const auto& list = subject.metrics.*member) lists.push_back(&*list);
  }
  return lists;
}

std::vector<Confounder> pooled_confounders(std::span<const SubjectOutcome> subjects) {
  std::vector<Confounder> pooled;
  for (const auto& group : grouped(lists_of(subjects, &Metrics::adjusted_for))) {
    Confounder& own = pooled.emplace_back(*group.front());
    own.subjects = static_cast<double>(group.size());
    own.is_sleep = std::ranges::any_of(group, &Confounder::is_sleep);
  }
  return pooled;
}

/// The subjects without any one of whom the cohort's `trials` would fail, the weightiest first.
std::vector<std::string> subjects_needed(std::span<const SubjectOutcome> subjects,
                                         const Trials& trials, const Ceiling& ceiling,
                                         int settings_tried) {
  std::vector<std::pair<double, std::string>> needed;
  for (const SubjectOutcome& subject : subjects) {
    Trials others = trials;
    remove_trials(others, subject.trials);
    double p = 0;
    for (std::size_t r = 0; r < others.size(); ++r) {
      // A test that only this subject allows says nothing about the others.
      std::erase_if(others[r], [](const auto& test) { return test.second.subjects == 0; });
      EventMetrics without{.settings_tried = settings_tried};
      add_p_values(others, {}, r, ceiling, without);
      p += without.p_chance.value_or(1) / static_cast<double>(others.size());
    }
    if (p >= kChanceLevel) needed.emplace_back(-p, subject.metrics.subject);
  }
  std::ranges::sort(needed);
  std::vector<std::string> names(needed.size());
  std::ranges::transform(needed, names.begin(), [](const auto& one) { return one.second; });
  return names;
}

/// The subjects' counts summed, and the test of them all together.
Metrics pool(std::span<const SubjectOutcome> subjects, const Ceiling& ceiling) {
  Metrics pooled;
  std::vector<Tally> seizures;
  std::vector<Tally> false_alarms;
  std::vector<double> ahead_s;
  Trials trials;
  Trials guarded;
  Tally warned_hours;
  double by_chance = 0;
  for (const SubjectOutcome& subject : subjects) {
    const Metrics& own = subject.metrics;
    warned_hours.count += own.time_in_warning.value_or(0) * subject.warnable_hours;
    warned_hours.total += subject.warnable_hours;
    by_chance += own.chance_sensitivity.value_or(0) * own.lead_seizures;
    pooled.lead_seizures += own.lead_seizures;
    pooled.predicted += own.predicted;
    pooled.predicted_with_guard =
        pooled.predicted_with_guard.value_or(0) + *own.predicted_with_guard;
    pooled.false_alarms += own.false_alarms;
    pooled.interictal_hours += own.interictal_hours;
    if (own.postictal_false_alarms)
      pooled.postictal_false_alarms =
          pooled.postictal_false_alarms.value_or(0) + *own.postictal_false_alarms;
    pooled.settings_tried = std::max(pooled.settings_tried, own.settings_tried);
    if (!pooled.untested_because || (own.untested_because && own.p_surrogate))
      pooled.untested_because = own.untested_because;
    seizures.push_back({own.predicted, own.lead_seizures});
    false_alarms.push_back({own.false_alarms, own.interictal_hours});
    for (const std::vector<Alarm>& run : subject.alarms) add_warning_times(run, ahead_s);
    add_trials(trials, subject.trials);
    add_trials(guarded, subject.guarded);
    pooled.diary_only = own.diary_only;
    if (own.features_tested) pooled.features_tested = true;
    pooled.target_false_alarms_per_hour = own.target_false_alarms_per_hour;
    pooled.sph_seconds = std::min(pooled.sph_seconds.value_or(*own.sph_seconds), *own.sph_seconds);
    pooled.guard_seconds =
        std::min(pooled.guard_seconds.value_or(*own.guard_seconds), *own.guard_seconds);
  }
  pooled.adjusted_for = pooled_confounders(subjects);
  pooled.by_context = pooled_states(lists_of(subjects, &Metrics::by_context));
  pooled.by_time_since_start = pooled_states(lists_of(subjects, &Metrics::by_time_since_start));
  if (const auto levels = lists_of(subjects, &Metrics::risk_levels); !levels.empty())
    pooled.risk_levels = pooled_levels(levels);
  pooled.sensitivity = ratio(pooled.predicted, pooled.lead_seizures);
  pooled.false_alarms_per_hour = ratio(pooled.false_alarms, pooled.interictal_hours);
  pooled.time_in_warning = ratio(warned_hours.count, warned_hours.total);
  pooled.chance_sensitivity = ratio(by_chance, pooled.lead_seizures);
  pooled.improvement_over_chance = ratio(pooled.predicted - by_chance, pooled.lead_seizures);
  pooled.median_prediction_seconds = median_of(std::move(ahead_s));
  add_intervals(pooled);
  const Metrics* only = subjects.size() == 1 ? &subjects.front().metrics : nullptr;
  pooled.sensitivity_robust_interval =
      only != nullptr ? only->sensitivity_robust_interval : robust_share_interval(seizures);
  pooled.false_alarms_per_hour_robust_interval = only != nullptr
                                                     ? only->false_alarms_per_hour_robust_interval
                                                     : robust_rate_interval(false_alarms);

  std::vector<Metrics> runs(trials.size(), pooled);
  for (std::size_t r = 0; r < runs.size(); ++r) {
    add_p_values(trials, guarded, r, ceiling, runs[r]);
    RankedClips clips;
    for (const SubjectOutcome& subject : subjects) {
      if (!subject.clips.empty()) clips.add(subject.clips[r % subject.clips.size()]);
    }
    runs[r].clip_auc = clips.auc();
  }
  if (!runs.empty()) pooled = mean_of<Metrics>(runs);
  if (pooled.p_chance) pooled.untested_because.reset();
  if (pooled.p_chance.value_or(1) < kChanceLevel && subjects.size() > 1 && !pooled.diary_only)
    pooled.rests_on = subjects_needed(subjects, trials, ceiling, pooled.settings_tried);
  return pooled;
}

void check_coverage(std::span<const SubjectOutcome> subjects, CohortOutcome& cohort) {
  GapEvidence all;
  std::vector<std::string> names;
  for (const SubjectOutcome& subject : subjects) {
    all.add(subject.gaps);
    if (subject.gaps.follows_labels(subjects.size())) names.push_back(subject.metrics.subject);
  }
  if (all.follows_labels(1) && subjects.size() > 1) names = {"the cohort"};
  if (names.empty()) return;
  cohort.flags.add(Flag::subsampled_test);
  cohort.warnings.push_back(
      fmt::format("in {}, the scored time follows the labels: scores resume shortly before the "
                  "seizures far more often than elsewhere, and no test against chance allows for "
                  "that. Score all the recorded time",
                  join(names)));
}

}  // namespace

SubjectOutcome subject_outcome(const SubjectScores& scores, const Choice<AlarmRule>& rule,
                               const LabelOptions& labels, const ScoringOptions& asked,
                               Random random, const Ceiling& ceiling) {
  const ScoringOptions options = scoring_for(scores, *rule, asked);
  const bool has_windows = scores.origin != ScoreOrigin::alarms;
  SubjectOutcome result;
  std::vector<RunMetrics> runs;
  std::vector<Score> all_scores;
  std::vector<Label> all_labels;
  for (const ScoredRun& run : scores.runs) {
    const RunScorer scorer(scores, run, labels, options, random);
    const LabelledWindows& windows = scorer.windows();
    LevelMemo memo;
    RuleOutcome outcome = scorer.apply(rule, memo);
    result.warnable_hours += scorer.events().score({}).outside_clusters_s / hours(1).seconds /
                             static_cast<double>(scores.runs.size());
    result.trials.push_back(std::move(outcome.trial));
    const EventCounts delayed = scorer.with_guard(std::move(outcome.firings_s));
    outcome.metrics.predicted_with_guard = static_cast<double>(delayed.predicted);
    result.guarded.push_back(scorer.test(delayed.alarms, *options.guard));
    result.clips.push_back(ranked_clips(scores.subject, run.scores, options.clip_score));
    if (runs.empty())
      result.gaps = GapEvidence(windows.clusters, scorer.events(), scores.timing, options);

    RunMetrics& metrics = runs.emplace_back(RunMetrics{outcome.metrics, run.number});
    add_p_values(result.trials, result.guarded, runs.size() - 1, ceiling, metrics);
    add_intervals(metrics);
    add_robust_intervals(scorer.events(), outcome.alarms, metrics);
    metrics.adjusted_for = scorer.moved().confounders();
    metrics.by_context = metrics_by_state(scorer.context(), scorer.events(), outcome.alarms);
    if (scores.subject.joins_s.empty()) {
      const ContextStates thirds = ContextStates::thirds_of(scorer.events().covered());
      metrics.by_time_since_start = metrics_by_state({&thirds, 1}, scorer.events(), outcome.alarms);
    }
    if (has_windows) {
      metrics.forecast =
          forecast_metrics(scores.subject, windows.clusters, run, scores.timing.step_s, options);
    }
    if (metrics.forecast && options.retrigger) {
      metrics.risk_levels = level_metrics(
          counted_forecasts(windows.clusters, run.scores, scores.timing.step_s, options.horizon()),
          rate_scores(scores.subject, run.scores, options));
    }
    // Clips come sorted by their class, and a shift of that order is no null.
    if (has_windows && !has_nominal_times(scores.subject))
      metrics.window_auc_chance_range = auc_chance_range(run.scores, windows.labels);
    metrics.target_false_alarms_per_hour = rule->target_false_alarms_per_hour;
    if (const double memory_s = rule->memory_s(scores.timing);
        memory_s > options.clustering.postictal->seconds + kTimeTolerance)
      metrics.postictal_false_alarms =
          false_alarms_after(windows.clusters, outcome.alarms, memory_s);
    for (const auto& [fold, fitted] : outcome.fitted)
      metrics.fitted_alarms.push_back({fold, fitted->threshold(), fitted.spec()});

    result.alarms.push_back(std::move(outcome.alarms));
    for (std::string& note : outcome.notes) {
      if (std::ranges::count(result.notes, note) == 0) result.notes.push_back(std::move(note));
    }
    all_scores.insert(all_scores.end(), run.scores.begin(), run.scores.end());
    all_labels.insert(all_labels.end(), windows.labels.begin(), windows.labels.end());
  }
  result.metrics = {mean_of<Metrics>(runs),
                    scores.subject.name,
                    scores.timing.window_s,
                    has_windows ? reliability(all_scores, all_labels) : std::nullopt,
                    runs,
                    scores.subject.excluded,
                    scores.subject.notes};
  SubjectMetrics& metrics = result.metrics;
  if (metrics.p_chance) metrics.untested_because.reset();
  if (scores.origin == ScoreOrigin::diary) metrics.diary_only = true;
  if (!scores.runs.empty() && !scores.runs.front().without_features.empty())
    metrics.features_tested = true;
  metrics.sph_seconds = options.sph.seconds;
  metrics.sop_seconds = options.sop.seconds;
  metrics.postictal_seconds = options.clustering.postictal->seconds;
  metrics.guard_seconds = options.guard->seconds;
  return result;
}

CohortOutcome cohort_outcome(std::span<const SubjectOutcome> subjects, const Ceiling& ceiling) {
  CohortOutcome cohort;
  for (const SubjectOutcome& subject : subjects) {
    cohort.subjects.push_back(subject.metrics);
    for (const std::string& note : subject.notes)
      cohort.warnings.push_back(fmt::format("{}: {}", subject.metrics.subject, note));
  }
  add_holm(cohort.subjects, &Metrics::p_analytic, &Metrics::p_analytic_holm);
  add_holm(cohort.subjects, &Metrics::p_surrogate, &Metrics::p_surrogate_holm);
  add_holm(cohort.subjects, &Metrics::p_matched, &Metrics::p_matched_holm);
  add_holm(cohort.subjects, &Metrics::p_chance, &Metrics::p_chance_holm);
  cohort.metrics = {subjects.size(), pool(subjects, ceiling), mean_of<Metrics>(cohort.subjects)};
  std::vector<const ForecastMetrics*> forecasts;
  for (const SubjectMetrics& subject : cohort.subjects) {
    if (subject.forecast) forecasts.push_back(&*subject.forecast);
  }
  if (!forecasts.empty()) cohort.metrics.mean_over_subjects.forecast = cohort_forecast(forecasts);

  if (fails_guard(cohort.metrics.pooled)) cohort.flags.add(Flag::may_be_detection);
  check_coverage(subjects, cohort);
  return cohort;
}

}  // namespace prodrome
