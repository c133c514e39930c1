#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "prodrome/core/random.hpp"
#include "prodrome/scoring/results.hpp"
#include "scoring/chance/trial.hpp"

namespace prodrome {

/// The metrics of results.json by which settings are compared, as means over the runs.
struct BriefResult {
  double lead_seizures = 0;
  double predicted = 0;
  double false_alarms = 0;
  double interictal_hours = 0;
  std::optional<double> sensitivity;
  std::optional<double> false_alarms_per_hour;
  std::optional<double> specificity_from_rate;
  std::optional<double> chance_sensitivity;
  std::optional<double> time_in_warning;
  std::optional<double> p_analytic;
  std::optional<double> window_auc;
  /// Of `per_window`.
  std::optional<double> seizure_sensitivity;
  std::optional<double> window_specificity;
  /// The metrics that `brief_columns` names.
  std::vector<std::optional<double>> columns;
};

/// The keys of the metrics in sweep.csv.
std::vector<std::string> brief_columns();

/// What many rules give one subject.
struct SubjectGrid {
  /// For each rule.
  std::vector<BriefResult> results;
  Ceiling ceiling;
};

struct CohortGrid {
  std::vector<SubjectGrid> subjects;
  /// Of the subjects together, all with the same rule.
  Ceiling ceiling;
};

/// Scores each subject with each of many rules, in parallel, and keeps what it takes to test the
/// best rule. It is quickest where neighbouring rules differ only in their threshold. Each subject
/// moves its onsets by its own of `randoms`.
CohortGrid score_grid(std::span<const SubjectScores> subjects, std::span<const Random> randoms,
                      std::span<const Choice<AlarmRule>> rules, const LabelOptions& labels,
                      const ScoringOptions& options);

}  // namespace prodrome
