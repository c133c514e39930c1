// The one answer to "is it real?", which results.json, the terminal, the report and the audit give.
#pragma once

#include <string>

#include "prodrome/core/flags.hpp"
#include "scoring/metrics.hpp"

namespace prodrome {

/// With fewer, even a perfect sensitivity has an interval that reaches below one half.
inline constexpr double kEnoughSeizures = 6;

struct Verdict {
  /// "shown", "timing_only", "not_shown" or "untested".
  std::string chance;
  /// A result that is flagged is never said to beat chance.
  std::string text;
  /// What the tests allowed for. Verdicts from before such a list have none.
  std::optional<std::vector<std::string>> adjusted_for;
  /// The longest warning, with or without the guard, for which the result was shown.
  Metric holds_ahead_seconds;
  /// For forecasts: whether their probabilities were shown to be better than the base rate, and
  /// than those of the same model without its features.
  std::optional<bool> beats_base_rate;
  std::optional<bool> features_add;
};

const Fields<Verdict>& fields_of(Of<Verdict>);

/// `metrics` are those of so many `subjects`, pooled. They may have been chosen among more.
Verdict verdict_of(const Metrics& metrics, std::size_t subjects, const Flags& flags, bool synthetic,
                   std::optional<std::size_t> chosen_among = {});

}  // namespace prodrome
