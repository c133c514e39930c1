#include "prodrome/scoring/events.hpp"

#include <algorithm>

#include "prodrome/dataset/seizure_table.hpp"
#include "scoring/clips.hpp"
#include "scoring/event_scorer.hpp"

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

bool is_scorable(const Cluster& cluster, const std::vector<Cluster>& clusters,
                 std::span<const Score> scores, const ScoringOptions& options) {
  const double latest_s = cluster.onset_s - options.sph.seconds;
  const double earliest_s = std::max(latest_s - options.sop.seconds, cluster.part.start_s);
  auto score = std::partition_point(scores.begin(), scores.end(), [&](const Score& s) {
    return s.time_s < earliest_s - kTimeTolerance;
  });
  while (score != scores.end() && score->time_s <= latest_s + kTimeTolerance &&
         in_cluster(clusters, score->time_s)) {
    ++score;
  }
  return score != scores.end() && within(score->time_s, earliest_s, latest_s);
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
           "How many settings you have tried on this test data. The p-values allow for them.")
      .at_least(1);
  options.add("tuned_on_test", tuned_on_test,
              "Declares that this config's values were chosen on this test data, which sets the "
              "flag of that name. So does settings_tried above 1.");
  options.add("tuned_on", tuned_on,
              "The subjects on whose data this config's values were chosen; a final * stands for "
              "any ending. A result on one of them gets the flag tuned_on_test.");
  options.add_enum("mode", mode, {"events", "per_window"},
                   "per_window also counts every firing by itself, with no silence after it, as "
                   "some papers do.");
  options.add("window_threshold", window_threshold,
              "The lowest score that is positive in the window metrics.");
  options.add_enum("clip_score", clip_score, {"mean", "median", "max"},
                   "What a competition's clip gets of its windows' scores, for clip_auc and a "
                   "submission.");
  options
      .add("surrogates", surrogates,
           "How many sets of moved onsets each test against chance draws; 0 for no such test.")
      .at_least(0)
      .at_most(1e6);
  options.add(
      "retrigger", retrigger,
      "A firing during a warning extends it, and nothing is silenced, as in forecasts of risk.");
  options.add("guard", guard,
              "The delay of the scores that a result must survive, or be flagged as possible "
              "detection. If null, it is 1 min for recordings that Prodrome read, and otherwise 10 "
              "min or one step, whichever is longer.");
  options.add_by_name("sop_by_subject", sop_by_subject,
                      "The SOP with which the alarms of each named subject are scored, where a "
                      "study chose one for each. The labels follow `sop` alone.");
  options.add("count_lead_gap", count_lead_gap,
              "Under retrigger, also counts the time after a seizure in which no lead seizure can "
              "begin. Quiet scores there then flatter the time in warning.");
  options
      .add("low_risk_share", low_risk_share,
           "A forecast's risk is low if it lies in this lowest share of the earlier forecasts.")
      .above(0)
      .below(1);
  options
      .add("high_risk_share", high_risk_share,
           "A forecast's risk is high if it lies in this highest share of the earlier forecasts.")
      .above(0)
      .below(1);
  options.check([this] {
    if (low_risk_share + high_risk_share > 1)
      throw UsageError("low_risk_share and high_risk_share add up to more than 1", "Lower one.");
  });
}

ScoringOptions scoring_for(const std::string& subject, const AlarmRule& rule, ScoreTiming timing,
                           ScoringOptions options) {
  for (const auto& [name, sop] : options.sop_by_subject) {
    if (means_subject(name, subject)) options.sop = sop;
  }
  if (!options.clustering.postictal) options.clustering.postictal = seconds(rule.memory_s(timing));
  return options;
}

AlarmGate::AlarmGate(std::vector<Cluster> clusters, std::vector<double> joins_s,
                     const ScoringOptions& options)
    : clusters_(std::move(clusters)),
      joins_s_(std::move(joins_s)),
      horizon_(options.horizon()),
      retrigger_(options.retrigger),
      skips_lead_gap_(options.skips_lead_gap()),
      takes_every_firing_(options.takes_every_firing && !retrigger_) {}

