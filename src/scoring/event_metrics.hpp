// The metrics that depend on the alarm rule.
#pragma once

#include "scoring/event_scorer.hpp"
#include "scoring/metrics.hpp"

namespace prodrome {

EventMetrics event_metrics(const EventCounts& counts, const ScoringOptions& options);
/// Adds the intervals of the sensitivity and the false-alarm rate, from the counts.
void add_intervals(EventMetrics& metrics);
/// Adds those that allow for scores that drift, from blocks of the scored time.
void add_robust_intervals(const EventScorer& events, std::span<const Alarm> alarms,
                          EventMetrics& metrics);

/// Appends the time from each predicted seizure's first alarm to its onset. `alarms` are one run's.
void add_warning_times(std::span<const Alarm> alarms, std::vector<double>& ahead_s);
Metric median_of(std::vector<double> values);
/// The false alarms within `memory_s` after a seizure.
double false_alarms_after(const std::vector<Cluster>& clusters, std::span<const Alarm> alarms,
                          double memory_s);

/// A decision is made every `decision_s`.
PerWindowMetrics per_window_metrics(const LabelledWindows& windows,
                                    std::span<const double> firings_s, double decision_s);

}  // namespace prodrome
