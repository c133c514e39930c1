#pragma once

#include "prodrome/scoring/events.hpp"
#include "scoring/time_set.hpp"

namespace prodrome {

/// What event scoring needs of one series of scores, worked out once for any number of rules.
class EventScorer {
 public:
  EventScorer(const std::vector<Cluster>& clusters, std::vector<double> joins_s,
              std::span<const Score> scores, double step_s, const ScoringOptions& options);

  [[nodiscard]] EventCounts score(std::span<const double> firings_s) const;

  /// The time that scores cover: all of it, and that far from any seizure.
  [[nodiscard]] const TimeSet& covered() const { return covered_; }
  [[nodiscard]] const TimeSet& interictal() const { return interictal_; }
  [[nodiscard]] const std::vector<double>& scorable_onsets() const { return scorable_s_; }

 private:
  AlarmGate gate_;
  bool retrigger_;
  /// All that does not depend on the firings.
  EventCounts blank_;
  std::vector<double> scorable_s_;
  TimeSet covered_;
  TimeSet outside_;
  TimeSet interictal_;
};

/// The first true alarm of each predicted seizure. Another tool may have raised several for one.
std::vector<Alarm> first_warnings(std::span<const Alarm> alarms);

/// For a subject whose times are only nominal, it covers no time and raises no alarm.
EventScorer event_scorer_for(const Subject& subject, std::span<const Score> scores, double step_s,
                             const ScoringOptions& options);

}  // namespace prodrome
