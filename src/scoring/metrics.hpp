// Counts as the fields of results.json. docs/scoring.md defines each.
#pragma once

#include <optional>

#include "prodrome/scoring/results.hpp"

namespace prodrome {

template <class Count>
std::optional<double> ratio(Count count, double total) {
  return total > 1e-12 ? std::optional(static_cast<double>(count) / total) : std::nullopt;
}

Json event_figures(const EventCounts& counts, const ScoringOptions& options);
/// Adds the intervals of the sensitivity and the false-alarm rate, from the counts in `figures`.
void add_intervals(Json& figures);

/// Each firing counts, with no silence after it. A decision is made every `decision_s`.
Json per_window_figures(const LabelledWindows& windows, std::span<const double> firings_s,
                        double decision_s);

/// All that does not depend on the alarm rule.
Json window_figures(const Subject& subject, std::span<const Score> scores,
                    const LabelledWindows& windows, double cut);

/// For each tenth of [0, 1] that holds scores, how many of those windows are preictal. Null if the
/// scores are not probabilities.
Json reliability(std::span<const Score> scores, std::span<const Label> labels);

/// Values of one shape as one: numbers by their mean where they are defined, or by their extreme
/// under a key that starts with "min_" or "max_", and lists of numbers by their union.
Json mean_of(const std::vector<const Json*>& values);
Json mean_of(const Json::Array& values);

}  // namespace prodrome
