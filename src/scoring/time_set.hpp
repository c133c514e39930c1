#pragma once

#include <vector>

#include "prodrome/dataset/subject.hpp"

namespace prodrome {

/// A set of times, made of intervals.
class TimeSet {
 public:
  /// The intervals may overlap, in any order.
  explicit TimeSet(std::vector<Interval> intervals);

  [[nodiscard]] double total_s() const;
  [[nodiscard]] TimeSet without(const TimeSet& other) const;
  /// The length of the time that is in both.
  [[nodiscard]] double shared_s(const TimeSet& other) const;

 private:
  /// Ascending and apart.
  std::vector<Interval> intervals_;
};

}  // namespace prodrome
