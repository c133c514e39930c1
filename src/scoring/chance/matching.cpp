#include "scoring/chance/matching.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <limits>
#include <map>
#include <numbers>

#include "prodrome/formats/time_text.hpp"

namespace prodrome {
namespace {

constexpr double kRecencyFactor = 1.25;
/// Where the onsets are regular, the risk changes within the usual tolerance. They count as regular
/// below these standard deviations, of the time of day and of the logarithm of their intervals.
constexpr Duration kRegularClock = minutes(90);
constexpr double kRegularIntervals = 0.35;
/// The tolerance is then this share of the deviation.
constexpr double kShareOfDeviation = 0.25;
constexpr double kTurn = 2 * std::numbers::pi;
constexpr double kIrregular = std::numeric_limits<double>::infinity();

/// The circular standard deviation of the real onsets' times of day (Mardia 1972).
double clock_deviation_s(std::span<const Candidate> candidates) {
  std::complex<double> direction;
  double count = 0;
  for (const Candidate& onset : candidates) {
    if (!onset.is_real) continue;
    ++count;
    direction += std::polar(1.0, kTurn * onset.time_s / kSecondsPerDay);
  }
  if (count < 2) return kIrregular;
  return std::sqrt(-2 * std::log(std::min(std::abs(direction) / count, 1.0))) / kTurn *
         kSecondsPerDay;
}

/// The deviation of the logarithm of the real onsets' times since a seizure, from its quartiles.
double interval_deviation(std::span<const Candidate> candidates) {
  std::vector<double> logs;
  for (const Candidate& onset : candidates) {
    if (onset.is_real && std::isfinite(onset.since_s)) logs.push_back(std::log1p(onset.since_s));
  }
  if (logs.size() < 2) return kIrregular;
  std::ranges::sort(logs);
  const std::size_t lower = (logs.size() - 1) / 4;
  return (logs[logs.size() - 1 - lower] - logs[lower]) / 1.349;
}

/// `drawer_of(own)` gives the function that draws a place for the onset at `own`.
template <class Drawer>
std::vector<OnsetDraws> move_each(std::span<const Candidate> candidates, int draws,
                                  const Random& random, Drawer drawer_of) {
  std::vector<OnsetDraws> all;
  for (std::uint32_t own = 0; own < candidates.size(); ++own) {
    if (!candidates[own].is_real) continue;
    // By the onset's time, so that settings with other leads still share their draws.
    Random stream = random.fork(std::llround(candidates[own].time_s * 1000));
    auto draw = drawer_of(own);
    OnsetDraws& places = all.emplace_back(draws + 1, own);
    std::generate(places.begin() + 1, places.end(), [&] { return draw(stream); });
  }
  return all;
}

/// Which times a clock and a seizure diary cannot tell apart. A longer record has more candidates,
/// and so allows a closer match.
class Likeness {
 public:
  Likeness(std::span<const Candidate> candidates, Match match, double step_s) {
    const double span_s = candidates.back().time_s - candidates.front().time_s;
    long_ago_s_ = std::max(hours(8).seconds, span_s / 5);
    const bool is_fine = span_s > 14 * kSecondsPerDay || step_s >= minutes(30).seconds;
    clock_s = minutes(is_fine ? 30 : 60).seconds;

    // A close match on both would leave an onset nothing but its own neighbours.
    if (match.period_s && match.time_since_seizure) return;
    if (const double spread_s = clock_deviation_s(candidates); spread_s < kRegularClock.seconds)
      clock_s = std::max(kShareOfDeviation * spread_s, minutes(1).seconds);
    if (const double spread = interval_deviation(candidates); spread < kRegularIntervals) {
      recency = kShareOfDeviation * spread;
      long_ago_s_ = std::numeric_limits<double>::max();
    }
  }

  [[nodiscard]] double recency_of(const Candidate& candidate) const {
    return std::log(std::clamp(candidate.since_s, 1.0, long_ago_s_));
  }
  [[nodiscard]] bool same_clock(const Candidate& a, const Candidate& b, double period_s) const {
    const double periods = (a.time_s - b.time_s) / period_s;
    return std::abs(periods - std::rint(periods)) * period_s <= clock_s + kTimeTolerance;
  }

