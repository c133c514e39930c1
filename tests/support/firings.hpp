#pragma once

#include "prodrome/scoring/alarms.hpp"

namespace prodrome::test {

/// The times at which the rule fires at its own threshold.
inline std::vector<double> firings_of(const AlarmRule& rule, std::span<const Score> scores,
                                      ScoreTiming timing, std::span<const double> joins_s = {}) {
  return firings_at(rule.threshold(), rule_levels(rule, scores, timing, joins_s), scores);
}

}  // namespace prodrome::test
