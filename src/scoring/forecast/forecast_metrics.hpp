#pragma once

#include "prodrome/scoring/results.hpp"
#include "scoring/forecast/forecasts.hpp"
#include "scoring/metrics.hpp"

namespace prodrome {

/// Undefined without a clock, or without a score that counts as a forecast.
std::optional<ForecastMetrics> forecast_metrics(const Subject& subject,
                                                const std::vector<Cluster>& clusters,
                                                const ScoredRun& run, double step_s,
                                                const ScoringOptions& options);

/// The mean of the subjects' figures, with intervals for that mean.
ForecastMetrics cohort_forecast(const std::vector<const ForecastMetrics*>& subjects);

/// Forecasts in up to ten bins of equal size by their value, with equal ones kept together.
std::vector<ReliabilityBin> tenths(std::vector<Forecast> forecasts);

}  // namespace prodrome
