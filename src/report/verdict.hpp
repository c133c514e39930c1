// The one answer to "is it real?", which results.json, the terminal, the report and the audit give.
#pragma once

#include <string>

#include "prodrome/core/flags.hpp"
#include "scoring/metrics.hpp"

namespace prodrome {

/// A p-value below this passes.
inline constexpr double kChanceLevel = 0.05;
/// With fewer, even a perfect sensitivity has an interval that reaches below one half.
inline constexpr double kEnoughSeizures = 6;

struct Verdict {
  /// "shown", "timing_only", "not_shown" or "untested".
  std::string chance;
  /// Two or three sentences. A result that is flagged is never said to beat chance.
  std::string text;
};

const Fields<Verdict>& fields_of(Of<Verdict>);

/// `metrics` are those of so many `subjects`, pooled.
Verdict verdict_of(const Metrics& metrics, std::size_t subjects, const Flags& flags,
                   bool synthetic);

}  // namespace prodrome
