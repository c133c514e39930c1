#include "pipeline/experiment/model_use.hpp"

#include <algorithm>

#include "core/process/outside_program.hpp"
#include "pipeline/job/declared_flags.hpp"
#include "prodrome/core/files.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

/// Data that `needs_its_past`, as a diary does, gets no warning for repeating the training time.
void flag_scores(const SavedModel& model, const Subject& subject,
                 const std::vector<std::string>& hashes, std::span<const Interval> scored,
                 Provenance& provenance, bool needs_its_past = false) {
  Flags& flags = provenance.flags;
  flags.add(model.provenance.flags);
  flag_if_tuned_on(subject, model.provenance.config, provenance);
  const bool has_hash = std::ranges::find_first_of(hashes, model.trained_on) != hashes.end();
  if (has_hash) flags.add(Flag::scored_training_data);
  for (const TrainingTime& trained : model.training_time) {
    const Flags found = compare_times(trained, subject, scored);
    flags.add(found);
    if (found.has(Flag::scored_training_data) && !has_hash && !needs_its_past) {
      provenance.warn(subject.name +
                      ": the model was trained on some of this time. If the data is new, let its "
                      "times and file names follow on from those of the training data");
    }
  }

  // A model of the first release knows only when its training ended.
  const auto& recordings = subject.recordings;
  if (model.subject == subject.name && model.trained_until_clock_s && !recordings.empty() &&
      recordings.front().clock_s &&
      *recordings.front().clock_s < *model.trained_until_clock_s - 1) {
    flags.add(Flag::trains_on_future);
  }
}

}  // namespace

std::vector<fs::path> model_files(const fs::path& model) {
  if (!fs::is_directory(model)) return {model};
  std::vector<fs::path> files =
      list_folder(fs::is_directory(model / "models") ? model / "models" : model);
  std::erase_if(files, [](const fs::path& file) { return file.extension() != ".json"; });
  if (files.empty()) throw Error(model.string(), "it holds no model", "Give the output of train.");
  return files;
}

SavedModel read_model_to_run(const fs::path& file, bool allow_external) {
  SavedModel model = read_model(file);
  // Scoring runs the fitted model alone. The stored config is never fitted again, so a command that
  // stands there, such as a ranker's, is only data.
  const OutsidePrograms programs = model.fitted.model->programs();
  if (programs.empty() || allow_external) return model;
  throw UsageError(
      file.string(),
      "the model would start the command " + Json(programs.front()->launch.command).dump(),
      "Like the state that it loads, that can do anything that you can. If you trust "
      "whoever made this file, add --allow-external.");
}

Config config_for(const SavedModel& model, const std::vector<std::string>& settings) {
  for (const std::string& setting : settings) {
    if (setting.starts_with("scoring.clip_score=")) continue;
    if (!setting.starts_with("dataset.") || setting.starts_with("dataset.channels")) {
      throw UsageError(
          "--set " + setting, "a trained model's settings are fixed",
          "Only dataset.rate_hz, missing_channels, exclude and features_are_causal can be set, and "
          "scoring.clip_score.");
    }
  }
  Json json = model.provenance.config;
  json["dataset"]["subjects"] = Json::Array();
  json["dataset"]["channels"] = model.raw.channels;
  return Config(apply_settings(json, settings));
}

void flag_model_use(const SavedModel& model, const Subject& subject,
                    const std::vector<std::string>& hashes, Provenance& provenance) {
  std::vector<Interval> scored;
  for (const Recording& recording : subject.recordings)
    scored.insert(scored.end(), recording.stretches.begin(), recording.stretches.end());
  flag_scores(model, subject, hashes, scored, provenance);
}

void flag_model_use(const SavedModel& model, const SubjectFeatures& features, const Matrix& values,
                    Provenance& provenance) {
  // By their ends, so that the first windows after the training time may still reach into it.
  std::vector<Interval> scored = features.windows;
  for (Interval& window : scored) window.start_s = window.end_s;
  flag_scores(model, features.subject, features.hashes, scored, provenance, features.is_diary());
  if (holds_training_rows(model.training_time, features, values))
    provenance.flags.add(Flag::scored_training_data);
}

}  // namespace prodrome
