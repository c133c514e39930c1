#pragma once

#include <optional>
#include <string>
#include <vector>

#include "prodrome/core/duration.hpp"

namespace prodrome {

/// How the processes of an outside program are run.
struct Launch {
  /// What messages and the log call the program, such as "model".
  std::string role;
  std::vector<std::string> command;
  std::optional<int> processes;
  std::optional<int> threads = 1;
  std::optional<Duration> timeout = hours(12);
};

}  // namespace prodrome
