// Reading a table of scores with its subjects' timelines and seizures.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "pipeline/store/feature_source.hpp"
#include "prodrome/core/files.hpp"
#include "prodrome/scoring/results.hpp"

namespace prodrome {

struct CohortScores {
  Provenance provenance;
  std::vector<SubjectScores> subjects;
  /// Whether training kept the scores of its inner folds.
  bool has_inner_scores = false;
  /// Whether they are Prodrome's, and have changed since it wrote them.
  bool is_edited = false;
};

/// Prodrome's scores, or any other tool's.
CohortScores read_scores(const std::filesystem::path& path, const DataOptions& data,
                         const Config& config);

}  // namespace prodrome