std::optional<Alarm> AlarmGate::offer(double time_s) {
  const bool is_within =
      !takes_every_firing_ && latest_ && time_s <= latest_->silent_until_s + kTimeTolerance;
  if ((is_within && !retrigger_) || in_cluster(clusters_, time_s)) return std::nullopt;
  if (skips_lead_gap_ && outcome_at(time_s, horizon_, clusters_).label == Label::neither)
    return std::nullopt;
  double end_s = time_s + horizon_.reach_s();
  if (const auto join = std::lower_bound(joins_s_.begin(), joins_s_.end(), time_s);
      join != joins_s_.end()) {
    end_s = std::min(end_s, *join);
  }
  Alarm alarm{is_within ? latest_->time_s : time_s, std::nullopt, end_s, end_s};
  const Cluster* next = present_or_next(clusters_, time_s);
  if (next != nullptr && next->onset_s <= end_s + kTimeTolerance) {
    alarm.warns_until_s = next->onset_s;
    alarm.silent_until_s = next->end_s;
    if (within(next->onset_s, alarm.time_s + horizon_.gap.seconds, end_s))
      alarm.onset_s = next->onset_s;
  }
  latest_ = alarm;
  return is_within ? std::nullopt : latest_;
}

EventScorer::EventScorer(const std::vector<Cluster>& clusters, std::vector<double> joins_s,
                         std::span<const Score> scores, double step_s,
                         const ScoringOptions& options)
    : gate_(clusters, std::move(joins_s), options), retrigger_(options.retrigger) {
  const double horizon_s = options.horizon().reach_s();
  std::vector<Interval> ictal;
  std::vector<Interval> near_seizures;
  for (const Cluster& cluster : clusters) {
    (is_scorable(cluster, clusters, scores, options) ? scorable_s_ : blank_.not_scorable_s)
        .push_back(cluster.onset_s);
    const double end_s =
        options.skips_lead_gap() ? std::max(cluster.end_s, cluster.next_lead_s) : cluster.end_s;
    ictal.push_back({cluster.onset_s, end_s});
    near_seizures.push_back({std::max(cluster.onset_s - horizon_s, cluster.part.start_s), end_s});
  }
  covered_ = covered_time(scores, step_s);
  outside_ = covered_.without(TimeSet(ictal));
  interictal_ = covered_.without(TimeSet(near_seizures));
  blank_.lead_seizures = scorable_s_.size();
  blank_.covered_s = covered_.total_s();
  blank_.outside_clusters_s = outside_.total_s();
  blank_.interictal_s = interictal_.total_s();
  if (!retrigger_) return;
  // No warning can stand before the first score after a gap or a cluster.
  std::vector<double> always_s;
  always_s.reserve(scores.size());
  for (const Score& each : scores) always_s.push_back(each.time_s);
  blank_.outside_clusters_s = score(always_s).warning_s;
}

EventCounts EventScorer::score(std::span<const double> firings_s) const {
  EventCounts counts = blank_;
  if (blank_.covered_s == 0) return counts;
  AlarmGate gate = gate_;
  for (const double time_s : firings_s) {
    if (gate.offer(time_s)) counts.alarms.emplace_back();
    if (const std::optional<Alarm>& latest = gate.latest()) counts.alarms.back() = *latest;
  }
  std::vector<Interval> warnings;
  std::vector<Interval> false_silences;
  for (Alarm& alarm : counts.alarms) {
    // An extended warning can bridge a gap in which no score came in time.
    if (retrigger_ && alarm.onset_s && !std::ranges::binary_search(scorable_s_, *alarm.onset_s))
      alarm.onset_s.reset();
    warnings.push_back({alarm.time_s, alarm.warns_until_s});
    if (!alarm.onset_s) false_silences.push_back({alarm.time_s, alarm.silent_until_s});
  }
  counts.predicted = first_warnings(counts.alarms).size();
  counts.false_alarms = false_silences.size();
  if (!retrigger_) counts.silent_s = interictal_.shared_s(TimeSet(false_silences));
  const TimeSet warned(std::move(warnings));
  counts.warning_s = outside_.shared_s(warned);
  counts.interictal_warning_s = interictal_.shared_s(warned);
  return counts;
}

std::vector<Alarm> first_warnings(std::span<const Alarm> alarms) {
  std::vector<Alarm> first;
  for (const Alarm& alarm : alarms) {
    if (alarm.onset_s && (first.empty() || first.back().onset_s != alarm.onset_s))
      first.push_back(alarm);
  }
  return first;
}

EventScorer event_scorer_for(const Subject& subject, std::span<const Score> scores, double step_s,
                             const ScoringOptions& options) {
  if (has_nominal_times(subject)) return {{}, {}, {}, step_s, options};
  return {find_clusters(subject, options.clustering), subject.joins_s, scores, step_s, options};
}

EventCounts score_events(const Subject& subject, std::span<const Score> scores, double step_s,
                         std::span<const double> firings_s, const ScoringOptions& options) {
  return event_scorer_for(subject, scores, step_s, options).score(firings_s);
}

}  // namespace prodrome
