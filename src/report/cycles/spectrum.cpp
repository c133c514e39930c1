#include "report/cycles/spectrum.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "report/cycles/phasor_sums.hpp"
#include "scoring/metrics.hpp"

namespace prodrome {
namespace {

/// The real record and its shuffles. They are transformed in pairs.
constexpr std::size_t kRecords = 200;

// These two count cells: steps in frequency of one cycle in the observed time.
/// How far a peak spreads to either side.
constexpr double kPeakCells = 2;
/// How far beyond that the background is taken.
constexpr double kBackgroundCells = 16;

/// A record's squared resultant at each frequency.
using Powers = std::vector<float>;

struct Grid {
  std::size_t hours = 0;
  /// The frequencies, from 0 to the highest that is searched.
  std::size_t count = 0;
  /// The lowest that is searched.
  std::size_t first = 0;
  double per_cell = 0;

  [[nodiscard]] std::size_t day() const { return hours / 24; }
  [[nodiscard]] double period_s(std::size_t k) const {
    return static_cast<double>(hours) * kCycleHour.seconds / static_cast<double>(k);
  }
  /// The nearest multiple of the day's frequency, which is 0 for periods of 2 days and more.
  [[nodiscard]] std::size_t harmonic_near(std::size_t k) const {
    return (2 * k + day() - 1) / (2 * day()) * day();
  }
  /// A daily pattern that changes slowly, as with summer time, widens the day and its harmonics.
  [[nodiscard]] bool is_harmonic(std::size_t k) const {
    const double width = std::max(per_cell, period_s(1) / kLongestPeriod.seconds);
    return std::abs(static_cast<double>(k) - static_cast<double>(harmonic_near(k))) < width;
  }
};

Grid grid_for(std::size_t hours, Interval periods, double observed_s) {
  const double whole_s = static_cast<double>(hours) * kCycleHour.seconds;
  return {hours, static_cast<std::size_t>(whole_s / periods.start_s) + 1,
          static_cast<std::size_t>(std::ceil(whole_s / periods.end_s)), whole_s / observed_s};
}

/// Where onsets keep to a time of day, each slow change of their rate shows again on both sides of
/// the day and of each harmonic, scaled by the mean phasor there. This takes those aliases out.
Powers powers_beyond_day(const PhasorSums& onsets, const PhasorSums& exposure, const Grid& grid) {
  const auto excess = [&](std::size_t k) { return onsets[k] - exposure[k]; };
  Powers powers(grid.count);
  std::size_t k = 1;
  for (; k < grid.count && 2 * k <= grid.day(); ++k) powers[k] = std::norm(excess(k));
  for (std::size_t harmonic = grid.day(); k < grid.count; harmonic += grid.day()) {
    for (; k < grid.count && 2 * k <= 2 * harmonic + grid.day(); ++k) {
      const auto slow = k < harmonic ? std::conj(excess(harmonic - k)) : excess(k - harmonic);
      powers[k] = std::norm(excess(k) - onsets[harmonic] * slow);
    }
  }
  return powers;
}

/// Each frequency's mean over the records. The real record is one of them, so that the test treats
/// all alike.
std::vector<double> mean_powers(const std::vector<Powers>& records, std::size_t onsets) {
  // Rounded onsets can leave a frequency nothing but rounding error, which must not be magnified.
  std::vector<double> means(records[0].size(), 1e-3 / static_cast<double>(onsets));
  for (const Powers& powers : records) {
    for (std::size_t k = 0; k < means.size(); ++k) means[k] += powers[k] / double{kRecords};
  }
  return means;
}

/// How far each frequency of one record stands out. A shuffle does not keep spells of high risk
/// that last for many seizures, and those raise all the long periods together. So a power is
/// divided by its mean over the records, and then by the level of that ratio at the frequencies
/// around it.
class Prominence {
 public:
  Prominence(const Powers& powers, const std::vector<double>& means, const Grid& grid)
      : means_(means),
        per_cell_(grid.per_cell),
        peak_(static_cast<std::size_t>(std::ceil(kPeakCells * grid.per_cell))),
        reach_(peak_ + static_cast<std::size_t>(kBackgroundCells * grid.per_cell)),
        sums_(powers.size() + 1) {
    for (std::size_t k = 1; k < powers.size(); ++k) sums_[k + 1] = sums_[k] + powers[k] / means[k];
  }

