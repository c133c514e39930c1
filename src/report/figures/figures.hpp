// Each function gives no figure where the runs lack what it shows.
#pragma once

#include "report/breakdowns.hpp"
#include "report/figures/figure.hpp"

namespace prodrome {

std::vector<Figure> cohort_figure(const std::vector<RunContent>& runs);
std::vector<Figure> state_figure(const std::vector<RunContent>& runs, const Breakdown& breakdown);
/// Sensitivity against time in warning, for runs with `scoring.retrigger`.
std::vector<Figure> warning_figure(const std::vector<RunContent>& runs);
std::vector<Figure> audit_figure(const RunContent& run);
std::vector<Figure> prediction_time_figure(const std::vector<RunContent>& runs);

/// The operating curve, ROC and reliability of one subject in each of its runs.
std::vector<Figure> curve_figure(const std::vector<Case>& cases, bool name_runs);

std::vector<Figure> timeline_figure(const Case& shown);
std::vector<Figure> close_up_figures(const Case& shown);
std::vector<Figure> importance_figure(const Case& shown);
std::vector<Figure> feature_map_figure(const Case& shown);

}  // namespace prodrome
