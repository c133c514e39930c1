// The scores that stand for one subject's alarms.
#pragma once

#include <vector>

#include "prodrome/scoring/alarms.hpp"
#include "scoring/time_set.hpp"

namespace prodrome {

/// The span of `scored` that holds a time, with both its ends, or null.
const Interval* span_holding(const TimeSet& scored, double time_s);

/// A score covers one step of time before it, so the step has to fit between a span's start and its
/// first alarm or its end. This is the longest such step up to `longest_s`. It does not shrink
/// below 1 s or give more than half a million scores, and the first score of a span may then reach
/// back beyond the span's start. Every alarm lies in a span.
double step_for_alarms(const TimeSet& scored, const std::vector<double>& alarms_s,
                       double longest_s);

/// A score of 1 at each of the ascending alarms, and of 0 at each step and end of a span.
std::vector<Score> scores_for_alarms(const TimeSet& scored, const std::vector<double>& alarms_s,
                                     double step_s);

}  // namespace prodrome
