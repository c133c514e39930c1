#include "pipeline/experiment/model_use.hpp"

#include <algorithm>

#include "prodrome/core/files.hpp"

namespace prodrome {
namespace fs = std::filesystem;

std::vector<fs::path> model_files(const fs::path& model) {
  if (!fs::is_directory(model)) return {model};
  std::vector<fs::path> files =
      list_folder(fs::is_directory(model / "models") ? model / "models" : model);
  std::erase_if(files, [](const fs::path& file) { return file.extension() != ".json"; });
  if (files.empty()) throw Error(model.string(), "it holds no model", "Give the output of train.");
  return files;
}

Config config_for(const SavedModel& model, const std::vector<std::string>& settings) {
  for (const std::string& setting : settings) {
    if (!setting.starts_with("dataset.") || setting.starts_with("dataset.channels")) {
      throw UsageError("--set " + setting, "a trained model's settings are fixed",
                       "Only dataset.rate_hz, missing_channels and exclude can be set.");
    }
  }
  Json json = model.provenance.config;
  json["dataset"]["subjects"] = Json::Array();
  json["dataset"]["channels"] = model.raw.channels;
  return Config(apply_settings(json, settings));
}

Flags flags_of(const SavedModel& model, const Subject& subject,
               const std::vector<std::string>& hashes) {
  Flags flags = model.provenance.flags;
  if (std::find_first_of(hashes.begin(), hashes.end(), model.trained_on.begin(),
                         model.trained_on.end()) != hashes.end()) {
    flags.add(Flag::scored_training_data);
  }
  const auto& recordings = subject.recordings;
  if (model.subject == subject.name && model.trained_until_clock_s && !recordings.empty() &&
      recordings.front().clock_s &&
      *recordings.front().clock_s < *model.trained_until_clock_s - 1) {
    flags.add(Flag::trains_on_future);
  }
  return flags;
}

}  // namespace prodrome
