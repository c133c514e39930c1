#pragma once

#include <optional>
#include <span>

#include "prodrome/validation/labels.hpp"

namespace prodrome {

/// The chance that a preictal window outscores an interictal one, a tie counting half. Windows of
/// neither class are ignored. Undefined unless both classes are present.
std::optional<double> area_under_roc(std::span<const double> scores, std::span<const Label> labels);

}  // namespace prodrome
