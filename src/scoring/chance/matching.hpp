// The ways in which onsets move among the candidates. Each function gives the draws of every real
// onset, in time order.
#pragma once

#include "prodrome/core/random.hpp"
#include "scoring/chance/candidates.hpp"

namespace prodrome {

/// All onsets between two joins take the same steps round the circle of that part's candidates.
std::vector<OnsetDraws> move_together(std::span<const Candidate> candidates, int draws,
                                      const Random& random);

/// What a candidate must share with an onset.
struct Match {
  bool time_of_day = false;
  bool time_since_seizure = false;
};

/// Each onset moves by itself, to a candidate that matches it. Scores come every `step_s`.
std::vector<OnsetDraws> move_matched(std::span<const Candidate> candidates, Match match,
                                     double step_s, int draws, const Random& random);

/// Each onset moves by itself, to a candidate in the same one of `states`.
std::vector<OnsetDraws> move_within_states(std::span<const Candidate> candidates,
                                           std::span<const std::size_t> states, int draws,
                                           const Random& random);

}  // namespace prodrome
