// The figures that depend on the alarm rule.
#pragma once

#include "prodrome/scoring/events.hpp"
#include "scoring/metrics.hpp"

namespace prodrome {

EventMetrics event_figures(const EventCounts& counts, const ScoringOptions& options);
/// Adds the intervals of the sensitivity and the false-alarm rate, from the counts.
void add_intervals(EventMetrics& figures);

/// A decision is made every `decision_s`.
PerWindowMetrics per_window_figures(const LabelledWindows& windows,
                                    std::span<const double> firings_s, double decision_s);

}  // namespace prodrome
