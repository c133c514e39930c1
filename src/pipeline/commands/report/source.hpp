// Reading a run's folder for its report. What is missing, damaged or not what results.json was made
// from is left out, with a sentence in `absent`.
#pragma once

#include <filesystem>
#include <functional>
#include <vector>

#include "pipeline/commands/evaluate.hpp"
#include "report/content.hpp"

namespace prodrome {

struct RunPlaces {
  /// The one with results.json.
  std::filesystem::path folder;
  /// Further files and folders in which scores, seizures or features may lie.
  std::vector<std::filesystem::path> elsewhere;
  /// The folders of all the report's runs, which often share their features.
  std::vector<std::filesystem::path> all_runs;
};

/// Adds the traces and prediction times. Returns the file of the scores, or an empty path.
/// Unless the scores are `known`, they are found by their hash and read.
std::filesystem::path add_scores(RunContent& run, const RunPlaces& places, Evaluation* known);
/// Adds the importances from beside `scores`, and then the feature maps. It needs the traces.
void add_features(RunContent& run, const RunPlaces& places, const std::filesystem::path& scores);
/// Describes the cycles of a forecast's subjects. It needs the traces.
void add_cycles(RunContent& run);
void add_audit(RunContent& run, const RunPlaces& places);

/// Runs `work`, and notes an error from it as the reason why `what` is absent.
void try_to_add(RunContent& run, const std::string& what, const std::function<void()>& work);
/// Notes each of `reasons` once, with its subjects. There is one for each subject: empty, or the
/// end of a sentence.
void note_absent(RunContent& run, const std::string& what, const std::vector<std::string>& reasons);

}  // namespace prodrome
