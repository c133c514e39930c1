// The times to which the tests against chance may move an onset.
#pragma once

#include <cstdint>

#include "scoring/event_scorer.hpp"

namespace prodrome {

/// A time at which a lead seizure could have begun and been predicted.
struct Candidate {
  double time_s = 0;
  /// Since the last seizure ended. It is infinite before the first.
  double since_s = 0;
  /// How many joins of unknown spacing lie before it.
  std::size_t part = 0;
  bool is_real = false;
};

/// An onset's own position among the candidates, and then its position in each draw.
using OnsetDraws = std::vector<std::uint32_t>;

/// In time order, with the scorable onsets among them, of which there is at least one.
std::vector<Candidate> find_candidates(const Subject& subject, const std::vector<Cluster>& clusters,
                                       std::span<const Score> scores, double step_s,
                                       const EventScorer& events, const ScoringOptions& options);

}  // namespace prodrome
