// Putting a subject's recordings and seizures on one timeline.
#pragma once

#include <string>
#include <vector>

#include "prodrome/dataset/subject.hpp"

namespace prodrome {

/// A recording that is not on a timeline yet: its stretches and seizures count from its own start.
struct FoundRecording {
  Recording recording;
  std::vector<Seizure> seizures;
  /// For place_in_order: it starts where the previous one ends, plus `gap_s`.
  bool continues = false;
  double gap_s = 0;
};

/// Places recordings by their clocks. Where those are missing, or all show one date and overlap, as
/// in anonymised files, it falls back on place_in_order. Any other overlap is an error.
void place_by_clock(Subject& subject, std::vector<FoundRecording> found);
/// Keeps the given order, with a join of unknown spacing before each that does not continue.
void place_in_order(Subject& subject, std::vector<FoundRecording> found);

/// Throws unless the seizure, in seconds from the recording's start, lies within the recording.
void check_within(const Seizure& seizure, const Recording& recording);
/// Sorts the seizures, drops exact repeats with a note, and throws if two overlap.
void settle_seizures(Subject& subject);

}  // namespace prodrome
