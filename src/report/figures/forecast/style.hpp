// What the figures of forecasts have in common.
#pragma once

#include "report/drawing/plot.hpp"
#include "scoring/forecast/forecasts.hpp"

namespace prodrome {

/// The levels are ever darker from low to high, so that they also read in grey.
std::string_view level_colour(RiskLevel level);
std::vector<LegendEntry> level_legend();

/// An axis in percent for probabilities from 0 to `highest`. If their `mean` is small, it has a
/// square-root scale, since most would otherwise crowd at its start.
Axis probability_axis(double mean, double highest, std::string title, double parts);

}  // namespace prodrome
