#pragma once

#include "prodrome/core/random.hpp"
#include "scoring/chance/trial.hpp"
#include "scoring/event_scorer.hpp"

namespace prodrome {

/// One run's scorable onsets, moved at random to other times at which a lead seizure could have
/// begun and been predicted. Any number of alarm rules can be tested on the same draws.
class MovedOnsets {
 public:
  MovedOnsets(const Subject& subject, const std::vector<Cluster>& clusters,
              std::span<const Score> scores, double step_s, const EventScorer& events,
              const ScoringOptions& options, Random random);

  [[nodiscard]] Trial test(std::span<const Alarm> alarms) const;
  /// Which test cannot be made and why, as a clause.
  [[nodiscard]] const std::optional<std::string>& untested() const { return untested_; }

 private:
  double sph_s_;
  /// Ascending. The real onsets are among them.
  std::vector<double> candidates_s_;
  /// For each onset: its own candidate, and then that of each draw.
  std::array<std::vector<std::vector<std::uint32_t>>, kMoves> places_;
  std::optional<std::string> untested_;
};

}  // namespace prodrome
