#include "prodrome/scoring/results.hpp"

#include <map>

#include "prodrome/scoring/chance.hpp"
#include "prodrome/validation/window_metrics.hpp"

namespace prodrome {
namespace {

constexpr double kHourS = 3600;

template <class Count>
std::optional<double> ratio(Count count, double total) {
  return total > 1e-12 ? std::optional(static_cast<double>(count) / total) : std::nullopt;
}

/// Over the objects in which it is defined.
std::optional<double> mean_of(const Json::Array& objects, std::string_view key) {
  // A running mean, so that equal values give exactly that value.
  double mean = 0;
  double count = 0;
  for (const Json& object : objects) {
    if (const auto value = object.get_optional<double>(key)) mean += (*value - mean) / ++count;
  }
  return count > 0 ? std::optional(mean) : std::nullopt;
}

/// The AUC of whole clips, each scored by the mean of its windows, as the competitions rank
/// entries.
std::optional<double> clip_auc(const Subject& subject, const std::vector<Score>& scores) {
  std::map<const Recording*, std::pair<double, double>> sums;
  for (const Score& score : scores) {
    const Recording* recording = subject.recording_before(score.time_s);
    if (recording == nullptr) continue;
    sums[recording].first += score.value;
    ++sums[recording].second;
  }
  std::vector<double> means;
  std::vector<Label> labels;
  for (const auto& [recording, sum] : sums) {
    if (recording->clip != ClipClass::preictal && recording->clip != ClipClass::interictal)
      continue;
    means.push_back(sum.first / sum.second);
    labels.push_back(recording->clip == ClipClass::preictal ? Label::preictal : Label::interictal);
  }
  return area_under_roc(means, labels);
}

Json event_figures(const EventCounts& counts, const ScoringOptions& options) {
  const auto leads = static_cast<double>(counts.lead_seizures);
  const double alert_hours = (counts.interictal_s - counts.silent_s) / kHourS;
  const auto rate = ratio(counts.false_alarms, counts.interictal_s / kHourS);
  const double horizon_hours = (options.sph.seconds + options.sop.seconds) / kHourS;
  double lead_time_s = 0;
  for (const Alarm& alarm : counts.alarms) {
    lead_time_s += alarm.onset_s.value_or(alarm.time_s) - alarm.time_s;
  }
  // The plain rate flatters the result, and gives p = 0 when there is no false alarm.
  const auto cautious_rate = ratio(counts.false_alarms + 1, alert_hours);
  std::optional<double> p;
  if (cautious_rate && leads > 0) {
    p = chance_of_predicting(counts.predicted, counts.lead_seizures, *cautious_rate,
                             options.sop.seconds / kHourS, options.settings_tried);
  }
  return Json::object(
      {{"lead_seizures", counts.lead_seizures},
       {"predicted", counts.predicted},
       {"sensitivity", ratio(counts.predicted, leads)},
       {"false_alarms", counts.false_alarms},
       {"interictal_hours", counts.interictal_s / kHourS},
       {"false_alarms_per_hour", rate},
       {"time_in_warning", ratio(counts.warning_s, counts.outside_clusters_s)},
       {"p_analytic", p},
       {"p_surrogate", Json()},
       {"silent_hours", counts.silent_s / kHourS},
       {"false_alarms_per_hour_excluding_silence", ratio(counts.false_alarms, alert_hours)},
       {"covered_hours", counts.covered_s / kHourS},
       {"false_alarms_per_covered_hour", ratio(counts.false_alarms, counts.covered_s / kHourS)},
       {"alarm_specificity", rate ? Json(1 - *rate * horizon_hours) : Json()},
       {"mean_prediction_seconds", ratio(lead_time_s, static_cast<double>(counts.predicted))}});
}

void add_window_figures(const Subject& subject, const std::vector<Score>& scores, double window_s,
                        const LabelOptions& labels, const ScoringOptions& options, Json& figures) {
  std::vector<Interval> windows;
  std::vector<double> values;
  for (const Score& score : scores) {
    windows.push_back({score.time_s - window_s, score.time_s});
    values.push_back(score.value);
  }
  const auto labelled = label_windows(subject, std::move(windows), options.clustering, labels);
  figures["window_auc"] = area_under_roc(values, labelled.labels);
  figures["preictal_windows"] = labelled.count(Label::preictal);
  figures["interictal_windows"] = labelled.count(Label::interictal);
  figures["clip_auc"] = clip_auc(subject, scores);
}

}  // namespace

SubjectResult score_subject(const Subject& subject, std::span<const ScoredRun> runs,
                            ScoreTiming timing, const AlarmRule& rule, const LabelOptions& labels,
                            const ScoringOptions& options) {
  SubjectResult result{Json::object({{"subject", subject.name}})};
  Json::Array each;
  for (const ScoredRun& run : runs) {
    const auto firings_s = find_firings(rule, run.scores, timing, subject.joins_s);
    EventCounts counts = score_events(subject, run.scores, timing.step_s, firings_s, options);
    Json& figures = each.emplace_back(event_figures(counts, options));
    add_window_figures(subject, run.scores, timing.window_s, labels, options, figures);
    figures["not_scorable_onsets"] = counts.not_scorable_s;
    figures["run"] = run.number;
    result.alarms.push_back(std::move(counts.alarms));
  }
  for (const auto& [key, value] : each.at(0).members()) {
    if (key != "run") result.summary[key] = value.is_array() ? value : mean_of(each, key);
  }
  result.summary["runs"] = std::move(each);
  return result;
}

Json summarise_cohort(const Json::Array& subjects) {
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

  Json mean = Json::object();
  for (const char* key :
       {"sensitivity", "false_alarms_per_hour", "time_in_warning", "window_auc", "clip_auc"}) {
    mean[key] = mean_of(subjects, key);
  }
  return Json::object(
      {{"subjects", subjects.size()}, {"pooled", pooled}, {"mean_over_subjects", mean}});
}

}  // namespace prodrome
