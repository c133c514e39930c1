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

  /// The covered time outside clusters.
  [[nodiscard]] const TimeSet& outside_clusters() const { return outside_; }
  [[nodiscard]] const std::vector<double>& scorable_onsets() const { return scorable_s_; }

 private:
  AlarmGate gate_;
  /// All that does not depend on the firings.
  EventCounts blank_;
  std::vector<double> scorable_s_;
  TimeSet outside_;
  TimeSet interictal_;
};

}  // namespace prodrome
