#include "scoring/metrics.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <numeric>
#include <set>

#include "prodrome/scoring/chance.hpp"
#include "prodrome/validation/window_metrics.hpp"

namespace prodrome {
namespace {

constexpr double kHourS = 3600;

/// The AUC of whole clips, each scored by the mean of its windows, as the competitions rank
/// entries.
std::optional<double> clip_auc(const Subject& subject, std::span<const Score> scores) {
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

Json window_metrics(std::span<const double> values, std::span<const Label> labels, double cut) {
  const Confusion confusion = confusion_at(cut, values, labels);
  const auto brier = brier_score(values, labels);
  const double base_rate = confusion.preictal_share().value_or(0);
  const auto relative = brier ? ratio(*brier, base_rate * (1 - base_rate)) : std::nullopt;
  return Json::object({{"auc", area_under_roc(values, labels)},
                       {"average_precision", average_precision(values, labels)},
                       {"sensitivity", confusion.sensitivity()},
                       {"specificity", confusion.specificity()},
                       {"false_positive_share", confusion.false_positive_share()},
                       {"accuracy", confusion.accuracy()},
                       {"balanced_accuracy", confusion.balanced_accuracy()},
                       {"ppv", confusion.ppv()},
                       {"balanced_ppv", confusion.balanced_ppv()},
                       {"f1", confusion.f1()},
                       {"kappa", confusion.kappa()},
                       {"mcc", confusion.mcc()},
                       {"brier", brier},
                       {"brier_skill", relative ? Json(1 - *relative) : Json()},
                       {"brier_reference", "base_rate"},
                       {"base_rate", confusion.preictal_share()}});
}

Json score_levels(std::span<const double> values, std::span<const Label> labels) {
  Json levels = Json::object();
  for (const auto& [name, label] :
       {std::pair{"interictal", Label::interictal}, {"preictal", Label::preictal}}) {
    std::vector<double> own;
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (labels[i] == label) own.push_back(values[i]);
    }
    levels[std::string("mean_") + name] =
        ratio(std::accumulate(own.begin(), own.end(), 0.0), static_cast<double>(own.size()));
    levels[std::string("max_") + name] = own.empty() ? Json() : std::ranges::max(own);
  }
  return levels;
}

/// Over the folds that test both classes.
Json mean_over_folds(std::span<const Score> scores, std::span<const Label> labels, double cut) {
  std::map<int, std::pair<std::vector<double>, std::vector<Label>>> folds;
  for (std::size_t i = 0; i < scores.size(); ++i) {
    auto& [own_values, own_labels] = folds[scores[i].fold];
    own_values.push_back(scores[i].value);
    own_labels.push_back(labels[i]);
  }
  Json::Array each;
  for (const auto& [number, fold] : folds) {
    Json metrics = window_metrics(fold.first, fold.second, cut);
    if (!metrics.at("auc").is_null()) each.push_back(std::move(metrics));
  }
  return mean_of(each);
}

Json bounds_json(Bounds bounds, double unit) {
  return Json::object({{"low", bounds.low / unit}, {"high", bounds.high / unit}});
}

Json combine(std::vector<const Json*> values, std::string_view key) {
  std::erase_if(values, [](const Json* value) { return value == nullptr || value->is_null(); });
  if (values.empty()) return {};
  const Json& first = *values.front();
  if (first.is_object()) {
    Json object = Json::object();
    for (const Json::Member& member : first.members()) {
      std::vector<const Json*> parts;
      parts.reserve(values.size());
      for (const Json* value : values) parts.push_back(value->find(member.first));
      object[member.first] = combine(std::move(parts), member.first);
    }
    return object;
  }
  if (first.is_array()) {
    std::set<double> all;
    for (const Json* value : values) {
      for (const Json& item : value->items()) all.insert(item.as<double>());
    }
    return std::vector<double>(all.begin(), all.end());
  }
  if (!first.is_number()) return first;
  // A running mean, so that equal values give exactly that value.
  double result = first.as<double>();
  double count = 0;
  for (const Json* value : values) {
    const double number = value->as<double>();
    result = key.starts_with("min_")   ? std::min(result, number)
             : key.starts_with("max_") ? std::max(result, number)
                                       : result + (number - result) / ++count;
  }
  return result;
}

}  // namespace

Json event_figures(const EventCounts& counts, const ScoringOptions& options) {
  const auto leads = static_cast<double>(counts.lead_seizures);
  const double alert_hours = (counts.interictal_s - counts.silent_s) / kHourS;
  const auto rate = ratio(counts.false_alarms, counts.interictal_s / kHourS);
  const double horizon_hours = (options.sph.seconds + options.sop.seconds) / kHourS;
  double lead_time_s = 0;
  for (const Alarm& alarm : counts.alarms)
    lead_time_s += alarm.onset_s.value_or(alarm.time_s) - alarm.time_s;
  const auto chance_at = [&](std::optional<double> per_hour, int tries) {
    if (per_hour.value_or(0) == 0 || leads == 0) return Json();
    return Json(chance_of_predicting(counts.predicted, counts.lead_seizures, *per_hour,
                                     options.sop.seconds / kHourS, tries));
  };
  return Json::object(
      {{"lead_seizures", counts.lead_seizures},
       {"predicted", counts.predicted},
       {"sensitivity", ratio(counts.predicted, leads)},
       {"false_alarms", counts.false_alarms},
       {"interictal_hours", counts.interictal_s / kHourS},
       {"false_alarms_per_hour", rate},
       {"time_in_warning", ratio(counts.warning_s, counts.outside_clusters_s)},
       // The plain rate flatters the result, and gives p = 0 when there is no false alarm.
       {"p_analytic",
        chance_at(ratio(counts.false_alarms + 1, alert_hours), options.settings_tried)},
       {"p_surrogate", Json()},
       {"p_plain_rate", chance_at(rate, 1)},
       {"silent_hours", counts.silent_s / kHourS},
       {"false_alarms_per_hour_excluding_silence", ratio(counts.false_alarms, alert_hours)},
       {"covered_hours", counts.covered_s / kHourS},
       {"false_alarms_per_covered_hour", ratio(counts.false_alarms, counts.covered_s / kHourS)},
       {"alarm_specificity", rate ? Json(1 - *rate * horizon_hours) : Json()},
       {"mean_prediction_seconds", ratio(lead_time_s, static_cast<double>(counts.predicted))}});
}

void add_intervals(Json& figures) {
  const auto leads = figures.get<double>("lead_seizures");
  const auto interictal_hours = figures.get<double>("interictal_hours");
  figures["sensitivity_interval"] =
      leads > 0 ? bounds_json(binomial_interval(figures.get<double>("predicted"), leads), 1)
                : Json();
  figures["false_alarms_per_hour_interval"] =
      interictal_hours > 0
          ? bounds_json(poisson_interval(figures.get<double>("false_alarms")), interictal_hours)
          : Json();
}

Json per_window_figures(const LabelledWindows& windows, std::span<const double> firings_s,
                        double decision_s) {
  Confusion confusion;
  std::vector<double> ahead_s;
  int last_flagged = -1;
  for (std::size_t row = 0; row < windows.windows.size(); ++row) {
    const double time_s = windows.windows[row].end_s;
    const bool positive = !firings_s.empty() && firings_s.front() == time_s;
    if (positive) firings_s = firings_s.subspan(1);
    confusion.add(windows.labels[row], positive);
    if (positive && windows.cluster_of[row] > last_flagged) {
      last_flagged = windows.cluster_of[row];
      ahead_s.push_back(windows.clusters[last_flagged].onset_s - time_s);
    }
  }
  std::sort(ahead_s.begin(), ahead_s.end());
  const std::size_t seizures = windows.used_clusters().size();
  const auto share = confusion.false_positive_share();
  return Json::object(
      {{"seizures", seizures},
       {"seizures_flagged", ahead_s.size()},
       {"seizure_sensitivity", ratio(ahead_s.size(), static_cast<double>(seizures))},
       {"window_sensitivity", confusion.sensitivity()},
       {"window_specificity", confusion.specificity()},
       {"false_positive_share", share},
       {"false_positives_per_hour", share ? Json(*share * kHourS / decision_s) : Json()},
       {"ppv", confusion.ppv()},
       {"balanced_ppv", confusion.balanced_ppv()},
       {"preictal_share", confusion.preictal_share()},
       {"mean_lead_seconds", ratio(std::accumulate(ahead_s.begin(), ahead_s.end(), 0.0),
                                   static_cast<double>(ahead_s.size()))},
       {"min_lead_seconds", ahead_s.empty() ? Json() : ahead_s.front()},
       {"max_lead_seconds", ahead_s.empty() ? Json() : ahead_s.back()}});
}

Json window_figures(const Subject& subject, std::span<const Score> scores,
                    const LabelledWindows& windows, double cut) {
  std::vector<double> values;
  values.reserve(scores.size());
  for (const Score& score : scores) values.push_back(score.value);
  const Json metrics = window_metrics(values, windows.labels, cut);
  return Json::object(
      {{"window_auc", metrics.at("auc")},
       {"preictal_windows", windows.count(Label::preictal)},
       {"interictal_windows", windows.count(Label::interictal)},
       {"clip_auc", clip_auc(subject, scores)},
       {"score_levels", score_levels(values, windows.labels)},
       {"window_metrics", metrics},
       {"window_metrics_over_folds", mean_over_folds(scores, windows.labels, cut)}});
}

Json reliability(std::span<const Score> scores, std::span<const Label> labels) {
  struct Bin {
    double windows = 0;
    double preictal = 0;
    double sum = 0;
  };
  std::array<Bin, 10> bins{};
  for (std::size_t i = 0; i < scores.size(); ++i) {
    if (labels[i] == Label::neither) continue;
    const double value = scores[i].value;
    if (value < 0 || value > 1) return {};
    Bin& bin = bins[std::min(static_cast<std::size_t>(value * bins.size()), bins.size() - 1)];
    ++bin.windows;
    bin.preictal += labels[i] == Label::preictal ? 1 : 0;
    bin.sum += value;
  }
  Json::Array curve;
  for (const Bin& bin : bins) {
    if (bin.windows == 0) continue;
    curve.push_back(Json::object({{"mean_score", bin.sum / bin.windows},
                                  {"preictal_share", bin.preictal / bin.windows},
                                  {"windows", bin.windows}}));
  }
  return curve;
}

Json mean_of(const std::vector<const Json*>& values) { return combine(values, {}); }

Json mean_of(const Json::Array& values) {
  std::vector<const Json*> pointers;
  pointers.reserve(values.size());
  for (const Json& value : values) pointers.push_back(&value);
  return mean_of(pointers);
}

}  // namespace prodrome
