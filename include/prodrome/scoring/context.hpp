// What else was going on in a subject, such as sleep or a drug level. The tests against chance
// allow for it, and no model ever reads it.
#pragma once

#include <string>
#include <vector>

namespace prodrome {

/// A value that holds from `start_s` up to, but not including, `end_s`.
struct ContextSpan {
  double start_s = 0;
  double end_s = 0;
  /// A number, or a position in the column's `states`.
  double value = 0;
};

/// One column of a context table, for one subject.
struct ContextColumn {
  std::string name;
  /// The names of the values, spelt alike for all subjects. It is empty for a column of numbers.
  std::vector<std::string> states;
  /// In time order, and not overlapping. The time between them has no value.
  std::vector<ContextSpan> spans;
};

}  // namespace prodrome
