#pragma once

#include <span>
#include <vector>

#include "report/cycles/cycles.hpp"

namespace prodrome {

/// The time in which onsets could be seen, weighted by how likely they are there without a cycle.
/// A time's position is the exposure before it, so positions have no gaps.
class Exposure {
 public:
  /// Observed time within one hour of the record.
  struct Piece {
    Interval span;
    std::size_t hour = 0;
    /// The exposure of each of its seconds.
    double weight = 1;

    [[nodiscard]] double amount() const { return weight * span.length_s(); }
  };

  /// Each observed second counts as one.
  explicit Exposure(std::span<const Interval> observed);
  /// The same time, with each hour of the day weighted by the rate of the onsets in it.
  [[nodiscard]] Exposure with_daily_pattern(std::span<const double> onsets_s) const;
  /// The same time, with each day weighted by the rate of the onsets around it. The smoothing is a
  /// triangle that reaches `period_s` to either side, so under 5 % of a shorter cycle passes.
  [[nodiscard]] Exposure with_drift(std::span<const double> onsets_s, double period_s) const;

  [[nodiscard]] const std::vector<Piece>& pieces() const { return pieces_; }
  [[nodiscard]] double total() const { return before_.back(); }
  /// An onset on the end of an observed span belongs to the hour before.
  [[nodiscard]] std::size_t hour_of(double onset_s) const;
  [[nodiscard]] double position_of(double time_s) const;

  /// From each onset's position to the next one's, and from the last around to the first.
  [[nodiscard]] std::vector<double> intervals_between(std::span<const double> onsets_s) const;
  /// Onsets with these intervals in a random order, from a random position on. Those that pass the
  /// end of the exposure continue at its start.
  [[nodiscard]] std::vector<double> shuffled_onsets(std::vector<double> intervals,
                                                    Random& random) const;

 private:
  explicit Exposure(std::vector<Piece> pieces);
  /// Weighted by the rate of the onsets in each group of hours, smoothed over `reach` groups.
  [[nodiscard]] Exposure with_rates(std::span<const double> onsets_s,
                                    std::size_t (*group_of)(std::size_t hour),
                                    std::size_t reach) const;
  [[nodiscard]] std::size_t piece_at(double time_s) const;

  std::vector<Piece> pieces_;
  /// For each piece and one more, the exposure of those before it.
  std::vector<double> before_ = {0};
};

}  // namespace prodrome
