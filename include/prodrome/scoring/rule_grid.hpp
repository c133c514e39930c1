#pragma once

#include <optional>
#include <span>
#include <vector>

#include "prodrome/scoring/results.hpp"

namespace prodrome {

/// The figures of results.json by which settings are compared, as means over the runs.
struct BriefResult {
  double lead_seizures = 0;
  double predicted = 0;
  double false_alarms = 0;
  double interictal_hours = 0;
  std::optional<double> sensitivity;
  std::optional<double> false_alarms_per_hour;
  std::optional<double> alarm_specificity;
  std::optional<double> time_in_warning;
  std::optional<double> p_analytic;
  std::optional<double> window_auc;
  /// Of `per_window`.
  std::optional<double> seizure_sensitivity;
  std::optional<double> window_specificity;
  /// The figures that `brief_columns` names.
  std::vector<std::optional<double>> columns;
};

/// The keys of the figures in sweep.csv.
std::vector<std::string> brief_columns();

/// Scores a subject with each of many rules, in parallel. It is quickest where neighbours differ
/// only in their threshold.
std::vector<BriefResult> score_rules(const SubjectScores& scores,
                                     std::span<const Choice<AlarmRule>> rules,
                                     const LabelOptions& labels, const ScoringOptions& options);

}  // namespace prodrome
