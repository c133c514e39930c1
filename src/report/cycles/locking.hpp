// The onsets' phases in a single period.
#pragma once

#include <span>

#include "report/cycles/exposure.hpp"

namespace prodrome {

/// All but its p, with the period divided into `bins` parts.
Locking locking_at(double period_s, std::span<const double> onsets_s, const Exposure& exposure,
                   std::size_t bins);

/// The day by its hours, with the p of a permutation test. `observed` must have no weights.
Locking daily_locking(std::span<const double> onsets_s, const Exposure& observed,
                      const Random& random);

}  // namespace prodrome
