#pragma once

#include "prodrome/core/random.hpp"
#include "scoring/event_scorer.hpp"

namespace prodrome {

/// How often onsets moved at random score as well against these firings as the real ones do.
/// docs/scoring.md gives the method. Undefined without a scorable seizure.
std::optional<double> surrogate_p(const EventScorer& events, std::span<const double> firings_s,
                                  const ScoringOptions& options, Random random);

}  // namespace prodrome
