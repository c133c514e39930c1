#pragma once

#include <span>
#include <vector>

#include "prodrome/scoring/alarms.hpp"

namespace prodrome {

struct RocPoint {
  double false_positive_share = 0;
  double sensitivity = 0;
};

/// From (0, 0) to (1, 1), thinned to steps of at least 0.002. Equal scores make one sloping step.
/// Empty unless both classes are present.
std::vector<RocPoint> roc_curve(std::span<const Score> scores, std::span<const Label> labels);

}  // namespace prodrome
