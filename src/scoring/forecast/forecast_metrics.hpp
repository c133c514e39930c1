#pragma once

#include "prodrome/scoring/events.hpp"
#include "scoring/metrics.hpp"

namespace prodrome {

/// Undefined without a clock, or without a score outside the clusters.
std::optional<ForecastMetrics> forecast_metrics(const Subject& subject,
                                                const std::vector<Cluster>& clusters,
                                                std::span<const Score> scores, double step_s,
                                                const ScoringOptions& options);

}  // namespace prodrome
