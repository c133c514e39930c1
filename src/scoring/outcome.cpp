#include "scoring/outcome.hpp"

#include <algorithm>

#include "scoring/event_figures.hpp"
#include "scoring/run_scorer.hpp"
#include "scoring/window_figures.hpp"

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

}  // namespace

SubjectOutcome subject_outcome(const SubjectScores& scores, const Choice<AlarmRule>& rule,
                               const LabelOptions& labels, const ScoringOptions& options,
                               Random random) {
  SubjectOutcome result;
  std::vector<RunMetrics> runs;
  std::vector<Score> all_scores;
  std::vector<Label> all_labels;
  for (const ScoredRun& run : scores.runs) {
    const RunScorer scorer(scores, run, labels, options);
    LevelMemo memo;
    RuleOutcome outcome = scorer.apply(rule, memo);
    RunMetrics& figures = runs.emplace_back(RunMetrics{outcome.figures, run.number});
    figures.p_surrogate = scorer.surrogate_p(outcome, random.fork(run.number));
    add_intervals(figures);
    for (const auto& [fold, fitted] : outcome.fitted)
      figures.fitted_alarms.push_back({fold, fitted->threshold(), fitted.spec()});
    result.alarms.push_back(std::move(outcome.alarms));
    for (std::string& note : outcome.notes) {
      if (std::ranges::count(result.notes, note) == 0) result.notes.push_back(std::move(note));
    }
    all_scores.insert(all_scores.end(), run.scores.begin(), run.scores.end());
    all_labels.insert(all_labels.end(), scorer.labels().begin(), scorer.labels().end());
  }
  result.metrics = {mean_of<Metrics>(runs),
                    scores.subject.name,
                    scores.timing.window_s,
                    reliability(all_scores, all_labels),
                    runs,
                    scores.subject.excluded,
                    scores.subject.notes};
  return result;
}

CohortMetrics cohort_metrics(std::vector<SubjectMetrics>& subjects) {
  add_holm(subjects, &Metrics::p_analytic, &Metrics::p_analytic_holm);
  add_holm(subjects, &Metrics::p_surrogate, &Metrics::p_surrogate_holm);
  Metrics pooled;
  for (const SubjectMetrics& subject : subjects) {
    pooled.lead_seizures += subject.lead_seizures;
    pooled.predicted += subject.predicted;
    pooled.false_alarms += subject.false_alarms;
    pooled.interictal_hours += subject.interictal_hours;
  }
  pooled.sensitivity = ratio(pooled.predicted, pooled.lead_seizures);
  pooled.false_alarms_per_hour = ratio(pooled.false_alarms, pooled.interictal_hours);
  add_intervals(pooled);
  return {subjects.size(), pooled, mean_of<Metrics>(subjects)};
}

}  // namespace prodrome
