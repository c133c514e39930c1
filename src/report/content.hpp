// All that a report shows of one run, already checked against its results.json.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "prodrome/core/flags.hpp"
#include "prodrome/core/matrix.hpp"
#include "prodrome/scoring/results.hpp"
#include "report/audit/audit.hpp"
#include "report/cycles/cycles.hpp"
#include "report/results.hpp"
#include "scoring/forecast/forecasts.hpp"

namespace prodrome {

/// A subject's scores in the first repeat, and what came of them.
struct Trace {
  Subject subject;
  std::vector<Cluster> clusters;
  ScoreTiming timing;
  std::vector<Score> scores;
  /// For each score: its window's label, the value that the alarm rule made of it, and the
  /// threshold that the rule held that against.
  std::vector<Label> labels;
  std::vector<double> levels;
  std::vector<double> thresholds;
  EventCounts events;
  std::vector<OperatingPoint> operating_curve;
  /// Of a forecast: the scores that count, and each score's level of risk if the results have such.
  std::vector<Forecast> forecasts;
  std::vector<Rating> ratings;
};

struct ColumnWeight {
  std::string column;
  double value = 0;
};

/// A sample of windows, laid out in two dimensions.
struct FeatureMap {
  Matrix points;
  std::vector<Label> labels;
  std::vector<double> times_s;
  /// Which columns it was made from, as in "the 20 most important columns".
  std::string basis;
  double perplexity = 0;
};

struct SubjectContent {
  std::string name;
  SubjectMetrics result;
  /// The run's, with the subject's own SOP.
  ScoringOptions scoring;
  std::optional<Trace> trace;
  /// Either may be empty.
  std::vector<ColumnWeight> importances;
  std::vector<ColumnWeight> selected_shares;
  std::optional<FeatureMap> feature_map;
  /// Only a forecast has these.
  std::optional<Cycles> cycles;

  [[nodiscard]] std::size_t repeats() const { return result.runs.size(); }
  [[nodiscard]] const RunMetrics& first_repeat() const { return result.runs.at(0); }
};

struct RunContent {
  std::string name;
  /// Its subjects have moved to `subjects`.
  Results results;
  std::string results_hash;
  Flags flags;
  bool synthetic = false;
  ScoringOptions scoring;
  std::vector<SubjectContent> subjects;
  /// Only the weights of columns, where the models were trained across subjects.
  std::optional<SubjectContent> pool;
  std::vector<SubjectAudit> audit;
  /// What the report cannot show, and why, in whole sentences.
  std::vector<std::string> absent;

  [[nodiscard]] const SubjectContent* find(const std::string& subject) const;
  [[nodiscard]] bool has_repeats() const;
  /// Whether its warnings were extended and its scores judged as forecasts. Such results have
  /// levels of risk, unless they are from an earlier release.
  [[nodiscard]] bool is_forecast() const;
  /// What must go with any figure or table that is copied out of the page. It may be empty.
  [[nodiscard]] std::string caveats() const;
};

/// Those of any run, each once, in the order in which they first come.
std::vector<std::string> subject_names(std::span<const RunContent> runs);
/// The caveats of each run that has any, after its name if there are several runs.
std::vector<std::string> caveats_of(std::span<const RunContent> runs);

}  // namespace prodrome
