// What the commands that score take beside the scores. Training reads none of it.
#pragma once

#include <memory>

#include "pipeline/store/score_file.hpp"

namespace prodrome {

struct ContextTables;

class ScoringInputs {
 public:
  /// Reads the context tables of `data`. Throws UsageError if `data.scored` does not suit the data.
  explicit ScoringInputs(DataOptions data);

  /// Throws what `add_to` would, as far as the timelines show it before anything is trained.
  void check_before_training(const Config& config) const;
  /// Gives each subject its context, and records the tables' hashes and warnings. Throws if a table
  /// or `scoring.sop_by_subject` does not fit the cohort.
  void add_to(CohortScores& cohort, const Config& config) const;

 private:
  DataOptions data_;
  std::shared_ptr<const ContextTables> context_;
  Json hashes_ = Json::object();
};

/// Copies the hashes of the context tables from one provenance to another.
void copy_context_hashes(const Provenance& from, Provenance& to);

}  // namespace prodrome
