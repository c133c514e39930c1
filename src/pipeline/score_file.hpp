// scores.csv, and scores.json beside it, which carries the timelines and the flags.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "pipeline/feature_source.hpp"
#include "prodrome/core/files.hpp"
#include "prodrome/scoring/results.hpp"
#include "prodrome/validation/cross_validation.hpp"

namespace prodrome {

class ScoreWriter {
 public:
  /// `with_artifacts` adds the column `artifact`.
  ScoreWriter(const std::filesystem::path& folder, bool with_artifacts);

  /// Writes the tested windows of each run.
  void add(const SubjectFeatures& features, const std::vector<RunScores>& runs);
  /// Writes both files, and returns scores.json.
  Json commit(const Provenance& provenance);

 private:
  std::filesystem::path folder_;
  bool with_artifacts_;
  OutputFile file_;
  Json::Array subjects_;
};

struct SubjectScores {
  Subject subject;
  ScoreTiming timing;
  std::vector<ScoredRun> runs;
};

struct CohortScores {
  Provenance provenance;
  std::vector<SubjectScores> subjects;
};

/// Prodrome's scores, or any other tool's.
CohortScores read_scores(const std::filesystem::path& path, const DataOptions& data,
                         const Config& config);

}  // namespace prodrome
