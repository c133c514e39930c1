// Sensitivity and false alarms within each state of a context.
#pragma once

#include "scoring/context_states.hpp"
#include "scoring/event_scorer.hpp"
#include "scoring/metrics.hpp"

namespace prodrome {

/// One row for each state of each column that holds a lead seizure, an alarm or interictal time.
std::vector<StateMetrics> metrics_by_state(std::span<const ContextStates> columns,
                                           const EventScorer& events,
                                           std::span<const Alarm> alarms);

/// The subjects' counts, summed by column and state.
std::vector<StateMetrics> pooled_states(
    const std::vector<const std::vector<StateMetrics>*>& subjects);

}  // namespace prodrome
