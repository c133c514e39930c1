#pragma once

#include <cstddef>
#include <optional>
#include <span>

namespace prodrome {

struct SignedRankTest {
  /// How many differences lie above and below zero. The others take no part.
  std::size_t higher = 0;
  std::size_t lower = 0;
  /// Two-sided. Undefined if every difference is zero.
  std::optional<double> p;
};

/// Wilcoxon's signed-rank test. It is exact, also with ties, which share their mean rank: p is the
/// share of all ways to sign the ranks whose sum is as far from the middle.
SignedRankTest signed_rank_test(std::span<const double> differences);

}  // namespace prodrome
