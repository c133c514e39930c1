#include "scoring/time_set.hpp"

#include <algorithm>

#include "prodrome/core/duration.hpp"

namespace prodrome {

TimeSet::TimeSet(std::vector<Interval> intervals) {
  std::sort(intervals.begin(), intervals.end(),
            [](const Interval& a, const Interval& b) { return a.start_s < b.start_s; });
  for (const Interval& interval : intervals) {
    if (interval.length_s() <= 0) continue;
    if (!intervals_.empty() && interval.start_s <= intervals_.back().end_s + kTimeTolerance) {
      intervals_.back().end_s = std::max(intervals_.back().end_s, interval.end_s);
    } else {
      intervals_.push_back(interval);
    }
  }
}

double TimeSet::total_s() const {
  double total = 0;
  for (const Interval& interval : intervals_) total += interval.length_s();
  return total;
}

TimeSet TimeSet::without(const TimeSet& other) const {
  std::vector<Interval> left;
  auto first = other.intervals_.begin();
  for (Interval rest : intervals_) {
    while (first != other.intervals_.end() && first->end_s <= rest.start_s) ++first;
    for (auto hole = first; hole != other.intervals_.end() && hole->start_s < rest.end_s; ++hole) {
      left.push_back({rest.start_s, hole->start_s});
      rest.start_s = hole->end_s;
    }
    left.push_back(rest);
  }
  return TimeSet(std::move(left));
}

double TimeSet::shared_s(const TimeSet& other) const { return without(without(other)).total_s(); }

bool TimeSet::contains(double time_s) const {
  const auto found = std::partition_point(intervals_.begin(), intervals_.end(),
                                          [&](const Interval& i) { return i.end_s < time_s; });
  return found != intervals_.end() && found->start_s < time_s;
}

std::vector<double> TimeSet::elapsed_at(std::span<const double> times_s) const {
  std::vector<double> elapsed_s;
  double before_s = 0;
  auto next = intervals_.begin();
  for (const double time_s : times_s) {
    for (; next != intervals_.end() && next->end_s <= time_s; ++next) before_s += next->length_s();
    elapsed_s.push_back(before_s +
                        (next == intervals_.end() ? 0 : std::max(0.0, time_s - next->start_s)));
  }
  return elapsed_s;
}

}  // namespace prodrome
