#include "prodrome/scoring/events.hpp"

#include <algorithm>

#include "scoring/time_set.hpp"

namespace prodrome {
namespace {

bool within(double time_s, double start_s, double end_s) {
  return time_s >= start_s - kTimeTolerance && time_s <= end_s + kTimeTolerance;
}

/// The first cluster that has not ended before `time_s`, if no join lies between them.
const Cluster* present_or_next(const std::vector<Cluster>& clusters, double time_s) {
  const auto found = std::partition_point(clusters.begin(), clusters.end(), [&](const Cluster& c) {
    return c.end_s + kTimeTolerance < time_s;
  });
  return found != clusters.end() && found->part.start_s < time_s ? &*found : nullptr;
}

bool in_cluster(const std::vector<Cluster>& clusters, double time_s) {
  const Cluster* cluster = present_or_next(clusters, time_s);
  return cluster != nullptr && within(time_s, cluster->onset_s, cluster->end_s);
}

TimeSet covered_time(std::span<const Score> scores, double step_s) {
  std::vector<Interval> spans;
  for (const Score& score : scores) {
    if (!spans.empty() && score.time_s - step_s <= spans.back().end_s) {
      spans.back().end_s = score.time_s;
    } else {
      spans.push_back({score.time_s - step_s, score.time_s});
    }
  }
  return TimeSet(std::move(spans));
}

void count_lead_seizures(const std::vector<Cluster>& clusters, std::span<const Score> scores,
                         const ScoringOptions& options, EventCounts& counts) {
  for (const Cluster& cluster : clusters) {
    const double latest_s = cluster.onset_s - options.sph.seconds;
    const double earliest_s = std::max(latest_s - options.sop.seconds, cluster.part.start_s);
    auto score = std::partition_point(scores.begin(), scores.end(), [&](const Score& s) {
      return s.time_s < earliest_s - kTimeTolerance;
    });
    while (score != scores.end() && score->time_s <= latest_s + kTimeTolerance &&
           in_cluster(clusters, score->time_s)) {
      ++score;
    }
    if (score != scores.end() && within(score->time_s, earliest_s, latest_s)) {
      ++counts.lead_seizures;
    } else {
      counts.not_scorable_s.push_back(cluster.onset_s);
    }
  }
}

}  // namespace

void ScoringOptions::declare(Options& options) {
  options.add("sph", sph, "Seizure prediction horizon: the least warning that counts.");
  options.add("sop", sop, "Seizure occurrence period: how long after that the onset may come.")
      .above(0);
  clustering.declare(options);
  options
      .add("step", step,
           "The time that one score covers in a file from another tool; if null, the subject's "
           "median spacing.")
      .above(0);
  options
      .add("settings_tried", settings_tried,
           "How many settings you have tried on this test data. p_analytic allows for them.")
      .at_least(1);
  options.add("tuned_on_test", tuned_on_test,
              "Declares that this config's values were chosen on this test data, which sets the "
              "flag of that name. So does settings_tried above 1.");
}

EventCounts score_events(const Subject& subject, std::span<const Score> scores, double step_s,
                         std::span<const double> firings_s, const ScoringOptions& options) {
  const std::vector<Cluster> clusters = find_clusters(subject, options.clustering);
  const double horizon_s = options.sph.seconds + options.sop.seconds;
  EventCounts counts;
  count_lead_seizures(clusters, scores, options, counts);

  std::vector<Interval> warnings;
  std::vector<Interval> false_silences;
  std::optional<double> silent_until_s;
  for (const double time_s : firings_s) {
    if (silent_until_s && time_s <= *silent_until_s + kTimeTolerance) continue;
    if (in_cluster(clusters, time_s)) continue;
    double end_s = time_s + horizon_s;
    if (const std::size_t part = subject.part_at(time_s); part < subject.joins_s.size()) {
      end_s = std::min(end_s, subject.joins_s[part]);
    }
    const Cluster* next = present_or_next(clusters, time_s);
    const bool comes = next != nullptr && next->onset_s <= end_s + kTimeTolerance;
    silent_until_s = comes ? next->end_s : end_s;
    warnings.push_back({time_s, comes ? next->onset_s : end_s});
    Alarm& alarm = counts.alarms.emplace_back(Alarm{time_s});
    if (comes && within(next->onset_s, time_s + options.sph.seconds, end_s)) {
      alarm.onset_s = next->onset_s;
      ++counts.predicted;
    } else {
      false_silences.push_back({time_s, *silent_until_s});
      ++counts.false_alarms;
    }
  }

  std::vector<Interval> ictal;
  std::vector<Interval> near_seizures;
  for (const Cluster& cluster : clusters) {
    ictal.push_back({cluster.onset_s, cluster.end_s});
    near_seizures.push_back(
        {std::max(cluster.onset_s - horizon_s, cluster.part.start_s), cluster.end_s});
  }
  const TimeSet covered = covered_time(scores, step_s);
  const TimeSet outside = covered.without(TimeSet(ictal));
  const TimeSet interictal = covered.without(TimeSet(near_seizures));
  counts.covered_s = covered.total_s();
  counts.outside_clusters_s = outside.total_s();
  counts.interictal_s = interictal.total_s();
  counts.silent_s = interictal.shared_s(TimeSet(false_silences));
  counts.warning_s = outside.shared_s(TimeSet(warnings));
  return counts;
}

}  // namespace prodrome
