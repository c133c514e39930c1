#include "scoring/chance/baseline_columns.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

#include "prodrome/formats/time_text.hpp"
#include "prodrome/validation/covariates.hpp"

namespace prodrome {
namespace {

constexpr double kTurn = 2 * std::numbers::pi;
/// The calendar and the diary have many columns, most of which matter little. A context was given
/// because somebody suspects it.
constexpr double kOwnPenalty = 10;
constexpr double kContextPenalty = 0.5;

class Builder {
 public:
  explicit Builder(std::span<const Candidate> candidates) : candidates_(candidates) {}

  template <class Value>
  [[nodiscard]] std::vector<double> each(Value value) const {
    std::vector<double> values(candidates_.size());
    std::ranges::transform(candidates_, values.begin(), value);
    return values;
  }

  void add_harmonics(double period_s, int count) {
    for (int k = 1; k <= count; ++k) {
      for (const double phase : {0.0, kTurn / 4}) {
        columns.push_back({each([&](const Candidate& c) {
                             return std::sin(kTurn * k * c.time_s / period_s + phase);
                           }),
                           kOwnPenalty});
      }
    }
  }

  /// Columns that span the piecewise linear functions with knots at the values' quantiles.
  void add_pieces(const std::vector<double>& values, std::size_t pieces) {
    std::vector<double> rising = values;
    std::ranges::sort(rising);
    std::vector<double> knots(pieces + 1);
    for (std::size_t k = 0; k <= pieces; ++k) knots[k] = rising[k * (rising.size() - 1) / pieces];
    knots.erase(std::unique(knots.begin(), knots.end()), knots.end());
    if (knots.size() < 2) return;
    BaselineColumn* own = add_empty(knots.size(), kOwnPenalty);
    for (std::size_t row = 0; row < values.size(); ++row) {
      const auto k = std::upper_bound(knots.begin(), knots.end() - 1, values[row]) - knots.begin();
      own[k].values[row] = (values[row] - knots[k - 1]) / (knots[k] - knots[k - 1]);
      own[k - 1].values[row] = 1 - own[k].values[row];
    }
  }

  template <class State>
  void add_states(std::size_t count, double penalty, State state_of) {
    BaselineColumn* own = add_empty(count, penalty);
    for (std::size_t row = 0; row < candidates_.size(); ++row)
      own[state_of(candidates_[row].time_s)].values[row] = 1;
  }

  std::vector<BaselineColumn> columns;

 private:
  BaselineColumn* add_empty(std::size_t count, double penalty) {
    columns.resize(columns.size() + count, {std::vector<double>(candidates_.size()), penalty});
    return &columns[columns.size() - count];
  }

  std::span<const Candidate> candidates_;
};

/// The period, of 3 to 40 days, to which the onsets lock best.
double best_period_s(const std::vector<Seizure>& seizures) {
  constexpr double kLowest = 1 / (40 * kSecondsPerDay);
  constexpr double kHighest = 1 / (3 * kSecondsPerDay);
  // Neighbouring frequencies part by a sixteenth of a turn over the record, up to about 10 years.
  const double span_s = seizures.back().onset_s - seizures.front().onset_s;
  const double count = std::clamp(std::ceil(16 * (kHighest - kLowest) * span_s), 100.0, 20'000.0);
  const double step = (kHighest - kLowest) / count;
  std::vector<std::complex<double>> locks(static_cast<std::size_t>(count) + 1);
  for (const Seizure& seizure : seizures) {
    const double time_s = seizure.onset_s - seizures.front().onset_s;
    std::complex<double> phase = std::polar(1.0, kTurn * kLowest * time_s);
    const std::complex<double> turn = std::polar(1.0, kTurn * step * time_s);
    for (std::complex<double>& lock : locks) {
      lock += phase;
      phase *= turn;
    }
  }
  const auto best = std::ranges::max_element(
      locks, {}, [](const std::complex<double>& lock) { return std::norm(lock); });
  return 1 / (kLowest + step * static_cast<double>(best - locks.begin()));
}

}  // namespace

bool is_long_record(std::span<const Candidate> candidates) {
  return candidates.back().time_s - candidates.front().time_s > 28 * kSecondsPerDay;
}

std::vector<BaselineColumn> baseline_columns(const Subject& subject,
                                             std::span<const Candidate> candidates,
                                             std::span<const ContextStates> context) {
  const bool is_long = is_long_record(candidates);
  const double start_s = candidates.front().time_s - minutes(1).seconds;
  Builder builder(candidates);
  builder.add_harmonics(kSecondsPerDay, 3);
  builder.add_pieces(builder.each([&](const Candidate& c) {
    return std::log1p(std::isfinite(c.since_s) ? c.since_s : c.time_s - start_s);
  }),
                     8);
  builder.add_pieces(builder.each([](const Candidate& c) { return c.time_s; }), 3);

  const auto earlier = [&](double time_s) {
    return std::ranges::lower_bound(subject.seizures, time_s - kTimeTolerance, {},
                                    &Seizure::onset_s);
  };
  for (const double days : is_long ? std::vector{1.0, 3.0, 7.0, 30.0} : std::vector{1.0}) {
    builder.add_pieces(builder.each([&](const Candidate& c) {
      return std::log1p(earlier(c.time_s) - earlier(c.time_s - days * kSecondsPerDay));
    }),
                       4);
  }
  if (is_long) {
    const double zero_s = time_of_day_at_zero(subject).value_or(0);
    builder.add_states(7, kOwnPenalty, [&](double time_s) {
      const double day = std::floor((zero_s + time_s) / kSecondsPerDay);
      return static_cast<std::size_t>(day - 7 * std::floor(day / 7));
    });
    builder.add_harmonics(best_period_s(subject.seizures), 1);
  }
  for (const ContextStates& states : context) {
    builder.add_states(states.names().size(), kContextPenalty,
                       [&](double time_s) { return states.before_onset(time_s); });
    builder.columns.push_back(
        {builder.each([&](const Candidate& c) { return states.rank_before_onset(c.time_s); }),
         kContextPenalty});
  }
  return std::move(builder.columns);
}

}  // namespace prodrome
