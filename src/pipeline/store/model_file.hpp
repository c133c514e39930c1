#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "pipeline/store/training_time.hpp"

namespace prodrome {

/// A subject's final model, with all that is needed to score a new recording.
struct SavedModel {
  std::string subject;
  /// Its `config` is the one that it was trained with.
  Provenance provenance;
  /// Empty for a model of imported features.
  SignalShape raw;
  /// As SubjectFeatures::input_names gives them.
  std::vector<std::string> columns;
  /// The hashes of what it was trained on, and the wall-clock time at which that ends.
  std::vector<std::string> trained_on;
  std::optional<double> trained_until_clock_s;
  FittedModel fitted;
  /// With nothing left to fit.
  Choice<AlarmRule> alarms;
  /// For each subject that it was trained on. The first release did not keep it.
  std::vector<TrainingTime> training_time;
  /// The step of the rows that a model of a diary was trained on.
  std::optional<double> diary_step_s;
};

/// `provenance` is that of the features, with the sections that training used. `members` are the
/// subjects of a pool, or else the subject itself. Each state becomes a file beside `path`.
void write_model(const std::filesystem::path& path, const SubjectFeatures& features,
                 std::span<const SubjectFeatures> members, const Provenance& provenance,
                 const SavedFit& fitted, const Json& alarms);
/// Throws if the file is damaged.
SavedModel read_model(const std::filesystem::path& path);

}  // namespace prodrome
