// The search for a cycle other than the day, over all periods at once.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "report/cycles/exposure.hpp"

namespace prodrome {

struct PeriodSearch {
  std::vector<SpectrumPoint> spectrum;
  /// Of the periods above their limit, the one with the longest resultant, or the cycle whose
  /// harmonic that is. If there is none, the one that stands out most. Undefined if no period could
  /// be tested.
  std::optional<double> strongest_s;
  /// Against the most outstanding period of each shuffled record.
  double p = 1;
};

/// `fitted` is `observed` with the onsets' drift and daily pattern. `periods` is the range
/// searched.
PeriodSearch search_periods(std::span<const double> onsets_s, const Exposure& observed,
                            const Exposure& fitted, Interval periods, const Random& random);

}  // namespace prodrome
