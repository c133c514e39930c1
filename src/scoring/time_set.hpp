#pragma once

#include <vector>

#include "prodrome/dataset/subject.hpp"

namespace prodrome {

/// Whether the time lies in one of the `spans`, which ascend and are apart, or on its edge.
bool lies_in(const std::vector<Interval>& spans, double time_s);

/// A set of times, made of intervals.
class TimeSet {
 public:
  /// The intervals may overlap, in any order.
  explicit TimeSet(std::vector<Interval> intervals = {});

  [[nodiscard]] double total_s() const { return lengths_s_.back(); }
  [[nodiscard]] TimeSet without(const TimeSet& other) const;
  /// The length of the time that is in both.
  [[nodiscard]] double shared_s(const TimeSet& other) const;

  /// How much of the set lies before that time.
  [[nodiscard]] double before_s(double time_s) const;
  [[nodiscard]] const std::vector<Interval>& intervals() const { return intervals_; }

 private:
  /// Ascending and apart.
  std::vector<Interval> intervals_;
  /// For each interval and one more, the length of those before it.
  std::vector<double> lengths_s_ = {0};
};

}  // namespace prodrome
