// Finding out what --data is.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "pipeline/job/provenance.hpp"
#include "prodrome/pipeline/stages.hpp"

namespace prodrome {

/// In the order of the stages.
enum class InputKind { dataset, manifest, epochs, imported_features, diary, features, scores };

struct Input {
  InputKind kind = InputKind::dataset;
  /// The folder of a dataset or of imported features; otherwise the diary, or the stage's main
  /// file.
  std::filesystem::path path;
};

/// The most advanced output at `path` that is no later than `latest`.
Input locate_input(const std::filesystem::path& path, InputKind latest);

/// Whether `path` offers nothing to train on. Scores beside features or recordings are passed over,
/// as they may be another model's.
bool has_only_scores(const std::filesystem::path& path);

/// Throws UsageError if there are scored spans, unless the data is a diary or may be alarms.
void check_scored(const DataOptions& data, bool takes_alarms);

}  // namespace prodrome
