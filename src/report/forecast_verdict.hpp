// What the verdict says of forecasts, before it turns to the test against chance.
#pragma once

#include "report/verdict.hpp"

namespace prodrome {

/// Whether the whole interval lies above 0. It is undefined without the figure.
std::optional<bool> is_shown_above_zero(Metric figure, const std::optional<Bounds>& interval);

/// What the features add, how the probabilities compare with the base rate, and what the levels of
/// risk and the warnings hold. `metrics` has `risk_levels`. `whom` is as in "18 subjects", or
/// empty.
std::string forecast_sentences(const Metrics& metrics, const std::string& whom);

}  // namespace prodrome
