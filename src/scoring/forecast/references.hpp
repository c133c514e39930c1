// Forecasts that know only the past seizures. A real one has skill if it does better.
#pragma once

#include <span>
#include <vector>

#include "scoring/forecast/forecasts.hpp"

namespace prodrome {

struct References {
  double base_rate = 0;
  double moving_average = 0;
  double time_of_day = 0;
};

/// For each of the ascending occasions, from those whose outcome was known by then, which takes
/// `horizon_s`. One seizure makes `per_seizure` of them happen.
std::vector<References> reference_forecasts(std::span<const Occasion> occasions, double horizon_s,
                                            double per_seizure);

}  // namespace prodrome
