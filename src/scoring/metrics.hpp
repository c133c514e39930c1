// The metrics of results.json, which docs/scoring.md defines. A new one is a member here, a row in
// its table in metrics.cpp, and its computation. Counts are doubles, as they can be means over
// runs.
#pragma once

#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "prodrome/dataset/subject.hpp"
#include "prodrome/scoring/chance.hpp"
#include "scoring/fields.hpp"

namespace prodrome {

/// A p-value below this passes.
inline constexpr double kChanceLevel = 0.05;

/// A metric that can be undefined.
using Metric = std::optional<double>;

template <class Count>
Metric ratio(Count count, double total) {
  return total > 1e-12 ? Metric(static_cast<double>(count) / total) : std::nullopt;
}

/// Each firing counts, with no silence after it.
struct PerWindowMetrics {
  double seizures = 0;
  double seizures_flagged = 0;
  Metric seizure_sensitivity;
  Metric window_sensitivity;
  Metric window_specificity;
  Metric false_positive_share;
  Metric false_positives_per_hour;
  Metric ppv;
  Metric balanced_ppv;
  Metric preictal_share;
  Metric mean_lead_seconds;
  Metric min_lead_seconds;
  Metric max_lead_seconds;
};

/// One of the tests that move onsets.
struct ChanceTest {
  std::string test;
  /// The column that a test of the context matches.
  std::optional<std::string> context;
  Metric p;
  /// With the scores delayed by the guard.
  Metric p_guarded;
  double subjects = 0;

  [[nodiscard]] auto identity() const { return std::tie(test, context); }
};

/// Something other than a coming seizure that the tests allow for, and in how many subjects.
struct Confounder {
  std::string name;
  bool is_context = false;
  bool is_sleep = false;
  double subjects = 0;

  [[nodiscard]] auto identity() const { return std::tie(name, is_context); }
};

/// What the alarms come to within one state of a context column, or one part of the record.
struct StateMetrics {
  /// Undefined for a part of the record.
  std::optional<std::string> context;
  std::string state;
  double lead_seizures = 0;
  double predicted = 0;
  Metric sensitivity;
  double false_alarms = 0;
  double interictal_hours = 0;
  Metric false_alarms_per_hour;

  [[nodiscard]] auto identity() const { return std::tie(context, state); }
};

/// What an alarm rule comes to.
struct EventMetrics {
  double lead_seizures = 0;
  double predicted = 0;
  Metric sensitivity;
  std::optional<Bounds> sensitivity_interval;
  std::optional<Bounds> sensitivity_robust_interval;
  double false_alarms = 0;
  double interictal_hours = 0;
  Metric false_alarms_per_hour;
  std::optional<Bounds> false_alarms_per_hour_interval;
  std::optional<Bounds> false_alarms_per_hour_robust_interval;
  Metric time_in_warning;
  Metric p_analytic;
  Metric p_analytic_holm;
  Metric p_surrogate;
  Metric p_surrogate_holm;
  Metric p_matched;
  Metric p_matched_holm;
  Metric p_adjusted;
  Metric p_guarded;
  Metric predicted_with_guard;
  std::optional<std::vector<ChanceTest>> chance_tests;
  Metric p_chance;
  Metric p_chance_holm;
  std::optional<std::string> untested_because;
  Metric p_plain_rate;
  double silent_hours = 0;
  Metric false_alarms_per_hour_excluding_silence;
  double covered_hours = 0;
  Metric false_alarms_per_covered_hour;
  Metric alarm_specificity;
  Metric specificity_from_rate;
  Metric mean_prediction_seconds;
  Metric median_prediction_seconds;
  Metric postictal_false_alarms;
  Metric chance_sensitivity;
  Metric improvement_over_chance;
  std::optional<PerWindowMetrics> per_window;
  std::vector<double> not_scorable_onsets;
  int settings_tried = 1;
};

struct WindowMetrics {
  Metric auc;
  Metric average_precision;
  Metric sensitivity;
  Metric specificity;
  Metric false_positive_share;
  Metric accuracy;
  Metric balanced_accuracy;
  Metric ppv;
  Metric balanced_ppv;
  Metric f1;
  Metric kappa;
  Metric mcc;
  Metric brier;
  Metric brier_skill;
  std::string brier_reference = "base_rate";
  Metric base_rate;
  std::optional<std::string> brier_caveat;
};

struct ScoreLevels {
  Metric mean_interictal;
  Metric max_interictal;
  Metric mean_preictal;
  Metric max_preictal;
  Metric mean_ictal;
  Metric max_ictal;
};

/// A range of the scores, and how many of them a seizure followed.
struct ReliabilityBin {
  double mean_score = 0;
  double preictal_share = 0;
  double windows = 0;
};

/// The scores as forecasts of a lead onset in the SOP after each.
struct ForecastMetrics {
  Metric auc_time_in_warning;
  Metric brier;
  Metric reliability;
  Metric resolution;
  Metric uncertainty;
  Metric skill_over_base_rate;
  Metric skill_over_moving_average;
  Metric skill_over_time_of_day;
  std::optional<std::string> brier_caveat;
  std::vector<ReliabilityBin> bins;
  Metric mean_forecast;
  Metric outcome_share;
  std::optional<Bounds> skill_interval;
  /// The skill over the base rate of the same model without its features, and what they add to it.
  Metric skill_without_features;
  Metric skill_added;
  std::optional<Bounds> skill_added_interval;
};

/// The forecasts of low, of medium or of high risk.
struct RiskLevelMetrics {
  std::string level;
  double forecasts = 0;
  Metric time_share;
  double seizures = 0;
  Metric seizure_share;
  Metric mean_forecast;
  Metric outcome_share;

