#include "prodrome/scoring/rule_grid.hpp"

#include <algorithm>
#include <deque>

#include "prodrome/core/parallel.hpp"
#include "scoring/run_scorer.hpp"

namespace prodrome {
namespace {

constexpr std::size_t kRulesPerTask = 128;

/// Calls `visit(key, value)` for each figure of sweep.csv.
template <class Visit>
void for_each_column(const Metrics& figures, Visit visit) {
  const auto each_of = [&]<class Struct>(const Struct& own) {
    for (const Field<Struct>& field : fields_of(Of<Struct>())) {
      if ((field.places & kInSweep) != 0) visit(field.key, from_json<Metric>(field.write(own)));
    }
  };
  each_of(figures);
  each_of(figures.per_window.value_or(PerWindowMetrics()));
}

BriefResult brief_of(const Metrics& m) {
  const PerWindowMetrics per_window = m.per_window.value_or(PerWindowMetrics());
  BriefResult brief{m.lead_seizures,
                    m.predicted,
                    m.false_alarms,
                    m.interictal_hours,
                    m.sensitivity,
                    m.false_alarms_per_hour,
                    m.alarm_specificity,
                    m.time_in_warning,
                    m.p_analytic,
                    m.window_auc,
                    per_window.seizure_sensitivity,
                    per_window.window_specificity};
  for_each_column(m, [&](std::string_view, Metric value) { brief.columns.push_back(value); });
  return brief;
}

}  // namespace

std::vector<std::string> brief_columns() {
  std::vector<std::string> keys;
  for_each_column({}, [&](std::string_view key, Metric) { keys.emplace_back(key); });
  return keys;
}

std::vector<BriefResult> score_rules(const SubjectScores& scores,
                                     std::span<const Choice<AlarmRule>> rules,
                                     const LabelOptions& labels, const ScoringOptions& options) {
  std::deque<RunScorer> scorers;
  for (const ScoredRun& run : scores.runs) scorers.emplace_back(scores, run, labels, options);

  std::vector<BriefResult> results(rules.size());
  parallel_for((rules.size() + kRulesPerTask - 1) / kRulesPerTask, [&](std::size_t task) {
    std::vector<LevelMemo> memos(scorers.size());
    for (std::size_t i = task * kRulesPerTask;
         i < std::min((task + 1) * kRulesPerTask, rules.size()); ++i) {
      std::vector<Metrics> each(scorers.size());
      for (std::size_t r = 0; r < each.size(); ++r)
        each[r] = scorers[r].apply(rules[i], memos[r]).figures;
      results[i] = brief_of(mean_of<Metrics>(each));
    }
  });
  return results;
}

}  // namespace prodrome
