#pragma once

#include "prodrome/scoring/results.hpp"
#include "scoring/chance/baseline.hpp"
#include "scoring/chance/trial.hpp"

namespace prodrome {

/// One run's scorable onsets, moved at random to other times at which a lead seizure could have
/// begun and been predicted. Any number of alarm rules can be tested on the same draws.
class MovedOnsets {
 public:
  MovedOnsets(const SubjectScores& scored, std::span<const Score> scores,
              const std::vector<Cluster>& clusters, const EventScorer& events,
              std::span<const ContextStates> context, const ScoringOptions& options,
              const Random& random);

  [[nodiscard]] Trial test(std::span<const Alarm> alarms) const;
  /// What the tests allow for.
  [[nodiscard]] const std::vector<Confounder>& confounders() const { return confounders_; }
  /// Which test cannot be made and why, as a clause.
  [[nodiscard]] const std::optional<std::string>& untested() const { return untested_; }

 private:
  double sph_s_;
  /// Ascending. The real onsets are among them.
  std::vector<double> candidates_s_;
  std::map<TestName, std::vector<OnsetDraws>> moves_;
  std::optional<BaselineTest> baseline_;
  std::vector<Confounder> confounders_;
  std::optional<std::string> untested_;
};

}  // namespace prodrome