  [[nodiscard]] auto identity() const { return std::tie(level); }
};

/// All the metrics of a run, of a subject or of a cohort.
struct Metrics : EventMetrics {
  std::optional<EventMetrics> level_2;
  Metric window_auc;
  std::optional<Bounds> window_auc_chance_range;
  double preictal_windows = 0;
  double interictal_windows = 0;
  Metric clip_auc;
  ScoreLevels score_levels;
  std::optional<WindowMetrics> window_metrics;
  std::optional<WindowMetrics> window_metrics_over_folds;
  std::optional<ForecastMetrics> forecast;
  Metric target_false_alarms_per_hour;
  /// The times with which the alarms were scored.
  Metric sph_seconds;
  Metric sop_seconds;
  Metric postictal_seconds;
  Metric guard_seconds;
  std::optional<std::vector<Confounder>> adjusted_for;
  std::optional<std::vector<StateMetrics>> by_context;
  std::optional<std::vector<StateMetrics>> by_time_since_start;
  /// The subjects without any one of whom the cohort would not pass, the weightiest first.
  std::optional<std::vector<std::string>> rests_on;
  /// Only forecasts, whose warnings are extended, have these.
  std::optional<std::vector<RiskLevelMetrics>> risk_levels;
  /// Defined only where the model read nothing but the clock and the earlier seizures.
  std::optional<bool> diary_only;
  /// Defined only where the matched tests are of the times at which the features raised the risk.
  std::optional<bool> features_tested;
};

struct FittedAlarm {
  int fold = 0;
  double threshold = 0;
  Json rule;
};

struct RunMetrics : Metrics {
  int run = 1;
  std::vector<FittedAlarm> fitted_alarms;
};

/// Its metrics are the means over its runs.
struct SubjectMetrics : Metrics {
  std::string subject;
  double window_seconds = 0;
  /// Undefined if the scores are not probabilities.
  std::optional<std::vector<ReliabilityBin>> reliability;
  std::vector<RunMetrics> runs;
  std::vector<Exclusion> excluded;
  std::vector<std::string> notes;
  /// In a sweep: the setting that was chosen, and the folder of its scores.
  Json setting;
  std::optional<std::string> trained_in;
};

struct CohortMetrics {
  std::size_t subjects = 0;
  Metrics pooled;
  Metrics mean_over_subjects;
};

const Fields<Bounds>& fields_of(Of<Bounds>);
const Fields<Exclusion>& fields_of(Of<Exclusion>);
const Fields<PerWindowMetrics>& fields_of(Of<PerWindowMetrics>);
const Fields<ChanceTest>& fields_of(Of<ChanceTest>);
const Fields<Confounder>& fields_of(Of<Confounder>);
const Fields<StateMetrics>& fields_of(Of<StateMetrics>);
const Fields<EventMetrics>& fields_of(Of<EventMetrics>);
const Fields<WindowMetrics>& fields_of(Of<WindowMetrics>);
const Fields<ScoreLevels>& fields_of(Of<ScoreLevels>);
const Fields<ForecastMetrics>& fields_of(Of<ForecastMetrics>);
const Fields<RiskLevelMetrics>& fields_of(Of<RiskLevelMetrics>);
const Fields<Metrics>& fields_of(Of<Metrics>);
const Fields<FittedAlarm>& fields_of(Of<FittedAlarm>);
const Fields<RunMetrics>& fields_of(Of<RunMetrics>);
const Fields<ReliabilityBin>& fields_of(Of<ReliabilityBin>);
const Fields<SubjectMetrics>& fields_of(Of<SubjectMetrics>);
const Fields<CohortMetrics>& fields_of(Of<CohortMetrics>);

}  // namespace prodrome
