#include "scoring/cohort_grid.hpp"

#include <algorithm>
#include <deque>
#include <mutex>

#include "prodrome/core/parallel.hpp"
#include "scoring/run_scorer.hpp"

namespace prodrome {
namespace {

constexpr std::size_t kRulesPerTask = 128;
/// The cohort's draws are held for so many rules at a time.
constexpr std::size_t kRulesAtOnce = 1024;

/// Calls `visit(key, value)` for each metric of sweep.csv.
template <class Visit>
void for_each_column(const Metrics& metrics, Visit visit) {
  const auto each_of = [&]<class Struct>(const Struct& own) {
    for (const Field<Struct>& field : fields_of(Of<Struct>())) {
      if ((field.places & kInSweep) != 0) visit(field.key, from_json<Metric>(field.write(own)));
    }
  };
  each_of(metrics);
  each_of(metrics.per_window.value_or(PerWindowMetrics()));
}

BriefResult brief_of(const Metrics& m) {
  const PerWindowMetrics per_window = m.per_window.value_or(PerWindowMetrics());
  BriefResult brief{m.lead_seizures,
                    m.predicted,
                    m.false_alarms,
                    m.interictal_hours,
                    m.sensitivity,
                    m.false_alarms_per_hour,
                    m.specificity_from_rate,
                    m.chance_sensitivity,
                    m.time_in_warning,
                    m.p_analytic,
                    m.window_auc,
                    per_window.seizure_sensitivity,
                    per_window.window_specificity};
  for_each_column(m, [&](std::string_view, Metric value) { brief.columns.push_back(value); });
  return brief;
}

/// Scores the rules at the positions `which`, for all of which `options` hold. It writes their
/// `results`, raises the subject's `best`, and adds the subject to each rule's trials in `cohort`.
void score_rules(const SubjectScores& scores, const Random& random,
                 std::span<const Choice<AlarmRule>> rules, std::span<const std::size_t> which,
                 const LabelOptions& labels, const ScoringOptions& options,
                 std::span<BriefResult> results, Ceiling& best, std::vector<Trials>& cohort) {
  std::deque<RunScorer> scorers;
  for (const ScoredRun& run : scores.runs)
    scorers.emplace_back(scores, run, labels, options, random);
  std::mutex mutex;
  parallel_for((which.size() + kRulesPerTask - 1) / kRulesPerTask, [&](std::size_t task) {
    std::vector<LevelMemo> memos(scorers.size());
    Ceiling ceiling;
    const std::size_t first = task * kRulesPerTask;
    for (const std::size_t i :
         which.subspan(first, std::min(kRulesPerTask, which.size() - first))) {
      std::vector<Metrics> metrics;
      Trials trials;
      for (std::size_t r = 0; r < scorers.size(); ++r) {
        RuleOutcome outcome = scorers[r].apply(rules[i], memos[r]);
        metrics.push_back(std::move(outcome.metrics));
        trials.push_back(std::move(outcome.trial));
      }
      results[i] = brief_of(mean_of<Metrics>(metrics));
      ceiling.include(trials);
      add_trials(cohort[i], trials);
    }
    const std::scoped_lock lock(mutex);
    best.include(ceiling);
  });
}

/// Appends to `grid`, and adds the subject to each rule's of `cohort`.
void score_subject_grid(const SubjectScores& scores, const Random& random,
                        std::span<const Choice<AlarmRule>> rules, const LabelOptions& labels,
                        const ScoringOptions& options, SubjectGrid& grid,
                        std::vector<Trials>& cohort) {
  // Rules with another memory have other clusters, unless the postictal time is given.
  std::map<double, std::vector<std::size_t>> by_postictal;
  for (std::size_t i = 0; i < rules.size(); ++i)
    by_postictal[scoring_for(scores, *rules[i], options).clustering.postictal->seconds].push_back(
        i);
  grid.results.resize(grid.results.size() + rules.size());
  for (const auto& [postictal_s, which] : by_postictal) {
    score_rules(scores, random, rules, which, labels,
                scoring_for(scores, *rules[which.front()], options),
                std::span(grid.results).last(rules.size()), grid.ceiling, cohort);
  }
}

}  // namespace

std::vector<std::string> brief_columns() {
  std::vector<std::string> keys;
  for_each_column({}, [&](std::string_view key, Metric) { keys.emplace_back(key); });
  return keys;
}

CohortGrid score_grid(std::span<const SubjectScores> subjects, std::span<const Random> randoms,
                      std::span<const Choice<AlarmRule>> rules, const LabelOptions& labels,
                      const ScoringOptions& options) {
  CohortGrid grid{std::vector<SubjectGrid>(subjects.size())};
  for (std::size_t first = 0; first < rules.size(); first += kRulesAtOnce) {
    const auto some = rules.subspan(first, std::min(kRulesAtOnce, rules.size() - first));
    std::vector<Trials> cohort(some.size());
    for (std::size_t s = 0; s < subjects.size(); ++s)
      score_subject_grid(subjects[s], randoms[s], some, labels, options, grid.subjects[s], cohort);
    for (const Trials& trials : cohort) grid.ceiling.include(trials);
  }
  return grid;
}

}  // namespace prodrome
