#pragma once

#include "report/content.hpp"
#include "report/cycles/cycles.hpp"

namespace prodrome {

/// A subject's lead onsets, and the time in which they could be seen and known to lead.
OnsetRecord onset_record(const Trace& trace, Duration lead_gap, bool has_wall_clock);

}  // namespace prodrome
