// The tables of forecasts. Each leaves out the columns that are undefined throughout, and has only
// a head if that leaves none.
#pragma once

#include "report/page/page_tables.hpp"

namespace prodrome {

/// What the features add, and the Brier skills over forecasts from the past seizures alone.
PageTable skill_rows(const std::vector<RunContent>& runs);
/// The mean forecast beside the outcomes, the Brier score and its parts.
PageTable forecast_rows(const std::vector<RunContent>& runs);
/// The cohort's time and seizures at each level of risk.
PageTable level_rows(const std::vector<RunContent>& runs);
/// What the warnings come to. An extended warning can last for days, so there is no rate of false
/// ones.
PageTable warning_rows(const std::vector<RunContent>& runs);
PageTable warning_rows_by_context(const std::vector<RunContent>& runs);

/// Why runs lack some of those figures, in whole sentences.
std::vector<std::string> forecast_warnings(const std::vector<RunContent>& runs);

}  // namespace prodrome
