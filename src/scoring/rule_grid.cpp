#include "prodrome/scoring/rule_grid.hpp"

#include <algorithm>
#include <deque>

#include "prodrome/core/parallel.hpp"
#include "scoring/run_scorer.hpp"

namespace prodrome {
namespace {

constexpr std::size_t kRulesPerTask = 128;

BriefResult brief_of(const Json& figures, std::optional<double> window_auc) {
  const auto of = [&](const char* key) { return figures.get_optional<double>(key); };
  const Json& per_window = figures.at("per_window");
  return {figures.get<double>("lead_seizures"),
          figures.get<double>("predicted"),
          figures.get<double>("false_alarms"),
          figures.get<double>("interictal_hours"),
          of("sensitivity"),
          of("false_alarms_per_hour"),
          of("alarm_specificity"),
          of("time_in_warning"),
          of("p_analytic"),
          window_auc,
          per_window.get_optional<double>("seizure_sensitivity"),
          per_window.get_optional<double>("window_specificity")};
}

}  // namespace

std::vector<BriefResult> score_rules(const SubjectScores& scores,
                                     std::span<const Choice<AlarmRule>> rules,
                                     const LabelOptions& labels, const ScoringOptions& options) {
  std::deque<RunScorer> scorers;
  Json::Array of_windows;
  for (const ScoredRun& run : scores.runs)
    of_windows.push_back(scorers.emplace_back(scores, run, labels, options).window_figures());
  const auto window_auc = mean_of(of_windows).get_optional<double>("window_auc");

  std::vector<BriefResult> results(rules.size());
  parallel_for((rules.size() + kRulesPerTask - 1) / kRulesPerTask, [&](std::size_t task) {
    std::vector<LevelMemo> memos(scorers.size());
    for (std::size_t i = task * kRulesPerTask;
         i < std::min((task + 1) * kRulesPerTask, rules.size()); ++i) {
      Json::Array each(scorers.size());
      for (std::size_t r = 0; r < each.size(); ++r)
        each[r] = scorers[r].apply(rules[i], memos[r]).figures;
      results[i] = brief_of(mean_of(each), window_auc);
    }
  });
  return results;
}

}  // namespace prodrome
