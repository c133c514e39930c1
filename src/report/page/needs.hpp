// What the outline asks of those who read a run's folder.
#pragma once

#include "report/content.hpp"

namespace prodrome {

/// What a run's parts need beyond its results.
struct PageNeeds {
  /// The parts that are lost without the run's scores, and without one subject's.
  std::string scores;
  std::string own_scores;
  bool feature_map = false;
};

PageNeeds needs_of(const RunContent& run);

}  // namespace prodrome
