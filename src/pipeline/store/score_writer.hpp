// Writing the tables of scores, and scores.json, which carries the timelines and the flags.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "pipeline/job/provenance.hpp"
#include "prodrome/core/files.hpp"
#include "prodrome/core/hash.hpp"
#include "prodrome/scoring/results.hpp"

namespace prodrome {

inline constexpr const char* kWithoutFeatures = "scores_without_features.csv";

class ScoreWriter {
 public:
  /// `with_artifacts` adds the column `artifact`.
  ScoreWriter(const std::filesystem::path& folder, bool with_artifacts);

  /// `own_config` is for a subject whose model has another config than the others'.
  void add(const SubjectScores& scores, const Json& own_config = {});
  void add_inner_scores(const SubjectScores& scores);
  /// Gives the files their names, and returns scores.json, which also gets the members of `more`.
  Json commit(const Provenance& provenance, const Json& more = Json::object());

 private:
  class ScoreTable {
   public:
    ScoreTable(const std::filesystem::path& path, bool with_artifacts);
    void add(const std::string& subject, int run, std::span<const Score> scores);
    /// Returns the file's hash.
    std::string commit();

   private:
    void flush();

    OutputFile file_;
    Hasher hasher_;
    bool with_artifacts_;
    std::string unwritten_;
  };

  std::filesystem::path folder_;
  bool with_artifacts_;
  ScoreTable tested_;
  std::optional<ScoreTable> inner_;
  std::optional<ScoreTable> without_features_;
  Json::Array subjects_;
};

}  // namespace prodrome