  /// About -log p of that frequency by itself, since a power over the mean of m others has an F
  /// distribution with 2 and 2m degrees of freedom.
  [[nodiscard]] double at(std::size_t k) const {
    const Background around = background(k);
    return around.cells * std::log1p(ratio(k) / (around.level * around.cells));
  }
  /// The power at which a frequency would have that prominence.
  [[nodiscard]] double power_for(std::size_t k, double prominence) const {
    const Background around = background(k);
    return means_[k] * around.level * around.cells * std::expm1(prominence / around.cells);
  }
  /// The most prominent of the frequencies.
  [[nodiscard]] std::size_t highest(std::span<const std::size_t> frequencies) const {
    std::size_t best = frequencies[0];
    double most = 0;
    for (const std::size_t k : frequencies) {
      // The prominence is at most this quotient, which spares nearly all the logarithms.
      if (ratio(k) <= most * background(k).level || at(k) <= most) continue;
      best = k;
      most = at(k);
    }
    return best;
  }

 private:
  struct Background {
    double level = 0;
    double cells = 0;
  };

  [[nodiscard]] double ratio(std::size_t k) const { return sums_[k + 1] - sums_[k]; }

  [[nodiscard]] Background background(std::size_t k) const {
    const auto below = [&](std::size_t steps) { return k > steps ? k - steps : 1; };
    const auto above = [&](std::size_t steps) { return std::min(k + steps + 1, means_.size()); };
    const double sum =
        sums_[below(peak_)] - sums_[below(reach_)] + sums_[above(reach_)] - sums_[above(peak_)];
    // One more frequency at the records' mean keeps the level defined and positive.
    const auto count =
        static_cast<double>(below(peak_) - below(reach_) + above(reach_) - above(peak_) + 1);
    return {(sum + 1) / count, count / per_cell_};
  }

