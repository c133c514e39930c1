#include "prodrome/validation/labels.hpp"

#include <algorithm>
#include <limits>

#include "prodrome/validation/forecasts.hpp"
#include "validation/spacing.hpp"

namespace prodrome {
namespace {

constexpr double kForever = std::numeric_limits<double>::infinity();

Interval part_around(const Subject& subject, double time_s) {
  const std::size_t part = subject.part_at(time_s);
  Interval span{-kForever, kForever};
  if (part > 0) span.start_s = subject.joins_s[part - 1];
  if (part < subject.joins_s.size()) span.end_s = subject.joins_s[part];
  return span;
}

/// When the lead gap after a cluster ends.
double free_from_s(const Cluster& cluster, const ClusterOptions& options) {
  return options.lead_gap.seconds + (options.lead_gap_from == LeadGapFrom::previous_end
                                         ? cluster.last_end_s
                                         : cluster.onset_s);
}

std::vector<Interval> stretches_of(const Subject& subject, const std::vector<Interval>& windows) {
  std::vector<Interval> stretches;
  for (const Recording& recording : subject.recordings) {
    stretches.insert(stretches.end(), recording.stretches.begin(), recording.stretches.end());
  }
  return stretches.empty() ? unbroken_runs(windows) : stretches;
}

/// Where the signal that leads up to `onset_s` starts, if no gap in it is longer than `max_gap_s`.
double unbroken_since(const std::vector<Interval>& stretches, double onset_s, double max_gap_s) {
  auto stretch = std::partition_point(stretches.begin(), stretches.end(),
                                      [&](const Interval& s) { return s.start_s < onset_s; });
  double since_s = onset_s;
  // Windows seldom end at the onset itself, so the first step back is never refused.
  while (stretch != stretches.begin()) {
    --stretch;
    if (since_s < onset_s && since_s - stretch->end_s > max_gap_s + kTimeTolerance) break;
    since_s = stretch->start_s;
  }
  return since_s;
}

Interval preictal_period(const LabelledWindows& labelled, std::size_t c,
                         const LabelOptions& options) {
  const Cluster& cluster = labelled.clusters[c];
  const double end_s = cluster.onset_s - options.gap.seconds;
  const double max_gap_s = options.max_gap.value_or(seconds(kForever)).seconds;
  const double signal_s = unbroken_since(labelled.stretches, cluster.onset_s, max_gap_s);
  double free_s = cluster.part.start_s;
  if (c > 0) free_s = std::max(free_s, labelled.clusters[c - 1].end_s);
  const double earliest_s = std::max(signal_s, free_s);
  if (cluster.onset_s - earliest_s < options.min_signal_before.seconds - kTimeTolerance) {
    return {end_s, end_s};
  }
  const double start_s =
      std::max(end_s - options.preictal.seconds, options.max_gap ? earliest_s : free_s);
  return {std::min(start_s, end_s), end_s};
}

void label_by_periods(const LabelOptions& options, LabelledWindows& labelled) {
  const std::vector<Interval>& windows = labelled.windows;
  double longest_s = 0;
  for (const Interval& window : windows) longest_s = std::max(longest_s, window.length_s());

  for (std::size_t c = 0; c < labelled.clusters.size(); ++c) {
    const Cluster& cluster = labelled.clusters[c];
    const double start_s = cluster.onset_s - options.gap.seconds - options.preictal.seconds;
    const Interval preictal = preictal_period(labelled, c, options);
    labelled.preictal_periods.push_back(preictal);
    const Interval near{
        std::max(start_s - options.margin_before.seconds, cluster.part.start_s),
        std::min(cluster.last_end_s + options.margin_after.seconds, cluster.part.end_s)};

    const auto first = std::partition_point(windows.begin(), windows.end(), [&](const Interval& w) {
      return w.end_s <= near.start_s + kTimeTolerance;
    });
    for (std::size_t row = first - windows.begin();
         row < windows.size() && windows[row].end_s < near.end_s + longest_s; ++row) {
      const Interval& window = windows[row];
      if (window.start_s >= preictal.start_s - kTimeTolerance &&
          window.end_s <= preictal.end_s + kTimeTolerance) {
        labelled.labels[row] = Label::preictal;
        labelled.cluster_of[row] = static_cast<int>(c);
      } else if (window.start_s < near.end_s - kTimeTolerance && labelled.cluster_of[row] < 0) {
        labelled.labels[row] = Label::neither;
      }
    }
  }
}

void label_by_outcomes(const LabelOptions& options, LabelledWindows& labelled) {
  labelled.forecast_period = options.preictal;
  labelled.preictal_periods.reserve(labelled.clusters.size());
  for (const Cluster& cluster : labelled.clusters) {
    const double end_s = cluster.onset_s - options.gap.seconds;
    labelled.preictal_periods.push_back({end_s, end_s});
  }
  for (std::size_t row = 0; row < labelled.windows.size(); ++row) {
    const Interval& window = labelled.windows[row];
    const Outcome outcome =
        outcome_at(window.end_s, {options.gap, options.preictal}, labelled.clusters);
    labelled.labels[row] = outcome.label;
    if (outcome.label != Label::preictal) continue;
    labelled.cluster_of[row] = static_cast<int>(outcome.cluster);
    double& start_s = labelled.preictal_periods[outcome.cluster].start_s;
    start_s = std::min(start_s, window.start_s);
  }
}

void keep_disjoint(LabelledWindows& labelled) {
  double kept_until_s = -kForever;
  for (const std::size_t row : labelled.rows_with(Label::interictal)) {
    if (labelled.windows[row].start_s < kept_until_s - kTimeTolerance) {
      labelled.labels[row] = Label::neither;
    } else {
      kept_until_s = labelled.windows[row].end_s;
    }
  }
}

void keep_farthest(LabelledWindows& labelled) {
  std::vector<std::pair<double, std::size_t>> by_distance;
  for (const std::size_t row : labelled.rows_with(Label::interictal)) {
    const Interval& window = labelled.windows[row];
    double distance_s = kForever;
    for (const Cluster& cluster : labelled.clusters) {
      if (window.end_s < cluster.part.start_s || window.end_s > cluster.part.end_s) continue;
      distance_s = std::min(distance_s, std::max(cluster.onset_s - window.end_s,
                                                 window.start_s - cluster.last_end_s));
    }
    by_distance.emplace_back(-distance_s, row);
  }
  std::sort(by_distance.begin(), by_distance.end());
  for (std::size_t i = labelled.count(Label::preictal); i < by_distance.size(); ++i) {
    labelled.labels[by_distance[i].second] = Label::neither;
  }
  labelled.thinned = true;
}

/// A competition's clips keep the class that it gives them, whatever the label options say.
void apply_clip_classes(const Subject& subject, LabelledWindows& labelled) {
  for (std::size_t row = 0; row < labelled.windows.size(); ++row) {
    const double end_s = labelled.windows[row].end_s;
    const Recording* recording = subject.recording_before(end_s);
    if (recording == nullptr || recording->clip == ClipClass::none) continue;
    const auto next = std::partition_point(labelled.clusters.begin(), labelled.clusters.end(),
                                           [&](const Cluster& c) { return c.onset_s < end_s; });
    const bool preictal = recording->clip == ClipClass::preictal &&
                          next != labelled.clusters.end() && next->part.start_s < end_s;
    labelled.cluster_of[row] = preictal ? static_cast<int>(next - labelled.clusters.begin()) : -1;
    labelled.labels[row] = preictal                                   ? Label::preictal
                           : recording->clip == ClipClass::interictal ? Label::interictal
                                                                      : Label::neither;
  }
}

}  // namespace

void ClusterOptions::declare(Options& options) {
  options.add("lead_gap", lead_gap,
              "A seizure leads if it starts at least this long after the last.");
  options.add_enum("lead_gap_from", lead_gap_from, {"previous_end", "previous_lead_onset"},
                   "From where lead_gap is measured.");
  options.add("postictal", postictal,
              "How long a cluster lasts beyond its last seizure. If null, alarms are scored with "
              "the alarm rule's memory, and training uses no postictal time.");
}

void LabelOptions::declare(Options& options) {
  options
      .add("preictal", preictal,
           "Length of the preictal period of a lead seizure. It defaults to scoring.sop.")
      .above(0);
  options.add("gap", gap,
              "Time between the preictal period's end and the onset. It defaults to scoring.sph.");
  options.add("margin_before", margin_before,
              "Time before a preictal period that is not interictal.");
  options.add("margin_after", margin_after,
              "Time after a cluster's last seizure that is not interictal.");
  options.add("max_gap", max_gap,
              "A preictal period does not reach back over a longer gap between recordings; null "
              "for any gap.");
  options.add("min_signal_before", min_signal_before,
              "A seizure has no preictal period unless the signal starts this long before it, "
              "counted from the previous cluster's end or a gap above max_gap.");
  options.add_enum("interictal", interictal, {"all", "disjoint", "farthest"},
                   "Which interictal windows keep their label: all, those that do not overlap, or "
                   "as many as are preictal, the farthest from any seizure, which is flagged.");
  options.add("as_forecast", as_forecast,
              "Labels each window by whether a lead seizure begins in the SOP that follows its end "
              "by the SPH. Where none can, the window has no label and the score 0. The keys "
              "above, except interictal, are then not used.");
}

std::vector<Cluster> find_clusters(const Subject& subject, const ClusterOptions& options) {
  std::vector<Cluster> clusters;
  for (std::size_t i = 0; i < subject.seizures.size(); ++i) {
    const Seizure& seizure = subject.seizures[i];
    const bool leads = clusters.empty() || seizure.onset_s > clusters.back().part.end_s ||
                       seizure.onset_s >= free_from_s(clusters.back(), options) - kTimeTolerance;
    if (leads) {
      clusters.push_back({i, 0, seizure.onset_s, 0, 0, part_around(subject, seizure.onset_s)});
    }
    Cluster& cluster = clusters.back();
    ++cluster.seizures;
    cluster.last_end_s = seizure.end_s;
    cluster.next_lead_s = std::min(free_from_s(cluster, options), cluster.part.end_s);
  }
  set_postictal(clusters, options.postictal.value_or(seconds(0)));
  return clusters;
}

void set_postictal(std::vector<Cluster>& clusters, Duration postictal) {
  for (std::size_t c = 0; c < clusters.size(); ++c) {
    Cluster& cluster = clusters[c];
    cluster.end_s = std::min(cluster.last_end_s + postictal.seconds, cluster.part.end_s);
    if (c + 1 < clusters.size()) cluster.end_s = std::min(cluster.end_s, clusters[c + 1].onset_s);
  }
}

LabelledWindows label_windows(const Subject& subject, std::vector<Interval> windows,
                              const ClusterOptions& clustering, const LabelOptions& options) {
  LabelledWindows labelled{find_clusters(subject, clustering), {}, subject.joins_s};
  labelled.subject = subject.name;
  labelled.labels.assign(windows.size(), Label::interictal);
  labelled.cluster_of.assign(windows.size(), -1);
  labelled.stretches = stretches_of(subject, windows);
  labelled.windows = std::move(windows);
  (options.as_forecast ? label_by_outcomes : label_by_periods)(options, labelled);
  apply_clip_classes(subject, labelled);
  if (options.interictal == InterictalWindows::disjoint) keep_disjoint(labelled);
  if (options.interictal == InterictalWindows::farthest) keep_farthest(labelled);
  return labelled;
}

std::size_t LabelledWindows::count(Label label) const {
  return std::count(labels.begin(), labels.end(), label);
}

std::vector<std::size_t> LabelledWindows::rows_with(Label label) const {
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < labels.size(); ++row) {
    if (labels[row] == label) rows.push_back(row);
  }
  return rows;
}