  /// The tolerances of the time of day, and of the logarithm of the time since a seizure.
  double clock_s = 0;
  double recency = std::log(kRecencyFactor);

 private:
  double long_ago_s_ = 0;
};

/// A candidate by its slice of the period and its recency, so that those like an onset lie
/// together.
struct Filed {
  std::int64_t slice = 0;
  double recency = 0;
  std::uint32_t place = 0;

  auto operator<=>(const Filed&) const = default;
};

}  // namespace

std::vector<OnsetDraws> move_together(std::span<const Candidate> candidates, int draws,
                                      const Random& random) {
  return move_each(candidates, draws, random, [&](std::uint32_t own) {
    const std::size_t part = candidates[own].part;
    const auto begin = std::ranges::lower_bound(candidates, part, {}, &Candidate::part);
    const auto first = static_cast<std::size_t>(begin - candidates.begin());
    const auto count = static_cast<std::size_t>(
        std::ranges::upper_bound(candidates, part, {}, &Candidate::part) - begin);
    return [=, steps = random.fork(part)](Random& /*its own*/) mutable {
      return static_cast<std::uint32_t>(first + (own - first + steps.below(count)) % count);
    };
  });
}

std::vector<OnsetDraws> move_matched(std::span<const Candidate> candidates, Match match,
                                     double step_s, int draws, const Random& random) {
  const Likeness likeness(candidates, match, step_s);
  // A slice is no shorter than the tolerance, so a match lies in the same slice or a neighbour.
  const double period_s = match.period_s.value_or(kSecondsPerDay);
  const double slice_count = match.period_s ? std::floor(period_s / (likeness.clock_s + 1)) : 1;
  const auto slices = static_cast<std::int64_t>(slice_count);
  const auto file = [&](std::uint32_t place) {
    const double periods = candidates[place].time_s / period_s;
    return Filed{static_cast<std::int64_t>((periods - std::floor(periods)) * slice_count) % slices,
                 match.time_since_seizure ? likeness.recency_of(candidates[place]) : 0, place};
  };
  std::vector<Filed> filed(candidates.size());
  for (std::uint32_t place = 0; place < filed.size(); ++place) filed[place] = file(place);
  std::sort(filed.begin(), filed.end());

  return move_each(candidates, draws, random, [&](std::uint32_t own) {
    const Filed onset = file(own);
    const double reach = likeness.recency + 1e-9;
    std::vector<std::span<const Filed>> near;
    std::size_t count = 0;
    for (std::int64_t i = 0; i < std::min<std::int64_t>(slices, 3); ++i) {
      const std::int64_t slice = (onset.slice + slices - 1 + i) % slices;
      count +=
          near.emplace_back(
                  std::lower_bound(filed.begin(), filed.end(), Filed{slice, onset.recency - reach}),
                  std::lower_bound(filed.begin(), filed.end(), Filed{slice, onset.recency + reach}))
              .size();
    }
    return [&, own, near, count](Random& stream) {
      while (true) {
        std::size_t index = stream.below(count);
        auto range = near.begin();
        for (; index >= range->size(); ++range) index -= range->size();
        const std::uint32_t place = (*range)[index].place;
        if (!match.period_s || likeness.same_clock(candidates[own], candidates[place], period_s))
          return place;
      }
    };
  });
}

std::vector<OnsetDraws> move_within_states(std::span<const Candidate> candidates,
                                           std::span<const std::size_t> states, int draws,
                                           const Random& random) {
  std::map<std::size_t, std::vector<std::uint32_t>> by_state;
  for (std::uint32_t place = 0; place < states.size(); ++place)
    by_state[states[place]].push_back(place);
  return move_each(candidates, draws, random, [&](std::uint32_t own) {
    return [&alike = by_state[states[own]]](Random& stream) {
      return alike[stream.below(alike.size())];
    };
  });
}

}  // namespace prodrome
