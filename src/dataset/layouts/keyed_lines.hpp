#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace prodrome {

/// A line of the form "Seizure 2 Start Time: 1467 seconds".
struct KeyedLine {
  std::size_t number = 0;
  /// The key's words, in lower case and with single spaces, without numbers: "seizure start time".
  std::string key;
  /// The number in the key, or 0.
  int index = 0;
  std::string_view value;
};

/// Calls `read` for each line of `text` that has a colon, and names the line in any Error.
void for_each_keyed_line(std::string_view text, const std::function<void(const KeyedLine&)>& read);

/// A listed file's name without ".edf".
std::string without_edf(std::string_view file);

}  // namespace prodrome
