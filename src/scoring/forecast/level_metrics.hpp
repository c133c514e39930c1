// How the time and the seizures fall into the levels of risk.
#pragma once

#include "scoring/forecast/forecasts.hpp"
#include "scoring/metrics.hpp"

namespace prodrome {

/// Low, medium and high. A seizure has the level of the last forecast in whose period it lay.
/// `ratings` has one for each score.
std::vector<RiskLevelMetrics> level_metrics(std::span<const Forecast> forecasts,
                                            std::span<const Rating> ratings);

/// Several subjects' counts, summed level by level.
std::vector<RiskLevelMetrics> pooled_levels(
    const std::vector<const std::vector<RiskLevelMetrics>*>& subjects);

}  // namespace prodrome
