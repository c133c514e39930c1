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

/// Appends to `grid`, and adds the subject to each rule's of `cohort`.
void score_subject_grid(const SubjectScores& scores, const Random& random,
                        std::span<const Choice<AlarmRule>> rules, const LabelOptions& labels,
                        const ScoringOptions& options, SubjectGrid& grid,
                        std::vector<Trials>& cohort) {
  std::deque<RunScorer> scorers;
  for (const ScoredRun& run : scores.runs)
    scorers.emplace_back(scores, run, labels, options, random);
  const std::size_t done = grid.results.size();
  grid.results.resize(done + rules.size());
  std::mutex mutex;
  parallel_for((rules.size() + kRulesPerTask - 1) / kRulesPerTask, [&](std::size_t task) {
    std::vector<LevelMemo> memos(scorers.size());
    Ceiling ceiling;
    for (std::size_t i = task * kRulesPerTask;
         i < std::min((task + 1) * kRulesPerTask, rules.size()); ++i) {
      std::vector<Metrics> metrics;
      Trials trials;
      for (std::size_t r = 0; r < scorers.size(); ++r) {
        RuleOutcome outcome = scorers[r].apply(rules[i], memos[r]);
        metrics.push_back(std::move(outcome.metrics));
        trials.push_back(std::move(outcome.trial));
      }
      grid.results[done + i] = brief_of(mean_of<Metrics>(metrics));
      ceiling.include(trials);
      add_trials(cohort[i], trials);
    }
    const std::scoped_lock lock(mutex);
    grid.ceiling.include(ceiling);
  });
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
