#include "pipeline/store/scores/foreign_scores.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "pipeline/store/feature_source.hpp"
#include "pipeline/store/scores/other_columns.hpp"
#include "validation/spacing.hpp"

namespace prodrome {
namespace {

constexpr const char* kRunsRemedy =
    "If the runs are recordings, count the times on the subject's whole timeline, or give dates. "
    "If they are repeats of one experiment, call the column `repeat`.";

/// The time from each run's first score to its last, in the order of their starts.
std::vector<Interval> spans_of(const ListedScores& listed) {
  std::vector<Interval> spans;
  spans.reserve(listed.runs.size());
  for (const auto& [number, scores] : listed.runs) {
    const auto [first, last] = std::ranges::minmax(scores, {}, &Score::time_s);
    spans.push_back({first.time_s, last.time_s});
  }
  std::ranges::sort(spans, {}, &Interval::start_s);
  return spans;
}

/// Whether the runs follow each other. A name may come back, as it does in each session of BIDS.
bool share_no_time(const ListedScores& listed) {
  std::vector<std::pair<double, int>> times;
  for (const auto& [number, scores] : listed.runs) {
    for (const Score& score : scores) times.emplace_back(score.time_s, number);
  }
  std::ranges::sort(times);
  std::size_t blocks = 1;
  for (std::size_t i = 1; i < times.size(); ++i) {
    if (times[i].second == times[i - 1].second) continue;
    if (times[i].first <= times[i - 1].first + kTimeTolerance) return false;
    ++blocks;
  }
  return blocks == listed.runs.size() || blocks * kShortestBlock <= times.size();
}

/// Alarm rules have their thresholds between 0 and 1, unless the user has set others.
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

}  // namespace

ScoreTiming timing_of(const std::string& name, const ListedScores& listed, const Config& config) {
  if (listed.step_s) return {*listed.step_s, *listed.step_s};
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

void settle_runs(ListedScores& listed, bool has_repeats) {
  if (listed.runs.size() < 2) return;
  if (share_no_time(listed)) {
    std::vector<Score> all;
    for (const auto& [number, scores] : listed.runs)
      all.insert(all.end(), scores.begin(), scores.end());
    listed.runs.clear();
    listed.runs[1] = std::move(all);
    listed.warnings.emplace_back(
        "the runs share no time, so they are read as recordings on one timeline");
    return;
  }
  if (has_repeats) return;
  const std::vector<Interval> spans = spans_of(listed);
  const double whole_s =
      std::ranges::max(spans, {}, &Interval::end_s).end_s - spans.front().start_s;
  if (std::ranges::min(spans, {}, &Interval::length_s).length_s() < 0.9 * whole_s)
    throw Error("the runs share some of their time, and not all of it", kRunsRemedy);
  // Dates cannot start again.
  listed.runs_in_doubt = !listed.zero_clock_s;
}

void check_foreign(const std::filesystem::path& path, const ListedScores& listed,
                   Subject& subject) {
  if (listed.runs_in_doubt) {
    const double end_s = std::ranges::max(spans_of(listed), {}, &Interval::end_s).end_s;
    const auto later = std::ranges::count_if(
        subject.seizures, [&](const Seizure& seizure) { return seizure.onset_s > end_s; });
    if (2 * static_cast<std::size_t>(later) > subject.seizures.size()) {
      throw Error(path.string(),
                  "the times start again in each run, and most seizures come after the runs' end",
                  kRunsRemedy);
    }
    subject.warn(
        "the runs cover the same times, so they are averaged as repeats of one experiment; if they "
        "are recordings, count the times on the subject's whole timeline");
  }
  for (const std::string& warning : listed.warnings) subject.warn(warning);
  check_range(listed, subject);
}

}  // namespace prodrome
