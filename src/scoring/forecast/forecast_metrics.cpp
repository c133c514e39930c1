#include "scoring/forecast/forecast_metrics.hpp"

#include <algorithm>
#include <cmath>
#include <deque>

#include "scoring/forecast/references.hpp"
#include "scoring/time_set.hpp"

namespace prodrome {
namespace {

constexpr std::size_t kBins = 10;
/// The references look back no further than so many steps before the first score.
constexpr std::size_t kLongestHistory = 1000000;

struct Forecast : Occasion {
  double value = 0;
  /// The cluster that comes next, or their number.
  std::size_t next = 0;
};

/// Nothing inside a cluster.
std::optional<Forecast> forecast_at(double time_s, double value,
                                    const std::vector<Cluster>& clusters,
                                    const ScoringOptions& options) {
  const auto next =
      std::ranges::lower_bound(clusters, time_s - kTimeTolerance, {}, &Cluster::end_s);
  Forecast forecast{{time_s}, value, static_cast<std::size_t>(next - clusters.begin())};
  if (next == clusters.end()) return forecast;
  if (next->onset_s <= time_s + kTimeTolerance) return std::nullopt;
  const double into_sop_s = next->onset_s - time_s - options.sph.seconds;
  forecast.happened =
      into_sop_s >= -kTimeTolerance && into_sop_s <= options.sop.seconds + kTimeTolerance;
  return forecast;
}

/// The area under sensitivity against time in warning, as a threshold on the scores falls and each
/// firing extends the warning. That is the chance that a seizure is predicted at a higher threshold
/// than a random moment is in warning, a tie counting half.
Metric area_under_warnings(const std::vector<Forecast>& forecasts,
                           const std::vector<Cluster>& clusters, const ScoringOptions& options) {
  const double horizon_s = options.sph.seconds + options.sop.seconds;
  std::vector<double> moments;
  std::vector<double> seizures;
  std::size_t last_seizure = clusters.size();
  // The scores that still warn, highest first.
  std::deque<const Forecast*> standing;
  for (const Forecast& now : forecasts) {
    while (!standing.empty() &&
           (standing.back()->value <= now.value || standing.back()->next != now.next))
      standing.pop_back();
    standing.push_back(&now);
    while (standing.size() > 1 &&
           standing.front()->time_s + horizon_s <= now.time_s + kTimeTolerance)
      standing.pop_front();
    const double level = moments.emplace_back(standing.front()->value);
    // The warning has to stand from the last score that is in time, up to the onset.
    if (now.happened && std::exchange(last_seizure, now.next) != now.next) seizures.emplace_back();
    if (last_seizure == now.next && now.next < clusters.size())
      seizures.back() = now.happened ? level : std::min(seizures.back(), level);
  }
  std::ranges::sort(moments);
  double below = 0;
  for (const double level : seizures) {
    const auto [low, high] = std::equal_range(moments.begin(), moments.end(), level);
    below += static_cast<double>((low - moments.begin()) + (high - moments.begin())) / 2;
  }
  return ratio(below, static_cast<double>(seizures.size() * moments.size()));
}

/// The tenths of the forecasts by value, with equal ones kept together.
std::vector<ReliabilityBin> tenths(std::vector<Forecast> forecasts) {
  std::ranges::sort(forecasts, {}, &Forecast::value);
  std::vector<ReliabilityBin> bins;
  auto next = forecasts.begin();
  for (std::size_t tenth = 1; tenth <= kBins; ++tenth) {
    const double edge = forecasts[tenth * (forecasts.size() - 1) / kBins].value;
    ReliabilityBin sums;
    for (; next != forecasts.end() && next->value <= edge; ++next)
      sums = {sums.mean_score + next->value, sums.preictal_share + (next->happened ? 1 : 0),
              sums.windows + 1};
    if (sums.windows > 0)
      bins.push_back(
          {sums.mean_score / sums.windows, sums.preictal_share / sums.windows, sums.windows});
  }
  return bins;
}

/// Murphy's parts of the Brier score.
void add_parts(const std::vector<Forecast>& forecasts, ForecastMetrics& m) {
  const auto count = static_cast<double>(forecasts.size());
  const double share =
      static_cast<double>(std::ranges::count(forecasts, true, &Forecast::happened)) / count;
  m.bins = tenths(forecasts);
  double reliability = 0;
  double resolution = 0;
  for (const ReliabilityBin& bin : m.bins) {
    reliability += bin.windows * std::pow(bin.mean_score - bin.preictal_share, 2);
    resolution += bin.windows * std::pow(bin.preictal_share - share, 2);
  }
  m.reliability = reliability / count;
  m.resolution = resolution / count;
  m.uncertainty = share * (1 - share);
}

/// The times before `first_s`, a step apart, that were recorded. Where that is not known, the
/// seizure list is taken to be whole from its first onset on.
std::vector<Occasion> history_before(double first_s, double step_s, const Subject& subject,
                                     const std::vector<Cluster>& clusters,
                                     const ScoringOptions& options) {
  std::vector<Interval> spans;
  for (const Recording& recording : subject.recordings)
    spans.insert(spans.end(), recording.stretches.begin(), recording.stretches.end());
  if (spans.empty() && !clusters.empty() && clusters.front().onset_s < first_s)
    spans.push_back({clusters.front().onset_s, first_s});
  const TimeSet recorded(std::move(spans));
  std::vector<Occasion> history;
  for (std::size_t back = 1; back <= kLongestHistory; ++back) {
    const double time_s = first_s - static_cast<double>(back) * step_s;
    const double before_s = recorded.before_s(time_s);
    if (before_s <= 0) break;
    if (before_s == recorded.before_s(time_s - step_s)) continue;
    if (const auto occasion = forecast_at(time_s, 0, clusters, options))
      history.push_back(*occasion);
  }
  std::ranges::reverse(history);
  return history;
}

void add_skills(const std::vector<Forecast>& forecasts, std::vector<Occasion> occasions,
                double step_s, const ScoringOptions& options, ForecastMetrics& m) {
  const std::size_t first = occasions.size();
  occasions.insert(occasions.end(), forecasts.begin(), forecasts.end());
  const std::vector<References> references =
      reference_forecasts(occasions, options.sph.seconds + options.sop.seconds,
                          std::max(1.0, options.sop.seconds / step_s));
  const auto brier_of = [&](const auto& value_at) {
    double sum = 0;
    for (std::size_t i = 0; i < forecasts.size(); ++i)
      sum += std::pow(value_at(i) - (forecasts[i].happened ? 1 : 0), 2);
    return sum / static_cast<double>(forecasts.size());
  };
  const double brier = brier_of([&](std::size_t i) { return forecasts[i].value; });
  const auto skill_over = [&](double References::*reference) -> Metric {
    const Metric relative =
        ratio(brier, brier_of([&](std::size_t i) { return references[first + i].*reference; }));
    return relative ? Metric(1 - *relative) : std::nullopt;
  };
  m.brier = brier;
  m.skill_over_base_rate = skill_over(&References::base_rate);
  m.skill_over_moving_average = skill_over(&References::moving_average);
  m.skill_over_time_of_day = skill_over(&References::time_of_day);
}

}  // namespace

std::optional<ForecastMetrics> forecast_metrics(const Subject& subject,
                                                const std::vector<Cluster>& clusters,
                                                std::span<const Score> scores, double step_s,
                                                const ScoringOptions& options) {
  if (!subject.joins_s.empty()) return std::nullopt;
  std::vector<Forecast> forecasts;
  for (const Score& score : scores) {
    if (const auto forecast = forecast_at(score.time_s, score.value, clusters, options))
      forecasts.push_back(*forecast);
  }
  if (forecasts.empty()) return std::nullopt;
  ForecastMetrics m{area_under_warnings(forecasts, clusters, options)};
  if (std::ranges::all_of(forecasts,
                          [](const Forecast& f) { return f.value >= 0 && f.value <= 1; })) {
    add_parts(forecasts, m);
    add_skills(forecasts, history_before(scores.front().time_s, step_s, subject, clusters, options),
               step_s, options, m);
  }
  return m;
}

}  // namespace prodrome
