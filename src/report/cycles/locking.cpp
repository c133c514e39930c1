#include "report/cycles/locking.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

#include "prodrome/core/parallel.hpp"

namespace prodrome {
namespace {

using Phasor = std::complex<double>;

constexpr std::size_t kDraws = 999;
constexpr double kTurn = 2 * std::numbers::pi;

Phasor phasor(double time_s, double period_s) {
  const double turns = time_s / period_s;
  return std::polar(1.0, kTurn * (turns - std::floor(turns)));
}

Phasor mean_phasor(std::span<const double> onsets_s, double period_s) {
  Phasor sum;
  for (const double onset_s : onsets_s) sum += phasor(onset_s, period_s);
  return sum / static_cast<double>(onsets_s.size());
}

/// The integral of exp(i w t) over a piece is its change from start to end, divided by i w.
Phasor mean_phasor(const Exposure& exposure, double period_s) {
  Phasor sum;
  for (const Exposure::Piece& piece : exposure.pieces()) {
    sum +=
        piece.weight * (phasor(piece.span.end_s, period_s) - phasor(piece.span.start_s, period_s));
  }
  return sum / Phasor(0, exposure.total() * kTurn / period_s);
}

}  // namespace

Locking locking_at(double period_s, std::span<const double> onsets_s, const Exposure& exposure,
                   std::size_t bins) {
  const Phasor excess = mean_phasor(onsets_s, period_s) - mean_phasor(exposure, period_s);
  Locking locking{.period_s = period_s,
                  .resultant = std::abs(excess),
                  .peak_s = std::fmod(std::arg(excess) / kTurn + 1, 1.0) * period_s,
                  .counts = std::vector<double>(bins),
                  .expected = std::vector<double>(bins)};
  const double bin_s = period_s / static_cast<double>(bins);
  for (const double onset_s : onsets_s)
    ++locking.counts[static_cast<std::size_t>((onset_s + kTimeTolerance) / bin_s) % bins];
  const double rate = static_cast<double>(onsets_s.size()) / exposure.total();
  const auto last = static_cast<std::size_t>(exposure.pieces().back().span.end_s / bin_s);
  double before = 0;
  for (std::size_t bin = 0; bin <= last; ++bin) {
    const double position = exposure.position_of(static_cast<double>(bin + 1) * bin_s);
    locking.expected[bin % bins] += rate * (position - before);
    before = position;
  }
  return locking;
}

Locking daily_locking(std::span<const double> onsets_s, const Exposure& observed,
                      const Random& random) {
  constexpr double kHalfDay = kSecondsPerDay / 2;
  Locking day = locking_at(kSecondsPerDay, onsets_s, observed, 24);
  const Phasor of_time = mean_phasor(observed, kSecondsPerDay);
  const std::vector<double> intervals = observed.intervals_between(onsets_s);
  std::vector<double> resultants(kDraws);
  parallel_for(kDraws, [&](std::size_t draw) {
    Random own = random.fork(draw);
    // Intervals near whole days would keep the time of day in any order, and so hide the strongest
    // locking. The short intervals, which make the clusters, stay as they are.
    std::vector<double> moved = intervals;
    for (double& interval : moved) {
      if (interval >= kHalfDay) interval += own.uniform(-kHalfDay, kHalfDay);
    }
    const std::vector<double> drawn_s = observed.shuffled_onsets(std::move(moved), own);
    resultants[draw] = std::abs(mean_phasor(drawn_s, kSecondsPerDay) - of_time);
  });
  const auto as_high = std::ranges::count_if(
      resultants, [&](double resultant) { return resultant >= day.resultant; });
  day.p = static_cast<double>(1 + as_high) / (1 + kDraws);
  return day;
}

}  // namespace prodrome
