#pragma once

#include <initializer_list>
#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace prodrome {

/// A reason to doubt that a result would hold in real use.
enum class Flag {
  shuffled_windows,
  trains_on_future,
  tuned_on_test,
  selected_on_test,
  looks_ahead,
  subsampled_test,
  test_input_uses_labels,
  assumed_order,
  unknown_provenance,
  scored_training_data,
  may_be_detection,
  chosen_subjects,
};

/// A set of flags that can only grow, so that no stage can wash one out.
class Flags {
 public:
  Flags() = default;
  Flags(std::initializer_list<Flag> flags) : flags_(flags) {}
  static Flags from_names(const std::vector<std::string>& names);

  void add(Flag flag) { flags_.insert(flag); }
  void add(const Flags& other) { flags_.insert(other.begin(), other.end()); }
  [[nodiscard]] bool has(Flag flag) const { return flags_.contains(flag); }
  [[nodiscard]] bool empty() const { return flags_.empty(); }
  [[nodiscard]] std::vector<std::string> names() const;
  [[nodiscard]] std::set<Flag>::const_iterator begin() const { return flags_.begin(); }
  [[nodiscard]] std::set<Flag>::const_iterator end() const { return flags_.end(); }

 private:
  std::set<Flag> flags_;
};

std::string_view flag_name(Flag flag);
/// What the flag means for the result, as a clause.
std::string_view flag_meaning(Flag flag);

}  // namespace prodrome
