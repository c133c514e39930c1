// Whether a subject's start times can be believed.
#pragma once

#include <string>
#include <vector>

#include "dataset/found_recording.hpp"

namespace prodrome {

struct ClockVerdict {
  ClockKind kind = ClockKind::real;
  /// The evidence, unless the times are real.
  std::string reason;
};

/// `found` is in file order. `asked` overrides the evidence. `expects_real` says that something
/// else speaks for a clock, such as a seizure table that counts on one. Throws if the times are
/// real and contradict each other.
ClockVerdict judge_clock(const std::vector<const FoundRecording*>& found, ClockKind asked,
                         bool expects_real);

/// Its start on a clock that never jumps, as far as its offset from UTC is known. It must have a
/// clock.
double steady_start_s(const FoundRecording& found);
/// How long before `earlier` ends `later` starts; negative for a gap. Both must have a clock.
double overlap_s(const FoundRecording& earlier, const FoundRecording& later);
/// Whether the gap between them is the hour that clocks skip when summer time begins.
bool skips_an_hour(const FoundRecording& earlier, const FoundRecording& later);

}  // namespace prodrome
