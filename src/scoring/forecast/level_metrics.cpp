#include "scoring/forecast/level_metrics.hpp"

#include <array>

namespace prodrome {
namespace {

struct Sums {
  double forecasts = 0;
  double seizures = 0;
  double values = 0;
  double outcomes = 0;
};

/// From low to high.
using LevelSums = std::array<Sums, 3>;

std::vector<RiskLevelMetrics> metrics_of(const LevelSums& levels) {
  Sums all;
  for (const Sums& level : levels)
    all = {all.forecasts + level.forecasts, all.seizures + level.seizures};
  std::vector<RiskLevelMetrics> metrics;
  metrics.reserve(levels.size());
  for (const Sums& own : levels) {
    metrics.push_back({std::string(level_name(static_cast<RiskLevel>(metrics.size() + 1))),
                       own.forecasts, ratio(own.forecasts, all.forecasts), own.seizures,
                       ratio(own.seizures, all.seizures), ratio(own.values, own.forecasts),
                       ratio(own.outcomes, own.forecasts)});
  }
  return metrics;
}

}  // namespace

std::vector<RiskLevelMetrics> level_metrics(std::span<const Forecast> forecasts,
                                            std::span<const Rating> ratings) {
  LevelSums levels;
  for (std::size_t i = 0; i < forecasts.size(); ++i) {
    const Forecast& now = forecasts[i];
    Sums& sums = levels.at(static_cast<std::size_t>(ratings[now.row].level) - 1);
    ++sums.forecasts;
    sums.values += now.value;
    if (!now.happened) continue;
    ++sums.outcomes;
    if (i + 1 == forecasts.size() || !forecasts[i + 1].happened ||
        forecasts[i + 1].next != now.next)
      ++sums.seizures;
  }
  return metrics_of(levels);
}

std::vector<RiskLevelMetrics> pooled_levels(
    const std::vector<const std::vector<RiskLevelMetrics>*>& subjects) {
  LevelSums levels;
  bool are_probabilities = true;
  for (const std::vector<RiskLevelMetrics>* subject : subjects) {
    for (std::size_t i = 0; i < levels.size(); ++i) {
      const RiskLevelMetrics& own = subject->at(i);
      Sums& sums = levels.at(i);
      are_probabilities = are_probabilities && (own.mean_forecast || own.forecasts == 0);
      sums.forecasts += own.forecasts;
      sums.seizures += own.seizures;
      sums.values += own.mean_forecast.value_or(0) * own.forecasts;
      sums.outcomes += own.outcome_share.value_or(0) * own.forecasts;
    }
  }
  std::vector<RiskLevelMetrics> pooled = metrics_of(levels);
  for (RiskLevelMetrics& level : pooled) {
    if (!are_probabilities) level.mean_forecast.reset();
  }
  return pooled;
}

}  // namespace prodrome
