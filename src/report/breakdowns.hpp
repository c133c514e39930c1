// The ways in which a cohort's pooled results are split into states.
#pragma once

#include <span>
#include <string_view>

#include "report/results.hpp"

namespace prodrome {

struct Breakdown {
  /// The name of its table's and its figure's files.
  std::string_view name;
  std::string_view title;
  /// How to read it.
  std::string_view note;
  std::optional<std::vector<StateMetrics>> Metrics::*states;

  /// Results without a context, and those of earlier releases, have none.
  [[nodiscard]] std::span<const StateMetrics> states_of(const Results& results) const {
    const auto& own = results.cohort.pooled.*states;
    return own ? std::span(*own) : std::span<const StateMetrics>();
  }
};

inline constexpr Breakdown kByContext = {
    "by-context", "Within each state of the context",
    "The subjects are pooled. A seizure counts in the state just before its onset, and a false "
    "alarm in the state in which it was raised.",
    &Metrics::by_context};

inline constexpr Breakdown kByTimeSinceStart = {
    "by-time-since-start", "Over the time since the start",
    "Each subject's scored time is divided, and the subjects are pooled. A trend can come from a "
    "drug taper, from a signal that drifts, or "
    "from models that have more to learn from as time goes on.",
    &Metrics::by_time_since_start};

}  // namespace prodrome
