#pragma once

#include <string>

#include "prodrome/scoring/events.hpp"

namespace prodrome {

struct FittedRule {
  /// To be used as it stands.
  Choice<AlarmRule> rule;
  /// What could not be fitted as asked, or empty.
  std::string note;
};

/// Fits what `rule` leaves open to `scores`, which `windows` label. Without scores, the configured
/// values stand.
FittedRule fit_alarm_rule(const Choice<AlarmRule>& rule, std::span<const Score> scores,
                          const LabelledWindows& windows, ScoreTiming timing,
                          const ScoringOptions& options);

}  // namespace prodrome
