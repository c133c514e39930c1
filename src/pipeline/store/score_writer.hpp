// Writing scores.csv, inner_scores.csv, and scores.json, which carries the timelines and the flags.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "pipeline/store/feature_source.hpp"
#include "prodrome/core/files.hpp"
#include "prodrome/validation/cross_validation.hpp"

namespace prodrome {

/// A score as `evaluate` reads it from scores.csv. The float 0.9 is below a threshold of 0.9, and
/// its text is not.
double as_written(float score);

/// One subject's share of each file.
struct ScoreRows {
  /// Its object in scores.json; null if it has no scores.
  Json entry;
  std::string tested;
  std::optional<std::string> inner;
};

/// The tested windows of each run. `with_artifacts` adds the column `artifact`.
ScoreRows score_rows(const SubjectFeatures& features, const std::vector<RunScores>& runs,
                     bool with_artifacts);
/// The windows that have a score by an inner fold, with the values that a score file would give.
std::vector<Score> inner_scores_of(const Study& study, const FoldRecord& record,
                                   std::vector<std::size_t>& rows);
void add_inner_scores(ScoreRows& rows, const Study& study, const FoldRecord& record,
                      bool with_artifacts);
void add_fitted_rule(ScoreRows& rows, int run, int fold, const Choice<AlarmRule>& rule);

class ScoreWriter {
 public:
  ScoreWriter(const std::filesystem::path& folder, bool with_artifacts);

  void add(const ScoreRows& rows);
  /// Gives the files their names, and returns scores.json.
  Json commit(const Provenance& provenance);

 private:
  std::filesystem::path folder_;
  std::string header_;
  OutputFile file_;
  std::optional<OutputFile> inner_;
  Json::Array subjects_;
};

}  // namespace prodrome
