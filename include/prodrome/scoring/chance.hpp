#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

namespace prodrome {

/// The chance that alarms raised at random, at this rate, predict at least `predicted` of
/// `seizures` in at least one of `settings_tried` tries (Schelter et al. 2006).
double chance_of_predicting(std::size_t predicted, std::size_t seizures, double alarms_per_hour,
                            double sop_hours, int settings_tried = 1);

/// The chance of at least `successes` among `trials` that each have the chance `p`.
double binomial_tail(std::size_t successes, std::size_t trials, double p);
/// The chance that at least one of `tries` independent tries gives a p-value this small.
double best_of(double p, int tries);
/// Holm's step-down correction. Undefined values stay so, and are not counted.
std::vector<std::optional<double>> holm_correction(std::span<const std::optional<double>> p_values);

struct Bounds {
  double low = 0;
  double high = 0;
};

// Exact two-sided 95 % intervals. A count may be a mean over runs.

/// Clopper and Pearson's, for a share. `trials` is above 0.
Bounds binomial_interval(double successes, double trials);
/// Garwood's, for the mean of a Poisson count.
Bounds poisson_interval(double count);

/// Student's 95 % interval for the mean of independent values. Undefined with fewer than two.
std::optional<Bounds> mean_interval(std::span<const double> values);

/// Events that may go together, such as one subject's: `count` of them, in `total` trials or hours.
struct Tally {
  double count = 0;
  double total = 0;
};

// The exact intervals, widened by as much as the groups differ beyond chance (Korn and Graubard
// 1998). Undefined with fewer than two groups that have a total.

std::optional<Bounds> robust_share_interval(std::span<const Tally> groups);
std::optional<Bounds> robust_rate_interval(std::span<const Tally> groups);

}  // namespace prodrome