std::vector<std::size_t> LabelledWindows::preictal_counts() const {
  std::vector<std::size_t> counts(clusters.size());
  for (const int cluster : cluster_of) {
    if (cluster >= 0) ++counts[cluster];
  }
  return counts;
}

std::vector<std::size_t> LabelledWindows::used_clusters() const {
  const std::vector<std::size_t> counts = preictal_counts();
  std::vector<std::size_t> used;
  for (std::size_t c = 0; c < counts.size(); ++c) {
    if (counts[c] > 0) used.push_back(c);
  }
  return used;
}

bool LabelledWindows::is_ictal(std::size_t row) const {
  const auto next = std::ranges::partition_point(clusters, [&](const Cluster& cluster) {
    return cluster.last_end_s <= windows[row].start_s + kTimeTolerance;
  });
  return next != clusters.end() && next->onset_s < windows[row].end_s - kTimeTolerance;
}

LabelledWindows LabelledWindows::subset(std::span<const std::size_t> rows) const {
  LabelledWindows part{clusters, preictal_periods, joins_s, reach_before_s, reach_after_s};
  part.stretches = stretches;
  part.thinned = thinned;
  part.subject = subject;
  part.forecast_period = forecast_period;
  for (const std::size_t row : rows) {
    if (!person_of.empty()) part.person_of.push_back(person_of[row]);
    part.windows.push_back(windows[row]);
    part.labels.push_back(labels[row]);
    part.cluster_of.push_back(cluster_of[row]);
  }
  return part;
}

}  // namespace prodrome
