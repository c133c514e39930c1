// Putting a subject's recordings and seizures on one timeline.
#pragma once

#include <vector>

#include "dataset/found_recording.hpp"
#include "prodrome/dataset/options.hpp"

namespace prodrome {

/// Places recordings by their clocks if those are real (see judge_clock), and otherwise as
/// place_in_order does. Of two that overlap, the earlier loses its end. An excluded recording has
/// no say, and stays for the sake of its seizures only if it fits between the others.
void place_by_clock(Subject& subject, std::vector<FoundRecording> found,
                    const DatasetOptions& options = {}, bool expects_real = false);
/// For a dataset whose dates are known to be anonymised, unless the options say otherwise.
void place_anonymised(Subject& subject, std::vector<FoundRecording> found,
                      const DatasetOptions& options);
/// Keeps the given order, with a join of unknown spacing before each that does not continue.
void place_in_order(Subject& subject, std::vector<FoundRecording> found);

/// Leaves a span out of the recording's stretches. False, with no change, if nothing would remain.
bool leave_out_span(FoundRecording& found, Interval span);
/// Moves the recordings that the options exclude to `subject.excluded`.
void leave_out_excluded(Subject& subject, const DatasetOptions& options);

/// Throws unless the seizure, in seconds from the file's start, lies within the file.
void check_within(const Seizure& seizure, const Recording& recording);
/// Sorts the seizures, and makes one of any that overlap or go on in the next file, with a note.
void settle_seizures(Subject& subject);

}  // namespace prodrome
