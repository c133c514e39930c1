#include "prodrome/scoring/results.hpp"

#include <algorithm>
#include <cmath>

#include "prodrome/scoring/chance.hpp"
#include "scoring/run_scorer.hpp"

namespace prodrome {
namespace {

Json fitted_alarms(const RuleOutcome& outcome) {
  return Json::array_of(outcome.fitted, [](const auto& entry) {
    return Json::object({{"fold", entry.first},
                         {"threshold", entry.second->threshold()},
                         {"rule", entry.second.spec()}});
  });
}

void add_holm(Json::Array& subjects, const std::string& key) {
  std::vector<std::optional<double>> p_values;
  for (const Json& subject : subjects) p_values.push_back(subject.get_optional<double>(key));
  p_values = holm_correction(p_values);
  for (std::size_t i = 0; i < subjects.size(); ++i) subjects[i][key + "_holm"] = p_values[i];
}

}  // namespace

SubjectResult score_subject(const SubjectScores& scores, const Choice<AlarmRule>& rule,
                            const LabelOptions& labels, const ScoringOptions& options,
                            Random random) {
  SubjectResult result{Json::object({{"subject", scores.subject.name}})};
  Json::Array each;
  Json::Array fitted;
  std::vector<Score> all_scores;
  std::vector<Label> all_labels;
  for (const ScoredRun& run : scores.runs) {
    const RunScorer scorer(scores, run, labels, options);
    LevelMemo memo;
    RuleOutcome outcome = scorer.apply(rule, memo);
    Json& figures = each.emplace_back(outcome.figures);
    figures["p_surrogate"] = scorer.surrogate_p(outcome, random.fork(run.number));
    add_intervals(figures);
    const Json of_windows = scorer.window_figures();
    for (const auto& [key, value] : of_windows.members()) figures[key] = value;
    fitted.push_back(fitted_alarms(outcome));
    result.alarms.push_back(std::move(outcome.alarms));
    for (std::string& note : outcome.notes) {
      if (std::count(result.notes.begin(), result.notes.end(), note) == 0)
        result.notes.push_back(std::move(note));
    }
    all_scores.insert(all_scores.end(), run.scores.begin(), run.scores.end());
    all_labels.insert(all_labels.end(), scorer.labels().begin(), scorer.labels().end());
  }
  const Json mean = mean_of(each);
  for (const auto& [key, value] : mean.members()) result.summary[key] = value;
  result.summary["window_seconds"] = scores.timing.window_s;
  result.summary["reliability"] = reliability(all_scores, all_labels);
  for (std::size_t r = 0; r < each.size(); ++r) {
    each[r]["run"] = scores.runs[r].number;
    each[r]["fitted_alarms"] = std::move(fitted[r]);
  }
  result.summary["runs"] = std::move(each);
  return result;
}

Flags scoring_flags(const Choice<AlarmRule>& rule, const LabelOptions& labels,
                    const ScoringOptions& options) {
  Flags flags;
  if (options.tuned_on_test || options.settings_tried > 1 ||
      (rule->needs_fitting() && rule->fit_on == FitOn::test))
    flags.add(Flag::tuned_on_test);
  if (labels.interictal == InterictalWindows::farthest) flags.add(Flag::subsampled_test);
  return flags;
}

Json summarise_cohort(Json::Array& subjects) {
  add_holm(subjects, "p_analytic");
  add_holm(subjects, "p_surrogate");
  Json pooled = Json::object();
  for (const char* key : {"lead_seizures", "predicted", "false_alarms", "interictal_hours"}) {
    double total = 0;
    for (const Json& subject : subjects) total += subject.get<double>(key);
    pooled[key] = total;
  }
  pooled["sensitivity"] =
      ratio(pooled.get<double>("predicted"), pooled.get<double>("lead_seizures"));
  pooled["false_alarms_per_hour"] =
      ratio(pooled.get<double>("false_alarms"), pooled.get<double>("interictal_hours"));
  add_intervals(pooled);

  Json mean = Json::object();
  for (const char* key : {"sensitivity", "false_alarms_per_hour", "time_in_warning", "window_auc",
                          "clip_auc", "window_metrics", "per_window"}) {
    std::vector<const Json*> values;
    for (const Json& subject : subjects) values.push_back(subject.find(key));
    mean[key] = mean_of(values);
  }
  return Json::object(
      {{"subjects", subjects.size()}, {"pooled", pooled}, {"mean_over_subjects", mean}});
}

std::vector<OperatingPoint> operating_curve(const SubjectScores& scores, std::size_t run,
                                            const AlarmRule& rule, const ScoringOptions& options,
                                            std::size_t points) {
  const std::vector<Score>& series = scores.runs.at(run).scores;
  const Subject& subject = scores.subject;
  const EventScorer events(find_clusters(subject, options.clustering), subject.joins_s, series,
                           scores.timing.step_s, options);
  const std::vector<double> levels = rule_levels(rule, series, scores.timing, subject.joins_s);
  std::vector<double> falling = levels;
  std::erase_if(falling, [](double level) { return !std::isfinite(level); });
  std::sort(falling.rbegin(), falling.rend());
  std::vector<OperatingPoint> curve;
  for (std::size_t i = points; i-- > 0 && !falling.empty();) {
    // Useful alarm rates lie among the highest few levels, so the points crowd there.
    const double depth = std::pow(
        static_cast<double>(i) / static_cast<double>(std::max<std::size_t>(points - 1, 1)), 3);
    const double threshold =
        falling[static_cast<std::size_t>(depth * static_cast<double>(falling.size() - 1))];
    if (curve.empty() || threshold > curve.back().threshold) {
      curve.push_back({threshold, events.score(firings_at(threshold, levels, series))});
    }
  }
  return curve;
}

}  // namespace prodrome
