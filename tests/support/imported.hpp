#pragma once

#include <string>
#include <vector>

#include "support/support.hpp"

namespace prodrome::test {

/// Made-up features to import: a window every 30 s, with noise and a slow drift in four columns.
struct ImportedCohort {
  std::vector<std::string> subjects = {"a"};
  int hours = 24;
  std::vector<double> onsets_s = {9000, 20000, 33000, 41000, 52000, 60000, 74000, 83000};
  /// Added to the first column for 25 min before each onset.
  double effect = 0;
  /// The drift's step, against noise of 1.
  double drift = 0;

  void write(const TempFolder& folder, const std::string& name) const;
};

}  // namespace prodrome::test
