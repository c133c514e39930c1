#include "prodrome/scoring/chance.hpp"

#include <algorithm>
#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <cmath>
#include <numeric>

namespace prodrome {
namespace {

constexpr double kTail = 0.025;
constexpr double kNormalQuantile = 1.959963984540054;

/// The square of the quantile of Student's t that leaves kTail above it.
double student_squared(double degrees) {
  return degrees * (1 / boost::math::ibeta_inv(degrees / 2, 0.5, 2 * kTail) - 1);
}

/// The groups' sum, scaled down to the size of an independent sample that says as much.
std::optional<Tally> effective_sum(std::span<const Tally> groups, bool is_share) {
  Tally sum;
  double degrees = -1;
  for (const Tally& group : groups) {
    sum = {sum.count + group.count, sum.total + group.total};
    degrees += group.total > 0 ? 1 : 0;
  }
  if (degrees < 1) return std::nullopt;
  const double mean = sum.count / sum.total;
  const double nominal = sum.count * (is_share ? 1 - mean : 1);
  if (nominal < 1e-9) return sum;
  double observed = 0;
  for (const Tally& group : groups)
    observed += std::pow(group.count - mean * group.total, 2) * (degrees + 1) / degrees;
  const double factor = std::max(
      1.0, observed / nominal * student_squared(degrees) / (kNormalQuantile * kNormalQuantile));
  return Tally{sum.count / factor, sum.total / factor};
}

}  // namespace

double chance_of_predicting(std::size_t predicted, std::size_t seizures, double alarms_per_hour,
                            double sop_hours, int settings_tried) {
  return best_of(binomial_tail(predicted, seizures, -std::expm1(-alarms_per_hour * sop_hours)),
                 settings_tried);
}

double binomial_tail(std::size_t successes, std::size_t trials, double p) {
  if (successes == 0) return 1;
  if (successes > trials) return 0;
  return boost::math::ibeta(static_cast<double>(successes),
                            static_cast<double>(trials - successes + 1), p);
}

double best_of(double p, int tries) { return tries == 1 ? p : -std::expm1(tries * std::log1p(-p)); }

std::vector<std::optional<double>> holm_correction(
    std::span<const std::optional<double>> p_values) {
  std::vector<std::pair<double, std::size_t>> rising;
  for (std::size_t i = 0; i < p_values.size(); ++i) {
    if (p_values[i]) rising.emplace_back(*p_values[i], i);
  }
  std::sort(rising.begin(), rising.end());
  std::vector<std::optional<double>> corrected(p_values.size());
  double least = 0;
  auto left = static_cast<double>(rising.size());
  for (const auto& [p, i] : rising) {
    least = std::clamp(p * left--, least, 1.0);
    corrected[i] = least;
  }
  return corrected;
}

Bounds binomial_interval(double successes, double trials) {
  const double failures = trials - successes;
  return {successes > 0 ? boost::math::ibeta_inv(successes, failures + 1, kTail) : 0,
          failures > 1e-9 ? boost::math::ibeta_inv(successes + 1, failures, 1 - kTail) : 1};
}

Bounds poisson_interval(double count) {
  return {count > 0 ? boost::math::gamma_p_inv(count, kTail) : 0,
          boost::math::gamma_p_inv(count + 1, 1 - kTail)};
}

std::optional<Bounds> mean_interval(std::span<const double> values) {
  if (values.size() < 2) return std::nullopt;
  const auto count = static_cast<double>(values.size());
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
  double squares = 0;
  for (const double value : values) squares += (value - mean) * (value - mean);
  const double margin = std::sqrt(student_squared(count - 1) * squares / (count - 1) / count);
  return Bounds{mean - margin, mean + margin};
}

std::optional<Bounds> robust_share_interval(std::span<const Tally> groups) {
  const auto sum = effective_sum(groups, true);
  if (!sum) return std::nullopt;
  return binomial_interval(sum->count, sum->total);
}

std::optional<Bounds> robust_rate_interval(std::span<const Tally> groups) {
  const auto sum = effective_sum(groups, false);
  if (!sum) return std::nullopt;
  const Bounds count = poisson_interval(sum->count);
  return Bounds{count.low / sum->total, count.high / sum->total};
}

}  // namespace prodrome
