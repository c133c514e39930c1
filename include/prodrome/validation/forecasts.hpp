// When a forecast counts, and what comes of it. Training and scoring both go by these rules.
#pragma once

#include <vector>

#include "prodrome/validation/labels.hpp"

namespace prodrome {

/// A forecast is about the `period` that starts `gap` after it is made. The period's end belongs to
/// it and its start does not, so that consecutive periods share no onset.
struct Horizon {
  Duration gap;
  Duration period;

  [[nodiscard]] double reach_s() const { return gap.seconds + period.seconds; }
};

struct Outcome {
  /// It is preictal if the next lead onset lies in the period. It is `neither` inside a cluster,
  /// and where no lead seizure can begin in the period.
  Label label = Label::neither;
  /// The cluster that is going on or comes next, or the number of clusters.
  std::size_t cluster = 0;
};

Outcome outcome_at(double time_s, Horizon horizon, const std::vector<Cluster>& clusters);

/// Whether a lead seizure can begin in the period, going only by the seizures that have begun by
/// `time_s`. `clusters` are the subject's under `clustering`.
bool is_at_risk(double time_s, Horizon horizon, const Subject& subject,
                const std::vector<Cluster>& clusters, const ClusterOptions& clustering);

}  // namespace prodrome