  const std::vector<double>& means_;
  double per_cell_;
  std::size_t peak_;
  std::size_t reach_;
  /// For each frequency and one more, the sum of the ratios below it.
  std::vector<double> sums_;
};

void add_exposure(HourlyTransform& transform, std::size_t series, const Exposure& exposure) {
  for (const Exposure::Piece& piece : exposure.pieces())
    transform.add(series, piece.hour, piece.amount() / exposure.total());
}

/// What the test needs of the transforms. The real record comes first.
struct Spectra {
  Grid grid;
  std::vector<Powers> records;
  /// The real record's, with its daily pattern left in.
  std::vector<double> resultants;
};

Spectra spectra_of(std::span<const double> onsets_s, const Exposure& observed,
                   const Exposure& fitted, Interval periods, const Random& random) {
  HourlyTransform transform(observed.pieces().back().hour + 1);
  Spectra spectra{grid_for(transform.hours(), periods, observed.total())};
  const Grid& grid = spectra.grid;
  const std::size_t needed = std::max(grid.count, grid.harmonic_near(grid.count - 1) + 1);
  add_exposure(transform, 0, observed);
  add_exposure(transform, 1, fitted);
  const auto [of_observed, of_fitted] = transform.take_sums(needed);

  const std::vector<double> intervals = fitted.intervals_between(onsets_s);
  const double share = 1 / static_cast<double>(onsets_s.size());
  spectra.records.reserve(kRecords);
  for (std::size_t pair = 0; pair < kRecords; pair += 2) {
    for (std::size_t series = 0; series < 2; ++series) {
      if (pair + series == 0) {
        for (const double onset_s : onsets_s) transform.add(0, fitted.hour_of(onset_s), share);
        continue;
      }
      Random own = random.fork(pair + series);
      for (const double onset_s : fitted.shuffled_onsets(intervals, own))
        transform.add(series, static_cast<std::size_t>(onset_s / kCycleHour.seconds), share);
    }
    const std::array<PhasorSums, 2> sums = transform.take_sums(needed);
    for (const PhasorSums& each : sums)
      spectra.records.push_back(powers_beyond_day(each, of_fitted, grid));
    if (pair > 0) continue;
    spectra.resultants.resize(grid.count);
    for (std::size_t k = 0; k < grid.count; ++k)
      spectra.resultants[k] = std::abs(sums[0][k] - of_observed[k]);
  }
  return spectra;
}

/// The highest prominence of each shuffled record, in descending order.
std::vector<double> null_maxima(const Spectra& spectra, const std::vector<double>& means,
                                std::span<const std::size_t> tested) {
  std::vector<double> maxima(kRecords - 1);
  for (std::size_t i = 0; i < maxima.size(); ++i) {
    const Prominence shuffled(spectra.records[i + 1], means, spectra.grid);
    maxima[i] = shuffled.at(shuffled.highest(tested));
  }
  std::ranges::sort(maxima, std::greater());
  return maxima;
}

/// The frequency with the most power, or the cycle whose harmonic that is. All the harmonics of a
/// sharp cycle are about as strong as the cycle, and one that lies closer to the grid would win.
std::size_t strongest_of(const std::vector<std::size_t>& frequencies, const Powers& powers,
                         const Grid& grid) {
  // A peak halfway between two frequencies of the grid keeps 81 % of its power.
  constexpr double kKept = 0.75;
  const auto power = [&](std::size_t k) { return powers[k]; };
  const std::size_t top = std::ranges::max(frequencies, {}, power);
  for (std::size_t multiple = top / grid.first; multiple > 1; --multiple) {
    const auto harmonic = [&](std::size_t number) {
      const std::size_t below = number * top / multiple;
      return power(below) < power(below + 1) ? below + 1 : below;
    };
    bool fits = !grid.is_harmonic(harmonic(1));
    for (std::size_t number = 1; fits && number < multiple; ++number)
      fits = grid.is_harmonic(harmonic(number)) || power(harmonic(number)) >= kKept * power(top);
    if (fits) return harmonic(1);
  }
  return top;
}

}  // namespace

PeriodSearch search_periods(std::span<const double> onsets_s, const Exposure& observed,
                            const Exposure& fitted, Interval periods, const Random& random) {
  const Spectra spectra = spectra_of(onsets_s, observed, fitted, periods, random);
  const Grid& grid = spectra.grid;
  std::vector<std::size_t> tested;
  for (std::size_t k = grid.first; k < grid.count; ++k) {
    if (!grid.is_harmonic(k)) tested.push_back(k);
  }
  if (tested.empty()) return {};

  const std::vector<double> means = mean_powers(spectra.records, onsets_s.size());
  const std::vector<double> maxima = null_maxima(spectra, means, tested);
  const Powers& powers = spectra.records[0];
  const Prominence real(powers, means, grid);
  const std::size_t outstanding = real.highest(tested);
  // Records that differ only by rounding error are ties.
  constexpr double kTie = 1 + 1e-4;
  const double highest = real.at(outstanding);
  const auto as_high =
      std::ranges::count_if(maxima, [&](double maximum) { return kTie * maximum >= highest; });
  // With this many shuffled records as high, p would be kChanceLevel.
  const auto too_many = static_cast<std::size_t>(std::lround(kChanceLevel * kRecords)) - 1;
  const double critical = kTie * maxima[too_many - 1];

  PeriodSearch search{.p = static_cast<double>(1 + as_high) / kRecords};
  std::vector<std::size_t> passing;
  search.spectrum.reserve(grid.count - grid.first);
  for (std::size_t k = grid.count - 1; k >= grid.first; --k) {
    SpectrumPoint point{grid.period_s(k), spectra.resultants[k], std::sqrt(powers[k])};
    if (!grid.is_harmonic(k)) point.limit = std::sqrt(real.power_for(k, critical));
    if (point.limit && point.beyond_day > *point.limit) passing.push_back(k);
    search.spectrum.push_back(point);
  }
  search.strongest_s =
      grid.period_s(passing.empty() ? outstanding : strongest_of(passing, powers, grid));
  return search;
}

}  // namespace prodrome
