// Controls for a result: seizures that never happened, and cues in the recordings' edges.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "prodrome/core/random.hpp"
#include "prodrome/validation/labels.hpp"

namespace prodrome {

/// Up to `count` seizures of no length at ends of `windows`, at least `apart_s` from one another.
/// The windows cover nine tenths of the `before_s` ahead of each.
std::vector<Seizure> invent_seizures(std::span<const Interval> windows, std::size_t count,
                                     double before_s, double apart_s, Random random);
/// The same, with the intervals of the ascending `onsets_s`: all are moved by one random time,
/// round the circle of the windows' span. Of some such moves, that which keeps the most is taken.
std::vector<Seizure> shift_seizures(std::span<const Interval> windows,
                                    std::span<const double> onsets_s, double before_s,
                                    Random random);

/// Something about the recordings' edges that could give the labels away.
struct BoundaryCue {
  std::string name;
  /// Each seizure's value, at its last preictal window, is ranked among those of all the windows.
  /// By chance the mean is 0.5.
  double mean_rank = 0;
  /// Two-sided, and corrected for the number of cues. Seizures of one recording count as one.
  double p = 1;
};

/// Empty without a used seizure.
std::vector<BoundaryCue> boundary_cues(const LabelledWindows& windows);
/// Whether there are joins, and most preictal windows lie between two that enclose no interictal
/// one.
bool classes_lie_apart(const LabelledWindows& windows);

}  // namespace prodrome
