// The test behind p_adjusted, which allows for the calendar, the diary and the context all at once.
#pragma once

#include "prodrome/core/random.hpp"
#include "scoring/chance/candidates.hpp"
#include "scoring/context_states.hpp"

namespace prodrome {

/// Onsets that are drawn in proportion to a baseline risk. It holds what the baseline cannot
/// explain of "an onset here would be predicted" against them. The test keeps its level if either
/// the risk or that explanation is about right.
class BaselineTest {
 public:
  BaselineTest(const Subject& subject, std::span<const Candidate> candidates,
               std::span<const ContextStates> context, int draws, Random random);

  /// For each onset, the candidates that stand for it.
  [[nodiscard]] const std::vector<OnsetDraws>& onsets() const { return onsets_; }
  /// How many predicted onsets the baseline accounts for: first among the real ones, and then in
  /// each draw. `is_predicted` has a value for each candidate.
  [[nodiscard]] std::vector<double> explained(std::span<const std::uint8_t> is_predicted) const;

 private:
  std::vector<OnsetDraws> onsets_;
  /// The candidates that take part, with their risks, which add up to 1.
  std::vector<std::uint32_t> places_;
  std::vector<double> risks_;
  /// The bias and the standardised columns, for one of `places_` after another.
  std::vector<float> rows_;
  /// It turns the risk-weighted sum of the predicted rows into what `explained` returns.
  std::vector<double> projection_;
};

}  // namespace prodrome
