#include "scoring/forecast/forecast_metrics.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <numeric>

#include "scoring/forecast/references.hpp"
#include "scoring/time_set.hpp"

namespace prodrome {
namespace {

constexpr std::size_t kBins = 10;
/// The references look back no further than so many steps before the first score.
constexpr std::size_t kLongestHistory = 1000000;

/// A subject's interval comes from how so many blocks of its record differ. Each is at least
/// kHorizonsInBlock horizons long, so that few outcomes are shared between blocks.
constexpr double kFewestBlocks = 4;
constexpr double kMostBlocks = 30;
constexpr double kHorizonsInBlock = 7;
/// With fewer subjects, how they differ says too little, and the interval is about them alone.
constexpr std::size_t kFewestSubjects = 6;

/// The area under sensitivity against time in warning, as a threshold on the scores falls and each
/// firing extends the warning. That is the chance that a seizure is predicted at a higher threshold
/// than a random moment is in warning, a tie counting half.
Metric area_under_warnings(const std::vector<Forecast>& forecasts,
                           const std::vector<Cluster>& clusters, const ScoringOptions& options) {
  const double horizon_s = options.horizon().reach_s();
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
  m.outcome_share = share;
  m.mean_forecast = std::transform_reduce(forecasts.begin(), forecasts.end(), 0.0, std::plus(),
                                          [](const Forecast& one) { return one.value; }) /
                    count;
}

/// The times before `first_s`, a step apart, that were recorded. Where none is known to be,
/// the seizure list is taken to be whole from its first onset on.
std::vector<Occasion> history_before(double first_s, double step_s, const Subject& subject,
                                     const std::vector<Cluster>& clusters,
                                     const ScoringOptions& options) {
  std::vector<Interval> spans = observed_spans(subject);
  const bool is_known = !spans.empty() && spans.front().start_s < first_s - 2 * step_s;
  if (!is_known && !clusters.empty() && clusters.front().onset_s < first_s)
    spans.push_back({clusters.front().onset_s, first_s});
  const TimeSet recorded(std::move(spans));
  std::vector<Occasion> history;
  for (std::size_t back = 1; back <= kLongestHistory; ++back) {
    const double time_s = first_s - static_cast<double>(back) * step_s;
    const double before_s = recorded.before_s(time_s);
    if (before_s <= 0) break;
    if (before_s == recorded.before_s(time_s - step_s)) continue;
    // A diary lists no seizure between its spans, so a period that reaches there has no outcome.
    const double reach_s = options.horizon().reach_s();
    if (!subject.observed.empty() &&
        recorded.before_s(time_s + reach_s) - before_s < reach_s - kTimeTolerance)
      continue;
    const Label label = outcome_at(time_s, options.horizon(), clusters).label;
    if (label != Label::neither) history.push_back({time_s, label == Label::preictal});
  }
  std::ranges::reverse(history);
  return history;
}

/// The squared error of each forecast, if its value were `value_at` its place.
std::vector<double> losses_of(const std::vector<Forecast>& forecasts, const auto& value_at) {
  std::vector<double> losses(forecasts.size());
  for (std::size_t i = 0; i < losses.size(); ++i)
    losses[i] = std::pow(value_at(i) - (forecasts[i].happened ? 1 : 0), 2);
  return losses;
}

double sum_of(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

/// How far the losses `own` lie below `other`, as a share of those of the `reference`.
Metric gain_of(const std::vector<double>& own, const std::vector<double>& other,
               const std::vector<double>& reference) {
  return ratio(sum_of(other) - sum_of(own), sum_of(reference));
}

/// The interval of that ratio, from its residuals in consecutive blocks of the forecasts.
std::optional<Bounds> gain_interval(const std::vector<double>& own,
                                    const std::vector<double>& other,
                                    const std::vector<double>& reference, double per_horizon) {
  const Metric gain = gain_of(own, other, reference);
  const double blocks = std::min(
      kMostBlocks, std::floor(static_cast<double>(own.size()) / per_horizon / kHorizonsInBlock));
  if (!gain || blocks < kFewestBlocks) return std::nullopt;
  const double block_loss = sum_of(reference) / blocks;
  std::vector<double> gains(static_cast<std::size_t>(blocks), *gain);
  for (std::size_t i = 0; i < own.size(); ++i)
    gains[i * gains.size() / own.size()] += (other[i] - own[i] - *gain * reference[i]) / block_loss;
  return mean_interval(gains);
}

void add_skills(const std::vector<Forecast>& forecasts, std::span<const Score> without_features,
                std::vector<Occasion> occasions, double step_s, Horizon horizon,
                ForecastMetrics& m) {
  const std::size_t first = occasions.size();
  occasions.insert(occasions.end(), forecasts.begin(), forecasts.end());
  const std::vector<References> references = reference_forecasts(
      occasions, horizon.reach_s(), std::max(1.0, horizon.period.seconds / step_s));
  const auto losses_by = [&](double References::*reference) {
    return losses_of(forecasts, [&](std::size_t i) { return references[first + i].*reference; });
  };
  const std::vector<double> own =
      losses_of(forecasts, [&](std::size_t i) { return forecasts[i].value; });
  const auto skill_over = [&](const std::vector<double>& other) {
    return gain_of(own, other, other);
  };
  const std::vector<double> base = losses_by(&References::base_rate);
  const double per_horizon = std::max(1.0, horizon.reach_s() / step_s);
  m.brier = sum_of(own) / static_cast<double>(own.size());
  m.skill_over_base_rate = skill_over(base);
  m.skill_interval = gain_interval(own, base, base, per_horizon);
  m.skill_over_moving_average = skill_over(losses_by(&References::moving_average));
  m.skill_over_time_of_day = skill_over(losses_by(&References::time_of_day));
  if (without_features.empty()) return;
  const std::vector<double> plain =
      losses_of(forecasts, [&](std::size_t i) { return without_features[forecasts[i].row].value; });
  m.skill_without_features = gain_of(plain, base, base);
  m.skill_added = gain_of(own, plain, base);
  m.skill_added_interval = gain_interval(own, plain, base, per_horizon);
}

std::optional<Bounds> cohort_interval(const std::vector<const ForecastMetrics*>& subjects,
                                      Metric ForecastMetrics::*figure,
                                      std::optional<Bounds> ForecastMetrics::*interval) {
  std::vector<double> values;
  double squares = 0;
  bool all_have_one = true;
  for (const ForecastMetrics* subject : subjects) {
    if (!(subject->*figure)) continue;
    values.push_back(*(subject->*figure));
    const std::optional<Bounds>& own = subject->*interval;
    all_have_one = all_have_one && own;
    if (own) squares += std::pow((own->high - own->low) / 2, 2);
  }
  if (values.size() >= kFewestSubjects) return mean_interval(values);
  if (values.empty() || !all_have_one) return std::nullopt;
  const auto count = static_cast<double>(values.size());
  return Bounds{(sum_of(values) - std::sqrt(squares)) / count,
                (sum_of(values) + std::sqrt(squares)) / count};
}

}  // namespace

std::vector<ReliabilityBin> tenths(std::vector<Forecast> forecasts) {
  if (forecasts.empty()) return {};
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

std::optional<ForecastMetrics> forecast_metrics(const Subject& subject,
                                                const std::vector<Cluster>& clusters,
                                                const ScoredRun& run, double step_s,
                                                const ScoringOptions& options) {
  if (!subject.joins_s.empty()) return std::nullopt;
  const std::vector<Forecast> forecasts =
      counted_forecasts(clusters, run.scores, step_s, options.horizon());
  if (forecasts.empty()) return std::nullopt;
  ForecastMetrics m{area_under_warnings(forecasts, clusters, options)};
  if (std::ranges::all_of(forecasts,
                          [](const Forecast& f) { return f.value >= 0 && f.value <= 1; })) {
    add_parts(forecasts, m);
    add_skills(forecasts, run.without_features,
               history_before(run.scores.front().time_s, step_s, subject, clusters, options),
               step_s, options.horizon(), m);
  }
  return m;
}

ForecastMetrics cohort_forecast(const std::vector<const ForecastMetrics*>& subjects) {
  using M = ForecastMetrics;
  ForecastMetrics mean = combined(subjects);
  // Each subject's bins hold other scores, so they have no mean.
  mean.bins.clear();
  mean.skill_interval = cohort_interval(subjects, &M::skill_over_base_rate, &M::skill_interval);
  mean.skill_added_interval = cohort_interval(subjects, &M::skill_added, &M::skill_added_interval);
  return mean;
}

}  // namespace prodrome
