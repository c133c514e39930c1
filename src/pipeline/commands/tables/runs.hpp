#pragma once

#include "pipeline/commands/tables/recipe.hpp"

namespace prodrome {

/// Runs a recipe's experiments, each once.
class Runs {
 public:
  Runs(DataOptions data, OutputOptions output)
      : data_(std::move(data)), output_(std::move(output)) {}

  /// Every setting that the experiment tries.
  const Search& search(const Experiment& experiment);
  /// Its results document. Each subject has its last fold's report under `fold`, and if the
  /// experiment is timed, its `timing`.
  const Json& results(const Experiment& experiment);
  /// The config that gave `subject`, an object of those results.
  Config config_of(const Experiment& experiment, const Json& subject);
  /// The columns that the config's model reads. Throws if the subject has none.
  SubjectFeatures features(const Config& config, const std::vector<std::string>& narrowed,
                           const std::string& subject);
  SubjectScores scores(const Config& config, const std::vector<std::string>& narrowed,
                       const std::string& subject);

 private:
  Workspace& workspace(const std::vector<std::string>& subjects);
  void add_timings(const Experiment& experiment, Json& results);

  DataOptions data_;
  OutputOptions output_;
  std::map<std::vector<std::string>, Workspace> workspaces_;
  std::map<std::string, Search> searches_;
  std::map<std::string, Json> results_;
};

}  // namespace prodrome
