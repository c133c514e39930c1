// The figures that do not depend on the alarm rule.
#pragma once

#include "prodrome/scoring/alarms.hpp"
#include "scoring/metrics.hpp"

namespace prodrome {

/// Scores from `cut` up are positive. The figures of alarms are left as they start.
Metrics window_figures(const Subject& subject, std::span<const Score> scores,
                       const LabelledWindows& windows, double cut);

std::optional<std::vector<ReliabilityBin>> reliability(std::span<const Score> scores,
                                                       std::span<const Label> labels);

}  // namespace prodrome
