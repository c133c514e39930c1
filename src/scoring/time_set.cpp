#include "scoring/time_set.hpp"

#include <algorithm>

#include "prodrome/core/duration.hpp"

namespace prodrome {

bool lies_in(const std::vector<Interval>& spans, double time_s) {
  const auto span = std::ranges::lower_bound(spans, time_s - kTimeTolerance, {}, &Interval::end_s);
  return span != spans.end() && span->start_s <= time_s + kTimeTolerance;
}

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
  for (const Interval& interval : intervals_)
    lengths_s_.push_back(lengths_s_.back() + interval.length_s());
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

double TimeSet::before_s(double time_s) const {
  const auto next = std::ranges::upper_bound(intervals_, time_s, {}, &Interval::end_s);
  return lengths_s_[next - intervals_.begin()] +
         (next == intervals_.end() ? 0 : std::max(0.0, time_s - next->start_s));
}

}  // namespace prodrome
