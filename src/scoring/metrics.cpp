// A row is a member, its key, the objects that hold it, and its columns in the terminal and on the
// page. Columns stand in the order of the rows, and scripts count on that: add new ones last.

#include "scoring/metrics.hpp"

namespace prodrome {
namespace {

constexpr Places kOwn = kInSubject | kInRun;
constexpr Places kEachLevel = kOwn | kInLevel2;
constexpr Places kSummed = kEachLevel | kInPooled | kInSweep;

}  // namespace

const Fields<Bounds>& fields_of(Of<Bounds>) {
  using S = Bounds;
  static const Fields<S> fields = {
      {&S::low, {"low"}},
      {&S::high, {"high"}},
  };
  return fields;
}

const Fields<Exclusion>& fields_of(Of<Exclusion>) {
  using S = Exclusion;
  static const Fields<S> fields = {
      {&S::name, {"name"}},
      {&S::reason, {"reason"}},
  };
  return fields;
}

const Fields<PerWindowMetrics>& fields_of(Of<PerWindowMetrics>) {
  using S = PerWindowMetrics;
  static const Fields<S> fields = {
      {&S::seizures, {"seizures", kOwn, {"seizures", kCount}, {"seizures", kCount, "n"}}},
      {&S::seizures_flagged,
       {"seizures_flagged",
        kOwn,
        {"flagged", kCount},
        {"with a positive window", kCount, "Positive"}}},
      {&S::seizure_sensitivity, {"seizure_sensitivity", kOwn | kInSweep}},
      {&S::window_sensitivity,
       {"window_sensitivity", kOwn, {"window sensitivity"}, {"window sensitivity", 3, "Sens."}}},
      {&S::window_specificity,
       {"window_specificity",
        kOwn | kInSweep,
        {"window specificity", 4},
        {"window specificity", 3, "Spec."}}},
      {&S::false_positive_share, {"false_positive_share"}},
      {&S::false_positives_per_hour,
       {"false_positives_per_hour",
        kOwn,
        {"false positives/h", 2},
        {"false positive windows/h", 3, "FP/h"}}},
      {&S::ppv, {"ppv"}},
      {&S::balanced_ppv, {"balanced_ppv"}},
      {&S::preictal_share, {"preictal_share"}},
      {&S::mean_lead_seconds, {"mean_lead_seconds"}},
      {&S::min_lead_seconds, {.key = "min_lead_seconds", .combine = Combine::least}},
      {&S::max_lead_seconds, {.key = "max_lead_seconds", .combine = Combine::most}},
  };
  return fields;
}

const Fields<ChanceTest>& fields_of(Of<ChanceTest>) {
  using S = ChanceTest;
  static const Fields<S> fields = {
      {&S::test, {"test"}},
      {&S::context, {.key = "context", .omit_if_null = true}},
      {&S::p, {"p"}},
      {&S::p_guarded, {"p_guarded"}},
      {&S::subjects, {"subjects"}},
  };
  return fields;
}

const Fields<Confounder>& fields_of(Of<Confounder>) {
  using S = Confounder;
  static const Fields<S> fields = {
      {&S::name, {"name"}},
      {&S::is_context, {"is_context"}},
      {&S::is_sleep, {"is_sleep"}},
      {&S::subjects, {"subjects"}},
  };
  return fields;
}

const Fields<StateMetrics>& fields_of(Of<StateMetrics>) {
  using S = StateMetrics;
  static const Fields<S> fields = {
      {&S::context, {.key = "context", .omit_if_null = true}},
      {&S::state, {"state"}},
      {&S::lead_seizures,
       {"lead_seizures", kOwn, {"lead seizures", kCount}, {"lead seizures", kCount, "n"}}},
      {&S::predicted, {"predicted", kOwn, {"predicted", kCount}, {"predicted", kCount, "TP"}}},
      {&S::sensitivity, {"sensitivity", kOwn, {"sensitivity"}, {"sensitivity", 3, "Sens."}}},
      {&S::false_alarms,
       {"false_alarms", kOwn, {"false alarms", kCount}, {"false alarms", kCount, "FA"}}},
      {&S::interictal_hours,
       {"interictal_hours", kOwn, {"interictal h", 2}, {"interictal hours", 1, "Hours"}}},
      {&S::false_alarms_per_hour,
       {"false_alarms_per_hour", kOwn, {"false alarms/h"}, {"false alarms/h", 3, "FA/h"}}},
  };
  return fields;
}

const Fields<EventMetrics>& fields_of(Of<EventMetrics>) {
  using S = EventMetrics;
  static const Fields<S> fields = {
      {&S::lead_seizures,
       {"lead_seizures", kSummed, {"lead seizures", kCount}, {"lead seizures", kCount, "n"}}},
      {&S::predicted, {"predicted", kSummed, {"predicted", kCount}, {"predicted", kCount, "TP"}}},
      {&S::sensitivity,
       {"sensitivity",
        kSummed | kInMean | kInComparison,
        {"sensitivity"},
        {"sensitivity", 3, "Sens."}}},
      {&S::sensitivity_interval, {"sensitivity_interval", kOwn | kInPooled}},
      {&S::sensitivity_robust_interval,
       {"sensitivity_robust_interval", kOwn | kInPooled, {}, {"sensitivity 95% CI", 2, "95% CI"}}},
      {&S::false_alarms,
       {"false_alarms", kSummed, {"false alarms", kCount}, {"false alarms", kCount, "FA"}}},
      {&S::interictal_hours,
       {"interictal_hours", kSummed, {"interictal h", 2}, {"interictal hours", 1, "Hours"}}},
      {&S::false_alarms_per_hour,
       {"false_alarms_per_hour",
        kSummed | kInMean | kInComparison,
        {"false alarms/h"},
        {"false alarms/h", 3, "FA/h"}}},
      {&S::false_alarms_per_hour_interval, {"false_alarms_per_hour_interval", kOwn | kInPooled}},
      {&S::false_alarms_per_hour_robust_interval,
       {"false_alarms_per_hour_robust_interval",
        kOwn | kInPooled,
        {},
        {"rate 95% CI", 2, "95% CI"}}},
      {&S::time_in_warning,
       {"time_in_warning", kSummed | kInMean, {"in warning"}, {"time in warning", 3, "TiW"}}},
      {&S::p_analytic, {"p_analytic", kEachLevel | kInSweep}},
      {&S::p_analytic_holm, {"p_analytic_holm", kInSubject}},
      {&S::p_surrogate, {"p_surrogate", kEachLevel | kInPooled}},
      {&S::p_surrogate_holm, {"p_surrogate_holm", kInSubject}},
      {&S::p_matched, {"p_matched", kOwn | kInPooled}},
      {&S::p_matched_holm, {"p_matched_holm", kInSubject}},
      {&S::p_adjusted, {"p_adjusted", kOwn | kInPooled}},
      {&S::p_guarded, {"p_guarded", kOwn | kInPooled}},
      {&S::predicted_with_guard, {"predicted_with_guard", kOwn | kInPooled}},
      {&S::chance_tests, {"chance_tests", kInSubject | kInPooled}},
      {&S::untested_because, {"untested_because", kOwn | kInPooled}},
      {&S::p_plain_rate, {"p_plain_rate", kEachLevel}},
      {&S::silent_hours, {"silent_hours", kEachLevel}},
      {&S::false_alarms_per_hour_excluding_silence,
       {"false_alarms_per_hour_excluding_silence", kEachLevel}},
      {&S::covered_hours, {"covered_hours", kEachLevel}},
      {&S::false_alarms_per_covered_hour, {"false_alarms_per_covered_hour", kEachLevel}},
      {&S::alarm_specificity, {"alarm_specificity", kEachLevel}},
      {&S::specificity_from_rate, {"specificity_from_rate", kEachLevel}},
      {&S::mean_prediction_seconds, {"mean_prediction_seconds", kEachLevel}},
      {&S::median_prediction_seconds, {"median_prediction_seconds", kEachLevel | kInPooled}},
      {&S::postictal_false_alarms, {"postictal_false_alarms", kOwn | kInPooled}},
      {&S::chance_sensitivity, {"chance_sensitivity", kEachLevel | kInPooled | kInMean}},
      {&S::improvement_over_chance, {"improvement_over_chance", kEachLevel | kInPooled | kInMean}},
      {&S::per_window, {"per_window", kEachLevel | kInMean}},
      {&S::not_scorable_onsets, {"not_scorable_onsets"}},
      {&S::settings_tried, {"settings_tried"}},
      {&S::p_chance,
       {"p_chance",
        kEachLevel | kInPooled,
        {"p chance", kProbability},
        {"p chance", kProbability, "p"}}},
      {&S::p_chance_holm,
       {"p_chance_holm", kInSubject, {}, {"p chance (Holm)", kProbability, "p (Holm)"}}},
  };
  return fields;
}

const Fields<WindowMetrics>& fields_of(Of<WindowMetrics>) {
  using S = WindowMetrics;
  static const Fields<S> fields = {
      {&S::auc, {"auc"}},
      {&S::average_precision, {"average_precision"}},
      {&S::sensitivity, {"sensitivity"}},
      {&S::specificity, {"specificity"}},
      {&S::false_positive_share, {"false_positive_share"}},
      {&S::accuracy, {"accuracy"}},
      {&S::balanced_accuracy, {"balanced_accuracy"}},
      {&S::ppv, {"ppv"}},
      {&S::balanced_ppv, {"balanced_ppv"}},
      {&S::f1, {"f1"}},
      {&S::kappa, {"kappa"}},
      {&S::mcc, {"mcc"}},
      {&S::brier, {"brier"}},
      {&S::brier_skill, {"brier_skill"}},
      {&S::brier_reference, {"brier_reference"}},
      {&S::base_rate, {"base_rate"}},
      {&S::brier_caveat, {"brier_caveat"}},
  };
  return fields;
}

const Fields<ScoreLevels>& fields_of(Of<ScoreLevels>) {
  using S = ScoreLevels;
  static const Fields<S> fields = {
      {&S::mean_interictal, {"mean_interictal"}},
      {&S::max_interictal, {.key = "max_interictal", .combine = Combine::most}},
      {&S::mean_preictal, {"mean_preictal"}},
      {&S::max_preictal, {.key = "max_preictal", .combine = Combine::most}},
      {&S::mean_ictal, {"mean_ictal"}},
      {&S::max_ictal, {.key = "max_ictal", .combine = Combine::most}},
  };
  return fields;
}

const Fields<ForecastMetrics>& fields_of(Of<ForecastMetrics>) {
  using S = ForecastMetrics;
  constexpr Places kAveraged = kOwn | kInMean;
  static const Fields<S> fields = {
      {&S::auc_time_in_warning,
       {"auc_time_in_warning",
        kAveraged,
        {"area"},
        {"area under sensitivity against time in warning", 3, "Area"}}},
      {&S::brier, {"brier", kAveraged, {"Brier", 5}, {"Brier score", 5, "Brier"}}},
      {&S::reliability, {"reliability", kAveraged, {}, {"reliability", 5, "Rel."}}},
      {&S::resolution, {"resolution", kAveraged, {}, {"resolution", 5, "Res."}}},
      {&S::uncertainty, {"uncertainty", kAveraged}},
      {&S::skill_over_base_rate,
       {"skill_over_base_rate",
        kAveraged,
        {"over base rate", 4},
        {"skill over the base rate", 4, "Base"}}},
      {&S::skill_over_moving_average,
       {"skill_over_moving_average",
        kAveraged,
        {"over moving average", 4},
        {"over a moving average", 4, "Moving"}}},
      {&S::skill_over_time_of_day,
       {"skill_over_time_of_day",
        kAveraged,
        {"over clock", 4},
        {"over the time of day", 4, "Clock"}}},
      {&S::brier_caveat, {"brier_caveat", kAveraged}},
      {&S::bins, {"bins"}},
      {&S::skill_interval,
       {"skill_interval", kAveraged, {}, {"95% CI over the base rate", 4, "95% CI"}}},
      {&S::mean_forecast,
       {"mean_forecast", kAveraged, {"mean forecast", 4}, {"mean forecast", 4, "Mean"}}},
      {&S::outcome_share,
       {"outcome_share", kAveraged, {"outcomes", 4}, {"share with a seizure", 4, "Outcomes"}}},
      {&S::skill_without_features, {"skill_without_features", kAveraged}},
      {&S::skill_added,
       {.key = "skill_added",
        .places = kAveraged,
        .terminal = {"features add", 4},
        .page = {"skill that the features add", 4, "Added"},
        .hide_if_undefined = true}},
      {&S::skill_added_interval,
       {.key = "skill_added_interval",
        .places = kAveraged,
        .page = {"95% CI of what they add", 4, "95% CI"},
        .hide_if_undefined = true}},
  };
  return fields;
}

const Fields<RiskLevelMetrics>& fields_of(Of<RiskLevelMetrics>) {
  using S = RiskLevelMetrics;
  static const Fields<S> fields = {
      {&S::level, {"level"}},
      {&S::forecasts, {"forecasts"}},
      {&S::time_share, {"time_share", kOwn, {"share of time"}, {"share of the time", 3, "Time"}}},
      {&S::seizures, {"seizures", kOwn, {"lead seizures", kCount}, {"lead seizures", kCount, "n"}}},
      {&S::seizure_share,
       {"seizure_share", kOwn, {"share of seizures"}, {"share of the seizures", 3, "Seizures"}}},
      {&S::mean_forecast,
       {"mean_forecast", kOwn, {"mean forecast", 4}, {"mean forecast", 4, "Mean"}}},
      {&S::outcome_share,
       {"outcome_share", kOwn, {"outcomes", 4}, {"share with a seizure", 4, "Outcomes"}}},
  };
  return fields;
}

const Fields<Metrics>& fields_of(Of<Metrics>) {
  using S = Metrics;
  static const Fields<S> fields = around<EventMetrics, S>(
      {},
      {
          {&S::level_2, {.key = "level_2", .inner = kInLevel2, .omit_if_null = true}},
          {&S::window_auc,
           {"window_auc",
            kOwn | kInMean | kInSweep | kInComparison,
            {"window AUC"},
            {"window AUC", 3, "AUC"}}},
          {&S::preictal_windows, {"preictal_windows"}},
          {&S::interictal_windows, {"interictal_windows"}},
          {&S::clip_auc,
           {.key = "clip_auc",
            .places = kOwn | kInPooled | kInMean,
            .terminal = {"clip AUC"},
            .page = {"clip AUC", 3, "Clip AUC"},
            .hide_if_undefined = true}},
          {&S::score_levels, {"score_levels"}},
          {&S::window_metrics, {"window_metrics", kOwn | kInMean}},
          {&S::window_metrics_over_folds, {"window_metrics_over_folds"}},
          {&S::window_auc_chance_range,
           {"window_auc_chance_range",
            kOwn,
            {"AUC by chance", 2},
            {"window AUC by chance", 2, "By chance"}}},
          {&S::forecast, {"forecast", kOwn | kInMean}},
          {&S::target_false_alarms_per_hour, {"target_false_alarms_per_hour", kOwn | kInPooled}},
          {&S::sph_seconds, {"sph_seconds", kInSubject | kInPooled}},
          {&S::sop_seconds, {"sop_seconds", kInSubject}},
          {&S::postictal_seconds, {"postictal_seconds", kInSubject}},
          {&S::guard_seconds, {"guard_seconds", kInSubject | kInPooled}},
          {&S::adjusted_for, {"adjusted_for", kInSubject | kInPooled}},
          {&S::by_context, {"by_context", kInSubject | kInPooled}},
          {&S::by_time_since_start, {"by_time_since_start", kInSubject | kInPooled}},
          {&S::rests_on, {"rests_on", kInPooled}},
          {&S::risk_levels,
           {.key = "risk_levels", .places = kInSubject | kInPooled, .omit_if_null = true}},
          {&S::diary_only,
           {.key = "diary_only", .places = kInSubject | kInPooled, .omit_if_null = true}},
          {&S::features_tested,
           {.key = "features_tested", .places = kInSubject | kInPooled, .omit_if_null = true}},
      });
  return fields;
}

const Fields<FittedAlarm>& fields_of(Of<FittedAlarm>) {
  using S = FittedAlarm;
  static const Fields<S> fields = {
      {&S::fold, {"fold"}},
      {&S::threshold, {"threshold"}},
      {&S::rule, {"rule"}},
  };
  return fields;
}

const Fields<RunMetrics>& fields_of(Of<RunMetrics>) {
  using S = RunMetrics;
  static const Fields<S> fields = around<Metrics, S>({}, {
                                                             {&S::run, {"run"}},
                                                             {&S::fitted_alarms, {"fitted_alarms"}},
                                                         });
  return fields;
}

const Fields<ReliabilityBin>& fields_of(Of<ReliabilityBin>) {
  using S = ReliabilityBin;
  static const Fields<S> fields = {
      {&S::mean_score, {"mean_score"}},
      {&S::preictal_share, {"preictal_share"}},
      {&S::windows, {"windows"}},
  };
  return fields;
}

const Fields<SubjectMetrics>& fields_of(Of<SubjectMetrics>) {
  using S = SubjectMetrics;
  static const Fields<S> fields = around<Metrics, S>(
      {
          {&S::subject, {"subject"}},
      },
      {
          {&S::window_seconds, {"window_seconds"}},
          {&S::reliability, {"reliability"}},
          {&S::runs, {.key = "runs", .inner = kInRun}},
          {&S::excluded, {"excluded"}},
          {&S::notes, {"notes"}},
          {&S::setting, {.key = "setting", .omit_if_null = true}},
          {&S::trained_in, {.key = "trained_in", .omit_if_null = true}},
      });
  return fields;
}

const Fields<CohortMetrics>& fields_of(Of<CohortMetrics>) {
  using S = CohortMetrics;
  static const Fields<S> fields = {
      {&S::subjects, {"subjects"}},
      {&S::pooled, {.key = "pooled", .inner = kInPooled}},
      {&S::mean_over_subjects, {.key = "mean_over_subjects", .inner = kInMean}},
  };
  return fields;
}

}  // namespace prodrome
