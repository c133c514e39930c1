#pragma once

#include "report/figures/figure.hpp"

namespace prodrome {

/// The spectrum, and the polar plots of the day and of the strongest other period. The subject
/// must have cycles with at least one of the two.
Figure cycle_figure(const Case& shown);

}  // namespace prodrome
