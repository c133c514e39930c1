// A competition's submission file and its key, read as the scores of clips.
#pragma once

#include "pipeline/store/score_file.hpp"

namespace prodrome {

struct KeyedScores {
  CohortScores cohort;
  /// The pooled AUC of each part that the key's `usage` column names, such as "public".
  Json auc_by_usage = Json::object();
};

/// Throws unless the submission scores each clip of the key once.
KeyedScores read_submission(const std::filesystem::path& path, const DataOptions& data,
                            const Config& config);

/// Whether the table scores clips by name, and has no times.
bool is_submission(const std::filesystem::path& path);

}  // namespace prodrome
