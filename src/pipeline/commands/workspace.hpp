#pragma once

#include <set>

#include "pipeline/commands/train.hpp"
#include "pipeline/experiment/scoring_inputs.hpp"

namespace prodrome {

/// As a workspace trains it.
Config without_final_model(const Config& config);

/// Trains many configs on one input. Those that agree on a stage share its output, which stays in a
/// folder of its own.
class Workspace {
 public:
  /// It writes into the subfolder "work".
  Workspace(DataOptions data, const OutputOptions& output);

  /// `config`, with no fewer settings tried than went into the input. If that is scores, it is as
  /// `resume_scoring` completes it for a search of `grid`, and `scores` then has what that found.
  /// Otherwise it checks the context against the input, so that a bad table stops all training.
  [[nodiscard]] Config completed(const Config& config, const Json& grid = {});
  /// The identity of the input, as this config reads it, and of the context.
  [[nodiscard]] DataIdentity identity(const Config& config) const;
  /// The output of `train` for this config, or the input itself if that is scores.
  std::filesystem::path trained(const Config& config);
  /// Those of all the subjects with their context, or `only` of one without it.
  CohortScores scores(const Config& config, const std::optional<std::string>& only = {});
  /// Where the config's features are, or the epochs if its model reads a signal, and how to read
  /// them.
  DataOptions features(const Config& config);

  /// Equal for configs that give the same features, and the same scores.
  static std::string feature_key(const Config& config);
  static std::string training_key(const Config& config);

 private:
  [[nodiscard]] OutputOptions output_in(const std::string& name) const;
  TrainedCohort train(const Config& config, KeepRuns keep);
  CohortScores trained_scores(const Config& config, const std::optional<std::string>& only);
  [[nodiscard]] CohortScores given_scores(const Config& config) const;

  DataOptions data_;
  OutputOptions output_;
  bool has_only_scores_;
  ScoringInputs inputs_;
  /// The folders whose features or epochs have been made.
  std::set<std::string> done_;
  /// By folder. A subject's runs are left to the cache where it has them, since a large grid's
  /// scores would not fit into memory.
  std::map<std::string, TrainedCohort> trained_;
  /// Of the input, once `completed` has seen it.
  std::optional<Provenance> resumed_;
};

}  // namespace prodrome
