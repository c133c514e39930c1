// The metrics that do not depend on the alarm rule.
#pragma once

#include "prodrome/scoring/events.hpp"
#include "scoring/metrics.hpp"

namespace prodrome {

/// The metrics of alarms are left as they start.
Metrics metrics_of_windows(const Subject& subject, std::span<const Score> scores,
                           const LabelledWindows& windows, const ScoringOptions& options);

/// The middle 95 % of the AUCs that these scores get when the labels are shifted round them.
std::optional<Bounds> auc_chance_range(std::span<const Score> scores,
                                       std::span<const Label> labels);

std::optional<std::vector<ReliabilityBin>> reliability(std::span<const Score> scores,
                                                       std::span<const Label> labels);

}  // namespace prodrome
