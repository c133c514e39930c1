// Scores as forecasts: the level of risk that each stands for, and what came of it.
#pragma once

#include <string_view>

#include "prodrome/scoring/events.hpp"

namespace prodrome {

/// A forecast has no level where no lead seizure can begin.
enum class RiskLevel : std::uint8_t { none, low, medium, high };

/// It is empty for `none`.
std::string_view level_name(RiskLevel level);

struct Rating {
  RiskLevel level = RiskLevel::none;
  /// The limits that the earlier forecasts gave: risk is low below the first, and high above the
  /// second. Until there are enough of those, there are no limits and the risk is medium.
  std::optional<double> low_below;
  std::optional<double> high_above;
};

/// One for each score. None depends on a later score or a later seizure.
std::vector<Rating> rate_scores(const Subject& subject, std::span<const Score> scores,
                                const ScoringOptions& options);

/// The time that the subject's rows or recordings cover. Another tool's scores do not say.
std::vector<Interval> observed_spans(const Subject& subject);

/// A time at which a forecast was or could have been made, and whether a seizure followed.
struct Occasion {
  double time_s = 0;
  bool happened = false;
};

struct Forecast : Occasion {
  double value = 0;
  /// Its place among the scores.
  std::size_t row = 0;
  /// The cluster that comes next, or their number.
  std::size_t next = 0;
};

/// The scores that count as forecasts. Those do not which lie in a cluster, in whose period no lead
/// seizure can begin, or whose period runs past the end of the data.
std::vector<Forecast> counted_forecasts(const std::vector<Cluster>& clusters,
                                        std::span<const Score> scores, double step_s,
                                        Horizon horizon);

}  // namespace prodrome
