// Whether scored time follows the labels. Where scoring resumes shortly before the seizures and
// seldom elsewhere, anything that settles after a gap predicts them, and passes every other test.
#pragma once

#include <array>

#include "scoring/event_scorer.hpp"

namespace prodrome {

/// How many onsets come at each time after scoring resumes, and how many would by chance.
class GapEvidence {
 public:
  GapEvidence() = default;
  GapEvidence(const std::vector<Cluster>& clusters, const EventScorer& events, ScoreTiming timing,
              const ScoringOptions& options);

  /// Pools it with another subject's.
  void add(const GapEvidence& other);
  /// Whether onsets crowd after gaps beyond doubt, given that so many `tests` are made.
  [[nodiscard]] bool follows_labels(std::size_t tests) const;

 private:
  /// Four to each doubling, from a minute to eight hours.
  static constexpr std::size_t kBands = 37;

  std::size_t onsets_ = 0;
  std::array<double, kBands> found_{};
  std::array<double, kBands> expected_{};
};

}  // namespace prodrome
