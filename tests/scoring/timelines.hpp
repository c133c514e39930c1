// Simulated scores, for the tests against chance.
#pragma once

#include <algorithm>
#include <functional>

#include "prodrome/core/random.hpp"
#include "scoring/outcome.hpp"

namespace prodrome::test {

inline constexpr double kHour = 3600;
inline constexpr double kDay = 24 * kHour;
using Predictor = std::function<double(double)>;

/// A score every minute. A negative one is left out.
inline SubjectScores scored(const std::vector<double>& onsets_s, double span_s,
                            const Predictor& predictor) {
  SubjectScores scores{{.name = "a"}, {60, 60}, {{}}};
  for (const double onset_s : onsets_s) scores.subject.seizures.push_back({onset_s, onset_s + 40});
  for (int minute = 1; minute * 60 <= span_s; ++minute) {
    const double time_s = 60.0 * minute;
    if (const double value = predictor(time_s); value >= 0)
      scores.runs[0].scores.push_back({time_s, value});
  }
  return scores;
}

/// 1 from `earliest_s` to `latest_s` before each onset.
inline Predictor ahead_of(const std::vector<double>& onsets_s, double earliest_s = 900,
                          double latest_s = 0) {
  return [=](double time_s) {
    return std::ranges::any_of(onsets_s,
                               [&](double onset_s) {
                                 return onset_s - time_s <= earliest_s &&
                                        onset_s - time_s > latest_s;
                               })
               ? 1.0
               : 0.0;
  };
}

inline SubjectOutcome outcome_of(const SubjectScores& scores, const ScoringOptions& options = {},
                                 const Json& rule = "threshold", std::uint64_t seed = 1) {
  return subject_outcome(scores, Choice<AlarmRule>(rule), {}, options, Random(seed));
}

inline std::vector<double> irregular_onsets(Random random, int count) {
  std::vector<double> onsets_s = {random.uniform(2, 12) * kHour};
  while (std::ssize(onsets_s) < count)
    onsets_s.push_back(onsets_s.back() + random.uniform(2, 20) * kHour);
  return onsets_s;
}

}  // namespace prodrome::test
