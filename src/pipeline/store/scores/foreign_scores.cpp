#include "pipeline/store/scores/foreign_scores.hpp"

#include <fmt/core.h>

#include "pipeline/store/feature_source.hpp"

namespace prodrome {

ScoreTiming timing_of(const std::string& name, const ListedScores& listed, const Config& config) {
  std::vector<double> times_s;
  for (const Score& score : listed.runs.begin()->second) times_s.push_back(score.time_s);
  const double step_s =
      config.scoring.step ? config.scoring.step->seconds : median_spacing(times_s);
  if (step_s == 0) {
    throw Error(fmt::format("{} has one score, so the time that it covers is unknown", name),
                "Give scoring.step.");
  }
  const Json* grid = config.given.find("windows");
  const bool has_length = grid != nullptr && grid->find("length") != nullptr;
  return {step_s, has_length ? config.windows.length.seconds : step_s};
}

void check_range(const ListedScores& listed, Subject& subject) {
  bool is_outside = false;
  for (const auto& [number, scores] : listed.runs) {
    for (const Score& score : scores) is_outside = is_outside || score.value < 0 || score.value > 1;
  }
  if (is_outside) {
    subject.warn(
        "there are scores outside the range from 0 to 1; divide percentages by 100, or give the "
        "alarm rule a threshold on the scores' own scale");
  }
}

}  // namespace prodrome
