#include "scoring/event_metrics.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "prodrome/validation/window_metrics.hpp"

namespace prodrome {
namespace {

constexpr double kHourS = hours(1).seconds;

/// What random alarms predict that are in warning for that share of the time.
double chance_sensitivity(double time_in_warning, const ScoringOptions& options) {
  const double early = options.sph.seconds / (options.sph.seconds + options.sop.seconds);
  if (!options.retrigger) return time_in_warning * (1 - early);
  if (time_in_warning >= 1) return 1;
  // Snyder et al. (2008), for Poisson firings of which so many are expected in one warning's
  // length.
  const double firings = -std::log1p(-time_in_warning);
  return -std::expm1(-firings - std::expm1(-firings * early));
}

}  // namespace

EventMetrics event_metrics(const EventCounts& counts, const ScoringOptions& options) {
  EventMetrics m;
  m.lead_seizures = static_cast<double>(counts.lead_seizures);
  m.not_scorable_onsets = counts.not_scorable_s;
  m.predicted = static_cast<double>(counts.predicted);
  m.sensitivity = ratio(m.predicted, m.lead_seizures);
  m.false_alarms = static_cast<double>(counts.false_alarms);
  m.interictal_hours = counts.interictal_s / kHourS;
  m.silent_hours = counts.silent_s / kHourS;
  m.covered_hours = counts.covered_s / kHourS;
  m.time_in_warning = ratio(counts.warning_s, counts.outside_clusters_s);

  const double alert_hours = (counts.interictal_s - counts.silent_s) / kHourS;
  m.false_alarms_per_hour = ratio(m.false_alarms, m.interictal_hours);
  m.false_alarms_per_hour_excluding_silence = ratio(m.false_alarms, alert_hours);
  m.false_alarms_per_covered_hour = ratio(m.false_alarms, m.covered_hours);
  const double horizon_hours = (options.sph.seconds + options.sop.seconds) / kHourS;
  if (m.false_alarms_per_hour)
    m.specificity_from_rate = 1 - *m.false_alarms_per_hour * horizon_hours;
  if (const Metric warned = ratio(counts.interictal_warning_s, counts.interictal_s))
    m.alarm_specificity = 1 - *warned;

  std::vector<double> ahead_s;
  add_warning_times(counts.alarms, ahead_s);
  m.mean_prediction_seconds =
      ratio(std::accumulate(ahead_s.begin(), ahead_s.end(), 0.0), m.predicted);
  m.median_prediction_seconds = median_of(std::move(ahead_s));

  const auto chance_at = [&](Metric per_hour, int tries) -> Metric {
    if (per_hour.value_or(0) == 0 || counts.lead_seizures == 0) return std::nullopt;
    return chance_of_predicting(counts.predicted, counts.lead_seizures, *per_hour,
                                options.sop.seconds / kHourS, tries);
  };
  m.settings_tried = options.settings_tried;
  // The plain rate flatters the result, and gives p = 0 when there is no false alarm.
  m.p_analytic = chance_at(ratio(m.false_alarms + 1, alert_hours), options.settings_tried);
  m.p_plain_rate = chance_at(m.false_alarms_per_hour, 1);

  if (m.time_in_warning) m.chance_sensitivity = chance_sensitivity(*m.time_in_warning, options);
  if (m.chance_sensitivity && m.sensitivity)
    m.improvement_over_chance = *m.sensitivity - *m.chance_sensitivity;
  if (options.retrigger) {
    // One warning can last for ever, so a rate of false ones says nothing about chance.
    m.p_plain_rate = m.p_analytic = m.specificity_from_rate = std::nullopt;
    if (m.time_in_warning) m.specificity_from_rate = 1 - *m.time_in_warning;
    if (m.chance_sensitivity && m.sensitivity)
      m.p_analytic =
          best_of(binomial_tail(counts.predicted, counts.lead_seizures, *m.chance_sensitivity),
                  options.settings_tried);
  }
  return m;
}

void add_intervals(EventMetrics& metrics) {
  if (metrics.lead_seizures > 0)
    metrics.sensitivity_interval = binomial_interval(metrics.predicted, metrics.lead_seizures);
  if (const double total = metrics.interictal_hours; total > 0) {
    const Bounds count = poisson_interval(metrics.false_alarms);
    metrics.false_alarms_per_hour_interval = {count.low / total, count.high / total};
  }
}

void add_robust_intervals(const EventScorer& events, std::span<const Alarm> alarms,
                          EventMetrics& metrics) {
  const TimeSet& interictal = events.interictal();
  if (interictal.total_s() <= 0) return;
  // Blocks have to outlast the drift, and be enough to show how they differ.
  const double blocks = std::clamp(std::floor(metrics.interictal_hours / 6), 4.0, 30.0);
  const auto block_of = [&](double time_s) {
    return static_cast<std::size_t>(
        std::min(blocks * interictal.before_s(time_s) / interictal.total_s(), blocks - 1));
  };
  std::vector<Tally> seizures(static_cast<std::size_t>(blocks));
  std::vector<Tally> false_alarms(seizures.size(), {0, metrics.interictal_hours / blocks});
  for (const double onset_s : events.scorable_onsets()) ++seizures[block_of(onset_s)].total;
  for (const Alarm& alarm : first_warnings(alarms)) ++seizures[block_of(*alarm.onset_s)].count;
  for (const Alarm& alarm : alarms) {
    if (!alarm.onset_s) ++false_alarms[block_of(alarm.time_s)].count;
  }
  metrics.sensitivity_robust_interval = robust_share_interval(seizures);
  metrics.false_alarms_per_hour_robust_interval = robust_rate_interval(false_alarms);
}

void add_warning_times(std::span<const Alarm> alarms, std::vector<double>& ahead_s) {
  std::ranges::transform(first_warnings(alarms), std::back_inserter(ahead_s),
                         [](const Alarm& alarm) { return *alarm.onset_s - alarm.time_s; });
}

Metric median_of(std::vector<double> values) {
  if (values.empty()) return std::nullopt;
  std::ranges::sort(values);
  return (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2;
}

double false_alarms_after(const std::vector<Cluster>& clusters, std::span<const Alarm> alarms,
                          double memory_s) {
  return static_cast<double>(std::ranges::count_if(alarms, [&](const Alarm& alarm) {
    const auto next = std::ranges::upper_bound(clusters, alarm.time_s, {}, &Cluster::onset_s);
    if (alarm.onset_s || next == clusters.begin()) return false;
    return alarm.time_s <= std::min((next - 1)->last_end_s + memory_s, (next - 1)->part.end_s);
  }));
}

PerWindowMetrics per_window_metrics(const LabelledWindows& windows,
                                    std::span<const double> firings_s, double decision_s) {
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

  PerWindowMetrics m;
  m.seizures = static_cast<double>(windows.used_clusters().size());
  m.seizures_flagged = static_cast<double>(ahead_s.size());
  m.seizure_sensitivity = ratio(m.seizures_flagged, m.seizures);
  m.window_sensitivity = confusion.sensitivity();
  m.window_specificity = confusion.specificity();
  m.false_positive_share = confusion.false_positive_share();
  if (m.false_positive_share)
    m.false_positives_per_hour = *m.false_positive_share * kHourS / decision_s;
  m.ppv = confusion.ppv();
  m.balanced_ppv = confusion.balanced_ppv();
  m.preictal_share = confusion.preictal_share();
  m.mean_lead_seconds =
      ratio(std::accumulate(ahead_s.begin(), ahead_s.end(), 0.0), m.seizures_flagged);
  if (!ahead_s.empty()) {
    m.min_lead_seconds = ahead_s.front();
    m.max_lead_seconds = ahead_s.back();
  }
  return m;
}

}  // namespace prodrome
