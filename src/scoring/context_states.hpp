#pragma once

#include "prodrome/scoring/context.hpp"
#include "scoring/time_set.hpp"

namespace prodrome {

/// A context column, divided into a few states. Numbers are states of their own if there are few of
/// them, and otherwise go by their fifth of the scored time. Time without a value is the last
/// state.
class ContextStates {
 public:
  ContextStates(const ContextColumn& column, const TimeSet& scored);
  /// The thirds of the time from the first score to the last.
  static ContextStates thirds_of(const TimeSet& scored);

  [[nodiscard]] const std::string& column() const { return column_.name; }
  [[nodiscard]] const std::vector<std::string>& names() const { return column_.states; }
  /// Whether the column's name, or its states, say that it is about sleep.
  [[nodiscard]] bool is_sleep() const;
  /// Whether its values, from the first to the last, reach over enough of the time to rule it out.
  [[nodiscard]] bool speaks_of(const TimeSet& scored) const;

  [[nodiscard]] std::size_t at(double time_s) const;
  /// The state a minute before an onset, since a seizure can itself change the state.
  [[nodiscard]] std::size_t before_onset(double onset_s) const;
  /// For a column that goes by fifths, the share of the scored time with lower values than that
  /// before an onset. Otherwise it is a half.
  [[nodiscard]] double rank_before_onset(double onset_s) const;
  /// How much of `time` lies in each state.
  [[nodiscard]] std::vector<double> seconds_in(const TimeSet& time) const;

 private:
  void divide_numbers(const TimeSet& scored);
  /// A table that ends with the scores says nothing of the SPH before an onset. Its last value then
  /// holds until the scores or the table resume.
  void hold_values_past(const TimeSet& scored);
  [[nodiscard]] const ContextSpan* span_at(double time_s) const;

  /// Its values are positions in its states.
  ContextColumn column_;
  /// For each span, if the column goes by fifths.
  std::vector<double> ranks_;
};

}  // namespace prodrome
