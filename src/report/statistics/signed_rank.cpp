#include "report/statistics/signed_rank.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

namespace prodrome {

SignedRankTest signed_rank_test(std::span<const double> differences) {
  // 0.8 - 0.6 and 0.4 - 0.2 are a tie, though not as doubles.
  constexpr double kTolerance = 1e-12;
  std::vector<double> sorted(differences.begin(), differences.end());
  std::erase_if(sorted, [](double d) { return std::abs(d) <= kTolerance; });
  std::ranges::sort(sorted, {}, [](double d) { return std::abs(d); });

  // Ranks are doubled, which makes the mean ones whole. chance[s] is that of the sum s.
  SignedRankTest test;
  std::vector<double> chance = {1};
  std::size_t observed = 0;
  for (std::size_t first = 0, end = 0; first < sorted.size(); first = end) {
    while (end < sorted.size() && std::abs(sorted[end]) - std::abs(sorted[first]) <= kTolerance)
      ++end;
    const std::size_t rank = first + end + 1;
    for (std::size_t i = first; i < end; ++i) {
      ++(sorted[i] > 0 ? test.higher : test.lower);
      if (sorted[i] > 0) observed += rank;
      chance.resize(chance.size() + rank);
      for (std::size_t s = chance.size(); s-- > 0;)
        chance[s] = (chance[s] + (s >= rank ? chance[s - rank] : 0)) / 2;
    }
  }
  if (sorted.empty()) return test;
  const std::size_t tail = std::min(observed, chance.size() - 1 - observed);
  test.p = std::min(1.0, 2 * std::accumulate(chance.data(), chance.data() + tail + 1, 0.0));
  return test;
}

}  // namespace prodrome
