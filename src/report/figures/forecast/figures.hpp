// The figures of forecasts. Each function gives none where the runs lack what it shows.
#pragma once

#include "report/figures/figure.hpp"

namespace prodrome {

/// What the features add, and the skill over the base rate.
std::vector<Figure> skill_figure(const std::vector<RunContent>& runs);
/// One for all the subjects together if there are several, and one with a panel for each.
std::vector<Figure> calibration_figures(const std::vector<RunContent>& runs);
/// The shares of the time and of the seizures at each level of risk.
std::vector<Figure> level_figure(const RunContent& run, bool name_run);
/// A subject's forecasts, their levels and the seizures, over time.
std::vector<Figure> risk_figure(const Case& shown);

}  // namespace prodrome
