// How far apart windows and scores usually lie.
#pragma once

#include <span>
#include <vector>

#include "prodrome/dataset/subject.hpp"

namespace prodrome {

/// The median of the differences between ascending times; 0 if there are fewer than two.
double median_spacing(const std::vector<double>& times_s);

/// The same between the windows' ends.
double usual_step_s(std::span<const Interval> windows);

/// The longest time from one window's end to the next one's that is no gap. Windows can be shorter
/// than their step, so a gap is where at least one of them is missing.
double longest_step_s(std::span<const Interval> windows);

/// The spans of time that the windows cover, from one gap to the next.
std::vector<Interval> unbroken_runs(std::span<const Interval> windows);

}  // namespace prodrome
