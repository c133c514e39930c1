#include "scoring/outcome.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "prodrome/core/text.hpp"
#include "scoring/event_metrics.hpp"
#include "scoring/forecast/forecast_metrics.hpp"
#include "scoring/run_scorer.hpp"
#include "scoring/window_metrics.hpp"

namespace prodrome {
namespace {

/// An alarm with less warning may have seen a seizure whose onset was marked late.
constexpr Duration kLeastWarning = minutes(1);

void add_holm(std::vector<SubjectMetrics>& subjects, Metric Metrics::*plain,
              Metric Metrics::*corrected) {
  std::vector<Metric> p_values;
  p_values.reserve(subjects.size());
  for (const SubjectMetrics& subject : subjects) p_values.push_back(subject.*plain);
  p_values = holm_correction(p_values);
  for (std::size_t i = 0; i < subjects.size(); ++i) subjects[i].*corrected = p_values[i];
}

/// The subjects' counts summed, and the test of them all together.
Metrics pool(std::span<const SubjectOutcome> subjects, const Ceiling& ceiling) {
  Metrics pooled;
  std::vector<Tally> seizures;
  std::vector<Tally> false_alarms;
  std::vector<Alarm> alarms;
  Trials trials;
  Tally warned_hours;
  double by_chance = 0;
  for (const SubjectOutcome& subject : subjects) {
    const Metrics& own = subject.metrics;
    warned_hours.count += own.time_in_warning.value_or(0) * subject.warnable_hours;
    warned_hours.total += subject.warnable_hours;
    by_chance += own.chance_sensitivity.value_or(0) * own.lead_seizures;
    pooled.lead_seizures += own.lead_seizures;
    pooled.predicted += own.predicted;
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
    for (const std::vector<Alarm>& run : subject.alarms)
      alarms.insert(alarms.end(), run.begin(), run.end());
    add_trials(trials, subject.trials);
  }
  pooled.sensitivity = ratio(pooled.predicted, pooled.lead_seizures);
  pooled.false_alarms_per_hour = ratio(pooled.false_alarms, pooled.interictal_hours);
  pooled.time_in_warning = ratio(warned_hours.count, warned_hours.total);
  pooled.chance_sensitivity = ratio(by_chance, pooled.lead_seizures);
  pooled.improvement_over_chance = ratio(pooled.predicted - by_chance, pooled.lead_seizures);
  pooled.median_prediction_seconds = median_warning_s(alarms);
  add_intervals(pooled);
  const Metrics* only = subjects.size() == 1 ? &subjects.front().metrics : nullptr;
  pooled.sensitivity_robust_interval =
      only != nullptr ? only->sensitivity_robust_interval : robust_share_interval(seizures);
  pooled.false_alarms_per_hour_robust_interval = only != nullptr
                                                     ? only->false_alarms_per_hour_robust_interval
                                                     : robust_rate_interval(false_alarms);

  std::vector<Metrics> runs(trials.size(), pooled);
  for (std::size_t r = 0; r < runs.size(); ++r) {
    add_p_values(trials, r, ceiling, runs[r]);
    RankedClips clips;
    for (const SubjectOutcome& subject : subjects) {
      if (!subject.clips.empty()) clips.add(subject.clips[r % subject.clips.size()]);
    }
    runs[r].clip_auc = clips.auc();
  }
  if (!runs.empty()) pooled = mean_of<Metrics>(runs);
  if (pooled.p_chance) pooled.untested_because.reset();
  return pooled;
}

bool warns_late(const Metrics& metrics) {
  return metrics.median_prediction_seconds.value_or(kLeastWarning.seconds) < kLeastWarning.seconds;
}

/// Names the subjects for which the pooled metrics do not speak.
void name_exceptions(CohortOutcome& cohort) {
  const Metrics& pooled = cohort.metrics.pooled;
  std::vector<std::string> unmatched;
  std::vector<std::string> late;
  for (const SubjectMetrics& subject : cohort.subjects) {
    if (pooled.p_matched && subject.p_surrogate && !subject.p_matched)
      unmatched.push_back(subject.subject);
    if (warns_late(subject) && !warns_late(pooled)) late.push_back(subject.subject);
  }
  if (!unmatched.empty()) {
    cohort.warnings.push_back("the cohort's test against a clock and a seizure diary leaves out " +
                              join(unmatched) + ", where it cannot be made");
  }
  if (!late.empty()) {
    cohort.warnings.push_back("in " + join(late) +
                              ", the median warning is under a minute, so the alarms may have seen "
                              "seizures whose onsets were marked late");
  }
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
    result.clips.push_back(ranked_clips(scores.subject, run.scores, options.clip_score));
    if (runs.empty())
      result.gaps = GapEvidence(windows.clusters, scorer.events(), scores.timing, options);

    RunMetrics& metrics = runs.emplace_back(RunMetrics{outcome.metrics, run.number});
    add_p_values(result.trials, runs.size() - 1, ceiling, metrics);
    add_intervals(metrics);
    add_robust_intervals(scorer.events(), outcome.alarms, metrics);
    metrics.forecast = forecast_metrics(scores.subject, windows.clusters, run.scores,
                                        scores.timing.step_s, options);
    // Clips come sorted by their class, and a shift of that order is no null.
    if (!has_nominal_times(scores.subject))
      metrics.window_auc_chance_range = auc_chance_range(run.scores, windows.labels);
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
                    reliability(all_scores, all_labels),
                    runs,
                    scores.subject.excluded,
                    scores.subject.notes};
  if (result.metrics.p_chance) result.metrics.untested_because.reset();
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
  // Each subject's bins hold other scores, so they have no mean.
  if (auto& forecast = cohort.metrics.mean_over_subjects.forecast) forecast->bins.clear();

  const Metrics& pooled = cohort.metrics.pooled;
  if (warns_late(pooled)) cohort.flags.add(Flag::may_be_detection);
  name_exceptions(cohort);
  check_coverage(subjects, cohort);
  if (pooled.postictal_false_alarms) {
    cohort.warnings.push_back(
        fmt::format("the alarm rule remembers scores for longer than scoring.postictal, so it can "
                    "fire on a seizure that is over: {:g} of the {:g} false alarms came in that "
                    "time. Make scoring.postictal as long as the rule's memory",
                    *pooled.postictal_false_alarms, pooled.false_alarms));
  }
  return cohort;
}

}  // namespace prodrome
