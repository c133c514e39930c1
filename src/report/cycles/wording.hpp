#pragma once

#include <string>

#include "report/cycles/cycles.hpp"

namespace prodrome {

/// "7.52 h", "20.1 d".
std::string period_text(double period_s);
/// When in the day the onsets gather: "07:30", or "7.5 h" without a wall clock.
std::string peak_text(const Cycles& cycles);

}  // namespace prodrome
