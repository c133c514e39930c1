#include "prodrome/validation/forecasts.hpp"

#include <algorithm>

namespace prodrome {

Outcome outcome_at(double time_s, Horizon horizon, const std::vector<Cluster>& clusters) {
  const auto next =
      std::ranges::lower_bound(clusters, time_s - kTimeTolerance, {}, &Cluster::end_s);
  Outcome outcome{Label::neither, static_cast<std::size_t>(next - clusters.begin())};
  const double until_s = time_s + horizon.reach_s() + kTimeTolerance;
  if (next != clusters.begin() && until_s < (next - 1)->next_lead_s) return outcome;
  const bool has_next = next != clusters.end() && next->part.start_s < time_s;
  if (has_next && next->onset_s <= time_s + kTimeTolerance) return outcome;
  const bool happens = has_next && next->onset_s <= until_s &&
                       next->onset_s > time_s + horizon.gap.seconds + kTimeTolerance;
  outcome.label = happens ? Label::preictal : Label::interictal;
  return outcome;
}

bool is_at_risk(double time_s, Horizon horizon, const Subject& subject,
                const std::vector<Cluster>& clusters, const ClusterOptions& clustering) {
  const double now_s = time_s + kTimeTolerance;
  const auto next = std::ranges::upper_bound(clusters, now_s, {}, &Cluster::onset_s);
  if (next == clusters.begin()) return true;
  const Cluster& last = *(next - 1);
  const Seizure& seizure =
      *(std::ranges::upper_bound(subject.seizures, now_s, {}, &Seizure::onset_s) - 1);
  // The end of a seizure that is still going on is not known yet.
  const double from_s = clustering.lead_gap_from == LeadGapFrom::previous_end
                            ? std::min(seizure.end_s, time_s)
                            : last.onset_s;
  return now_s + horizon.reach_s() >=
         std::min(from_s + clustering.lead_gap.seconds, last.part.end_s);
}

}  // namespace prodrome
