#pragma once

#include <span>
#include <vector>

#include "prodrome/dataset/subject.hpp"

namespace prodrome {

/// A set of times, made of intervals.
class TimeSet {
 public:
  /// The intervals may overlap, in any order.
  explicit TimeSet(std::vector<Interval> intervals = {});

  [[nodiscard]] double total_s() const;
  [[nodiscard]] TimeSet without(const TimeSet& other) const;
  /// The length of the time that is in both.
  [[nodiscard]] double shared_s(const TimeSet& other) const;

  /// An interval holds its end and not its start.
  [[nodiscard]] bool contains(double time_s) const;
  /// For each of the ascending times, how much of the set lies before it.
  [[nodiscard]] std::vector<double> elapsed_at(std::span<const double> times_s) const;

 private:
  /// Ascending and apart.
  std::vector<Interval> intervals_;
};

}  // namespace prodrome
