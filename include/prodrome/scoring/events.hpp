#pragma once

#include <optional>
#include <span>
#include <vector>

#include "prodrome/scoring/alarms.hpp"
#include "prodrome/validation/labels.hpp"

namespace prodrome {

/// The `scoring` section of a config.
struct ScoringOptions {
  Duration sph = minutes(5);
  Duration sop = minutes(30);
  ClusterOptions clustering;
  std::optional<Duration> step;
  int settings_tried = 1;
  bool tuned_on_test = false;

  void declare(Options& options);
};

struct Alarm {
  double time_s = 0;
  /// The onset that it predicts. A false alarm has none.
  std::optional<double> onset_s;
};

/// What a rule's firings come to on one subject's timeline.
struct EventCounts {
  std::vector<Alarm> alarms;
  /// The lead seizures that had a score in time to be predicted, and the onsets of the others.
  std::size_t lead_seizures = 0;
  std::vector<double> not_scorable_s;
  std::size_t predicted = 0;
  std::size_t false_alarms = 0;

  /// Each of these counts only time that scores cover.
  double covered_s = 0;
  double outside_clusters_s = 0;
  double interictal_s = 0;
  /// Interictal time in which a false alarm kept others from being raised.
  double silent_s = 0;
  double warning_s = 0;
};

/// Raises alarms from `firings_s` and scores them. docs/scoring.md gives the rules.
EventCounts score_events(const Subject& subject, std::span<const Score> scores, double step_s,
                         std::span<const double> firings_s, const ScoringOptions& options);

}  // namespace prodrome
