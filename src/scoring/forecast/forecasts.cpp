#include "scoring/forecast/forecasts.hpp"

#include <array>
#include <cmath>
#include <functional>
#include <queue>

namespace prodrome {
namespace {

/// The limits are fitted once there are so many earlier forecasts.
constexpr std::size_t kFewestForLimits = 24;

/// The smallest of the values so far at or below which `share` of them lie.
class RunningQuantile {
 public:
  explicit RunningQuantile(double share) : share_(share) {}

  void add(double value) {
    lower_.push(value);
    move_top(lower_, upper_);
    const double wanted = std::ceil(share_ * static_cast<double>(lower_.size() + upper_.size()));
    while (static_cast<double>(lower_.size()) < wanted) move_top(upper_, lower_);
  }

  [[nodiscard]] double value() const { return lower_.top(); }

 private:
  static void move_top(auto& from, auto& to) {
    to.push(from.top());
    from.pop();
  }

  double share_;
  std::priority_queue<double> lower_;
  std::priority_queue<double, std::vector<double>, std::greater<>> upper_;
};

}  // namespace

std::string_view level_name(RiskLevel level) {
  static constexpr std::array<std::string_view, 4> kNames = {"", "low", "medium", "high"};
  return kNames.at(static_cast<std::size_t>(level));
}

std::vector<Rating> rate_scores(const Subject& subject, std::span<const Score> scores,
                                const ScoringOptions& options) {
  const std::vector<Cluster> clusters = find_clusters(subject, options.clustering);
  RunningQuantile low(options.low_risk_share);
  RunningQuantile high(1 - options.high_risk_share);
  std::size_t earlier = 0;
  std::vector<Rating> ratings;
  ratings.reserve(scores.size());
  for (const Score& score : scores) {
    Rating& rating = ratings.emplace_back();
    if (!is_at_risk(score.time_s, options.horizon(), subject, clusters, options.clustering))
      continue;
    rating.level = RiskLevel::medium;
    if (earlier++ >= kFewestForLimits) {
      rating.low_below = low.value();
      rating.high_above = high.value();
      if (score.value < low.value()) rating.level = RiskLevel::low;
      if (score.value > high.value()) rating.level = RiskLevel::high;
    }
    low.add(score.value);
    high.add(score.value);
  }
  return ratings;
}

std::vector<Interval> observed_spans(const Subject& subject) {
  std::vector<Interval> spans = subject.observed;
  for (const Recording& recording : subject.recordings)
    spans.insert(spans.end(), recording.stretches.begin(), recording.stretches.end());
  return spans;
}

std::vector<Forecast> counted_forecasts(const std::vector<Cluster>& clusters,
                                        std::span<const Score> scores, double step_s,
                                        Horizon horizon) {
  std::vector<Forecast> forecasts;
  if (scores.empty()) return forecasts;
  const double last_s = scores.back().time_s;
  // A seizure at the end settles every outcome. Otherwise, to keep only the last forecasts that a
  // seizure has settled early would make seizures seem more common than they are.
  const bool is_settled = !clusters.empty() && clusters.back().end_s >= last_s - kTimeTolerance;
  forecasts.reserve(scores.size());
  for (std::size_t row = 0; row < scores.size(); ++row) {
    const double time_s = scores[row].time_s;
    if (!is_settled && time_s + horizon.reach_s() > last_s + step_s + kTimeTolerance) break;
    const Outcome outcome = outcome_at(time_s, horizon, clusters);
    if (outcome.label == Label::neither) continue;
    forecasts.push_back(
        {{time_s, outcome.label == Label::preictal}, scores[row].value, row, outcome.cluster});
  }
  return forecasts;
}

}  // namespace prodrome
