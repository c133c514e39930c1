#pragma once

#include <cstddef>

namespace prodrome {

/// The chance that alarms raised at random, at this rate, predict at least `predicted` of
/// `seizures` in at least one of `settings_tried` tries (Schelter et al. 2006).
double chance_of_predicting(std::size_t predicted, std::size_t seizures, double alarms_per_hour,
                            double sop_hours, int settings_tried = 1);

}  // namespace prodrome
