#include "pipeline/store/imported/scalings.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace prodrome::imported {
namespace {

constexpr double kFinestStep = 1e-6;
/// A piece that chance would give more often than this does not count as marked.
constexpr double kMostChance = 0.01;

/// Beside rounding, this allows for sums in single precision, and for a small constant in a
/// divisor.
double tolerance(double step) { return std::max(1.5 * step, 1e-4); }

/// The chance that a centre and a spread of n values are both within `error` of 0 and 1. For noise
/// they vary by n^(-1/2). Values that were scaled by their last w rows come closer, to about
/// sqrt(1 / (n w) + w / n^2), which is least at w = sqrt(n). So n^(-3/4) is safe for any w.
double chance_of_error(double error, double n) { return 2 * error * error * n * std::sqrt(n); }

double capped(double chance) { return chance <= kMostChance ? chance : 1; }

double chance_of_sums(const Sums& sums, double step) {
  if (std::abs(sums.total) > tolerance(step) * sums.count) return 1;
  const auto error_with = [&](double divisor) {
    return std::abs(std::sqrt(sums.squares / divisor) - 1);
  };
  const double error = std::max(std::abs(sums.total) / sums.count,
                                std::min(error_with(sums.count), error_with(sums.count - 1)));
  if (error > tolerance(step)) return 1;
  // Sums of rounded values can be exact by luck.
  return chance_of_error(std::max(error, step / 2 / std::sqrt(sums.count)), sums.count);
}

/// A sine of the clock, a sawtooth or a column of -1 and 1 is centred by its nature.
bool is_symmetric(const Piece& piece, double step) {
  return std::abs(piece.lowest + piece.highest) < step / 2 + kFinestStep;
}

std::vector<float> sorted_values(const Piece& piece) {
  std::vector<float> sorted(piece.values.begin(), piece.values.end());
  std::ranges::sort(sorted);
  return sorted;
}

double z_score_chance(const Piece& piece, double step) {
  return is_symmetric(piece, step) ? 1 : capped(chance_of_sums(piece.sums, step));
}

double robust_chance(const Piece& piece, double step) {
  if (2 * std::max(piece.negatives, piece.positives) > piece.values.size() ||
      is_symmetric(piece, step))
    return 1;
  const std::vector<float> sorted = sorted_values(piece);
  const auto quantile = [&](double share) {
    const double place = share * static_cast<double>(sorted.size() - 1);
    const auto below = static_cast<std::size_t>(place);
    return std::lerp(double{sorted[below]}, double{sorted[below + 1]}, place - std::floor(place));
  };
  const double error =
      std::max(std::abs(quantile(0.5)), std::abs(quantile(0.75) - quantile(0.25) - 1));
  if (error > tolerance(step)) return 1;
  // The quantiles of counts, however they were scaled, often fall on round numbers.
  double least_gap = 1;
  for (std::size_t i = 1; i < sorted.size(); ++i) {
    if (sorted[i] > sorted[i - 1])
      least_gap = std::min<double>(least_gap, sorted[i] - sorted[i - 1]);
  }
  return capped(
      chance_of_error(std::max(error, least_gap / 2), static_cast<double>(sorted.size())));
}

double min_max_chance(const Piece& piece, double step) {
  const auto is = [](double value, double mark) { return std::abs(value - mark) < kFinestStep; };
  if (!is(piece.highest, 1) || !(is(piece.lowest, 0) || is(piece.lowest, -1))) return 1;
  const std::vector<float> sorted = sorted_values(piece);
  const double first_gap = sorted[1] - piece.lowest;
  const double last_gap = piece.highest - sorted[sorted.size() - 2];
  if (is(first_gap, 0) || is(last_gap, 0)) return 1;
  // A ladder such as hour / 23 has the same step at both ends.
  if (std::abs(first_gap - last_gap) < step / 2 + kFinestStep) return 1;
  // Clipped or causally scaled values reach each limit exactly once with a chance of about 1 / e at
  // most.
  return 0.15;
}

}  // namespace

Piece::Piece(std::span<const float> all) : values(all), lowest(all.front()), highest(all.front()) {
  for (const float value : all) {
    sums.add(value);
    lowest = std::min(lowest, value);
    highest = std::max(highest, value);
    negatives += static_cast<std::size_t>(value < -kFinestStep);
    positives += static_cast<std::size_t>(value > kFinestStep);
  }
}

std::span<const Scaling> scalings() {
  static constexpr std::array<Scaling, 3> kScalings = {{
      {"a mean of 0 and a deviation of 1", z_score_chance, 0.25},
      {"a median of 0 and an interquartile range of 1", robust_chance, 0.25},
      {"a minimum of 0 or -1 and a maximum of 1", min_max_chance, 0.5},
  }};
  return kScalings;
}

double rounding_step(std::span<const float> values) {
  // Under a format of significant digits, the larger values have the coarser step.
  const double least =
      std::ranges::any_of(values, [](float v) { return std::abs(v) > 1; }) ? 1 : 0.1;
  double scale = 1;
  for (const double value : values) {
    const double size = std::abs(value);
    if (size < least || size >= 10) continue;
    while (std::abs(size - std::round(size * scale) / scale) > 1.2e-7 * size) {
      scale *= 10;
      if (scale * kFinestStep > 0.5) return kFinestStep;
    }
  }
  return 1 / scale;
}

std::vector<double> search_z_scores(std::span<const float> values, double step) {
  std::vector<double> chances;
  Sums sums;
  std::size_t first = 0;
  for (std::size_t end = 1; end <= values.size(); ++end) {
    sums.add(values[end - 1]);
    if (end - first < kFewestValues) continue;
    const double chance = chance_of_sums(sums, step) * sums.count;
    if (chance > kMostChance) continue;
    chances.push_back(is_symmetric(Piece(values.subspan(first, end - first)), step) ? 1 : chance);
    sums = {};
    first = end;
  }
  if (first < values.size()) chances.push_back(1);
  return chances;
}

}  // namespace prodrome::imported
