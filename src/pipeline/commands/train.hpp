#pragma once

#include <map>

#include "pipeline/experiment/fit_cache.hpp"
#include "pipeline/job/data_identity.hpp"
#include "pipeline/store/score_file.hpp"

namespace prodrome {

struct TrainedCohort {
  /// scores.json, or the plan of a dry run.
  Json document;
  CohortScores scores;
  /// By subject, where the cache holds the subject's training.
  std::map<std::string, TrainingReceipt> receipts;
};

/// Which subjects' runs `train_cohort` keeps in memory.
enum class KeepRuns : std::uint8_t { all, without_receipt, none };

/// `train`, which also gives the scores that it writes. A caller that has identified the data
/// passes that on as `known`.
TrainedCohort train_cohort(const Config& asked, const DataOptions& data,
                           const OutputOptions& output, KeepRuns keep,
                           const DataIdentity* known = nullptr);

/// Those of the runs that have a score. The others cannot be evaluated.
std::vector<ScoredRun> scored_runs(std::vector<ScoredRun> runs);

}  // namespace prodrome
