// What a calendar, a seizure diary and the context know at each candidate.
#pragma once

#include "scoring/chance/candidates.hpp"
#include "scoring/context_states.hpp"

namespace prodrome {

struct BaselineColumn {
  /// One for each candidate.
  std::vector<double> values;
  /// The ridge penalty of its weight in the baseline risk, once it is standardised.
  double penalty = 0;
};

/// Whether the record is long enough for the weekday and a cycle of several days to be fitted.
bool is_long_record(std::span<const Candidate> candidates);

std::vector<BaselineColumn> baseline_columns(const Subject& subject,
                                             std::span<const Candidate> candidates,
                                             std::span<const ContextStates> context);

}  // namespace prodrome
