#include "pipeline/commands/predict/assignments.hpp"

#include <fmt/core.h>

#include <set>

#include "pipeline/experiment/model_use.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {
namespace fs = std::filesystem;

Assignment assign(const fs::path& file, std::vector<std::string> subjects,
                  const std::vector<std::string>& settings, bool allow_external) {
  const SavedModel model = read_model_to_run(file, allow_external);
  Json config = model.provenance.config;
  for (const auto& [name, section] : model.provenance.config.members())
    config[name] = brought_up_to_date(name, section);
  if (config.find("scoring") != nullptr)
    config["scoring"]["clip_score"] =
        config_for(model, settings).resolved().at("scoring").at("clip_score");
  return {file, std::move(subjects), config, model.fitted.artifact_limit.has_value()};
}

bool record_configs(const std::vector<Assignment>& assignments, Provenance& provenance) {
  std::set<std::string> differing;
  for (const Assignment& assignment : assignments) {
    if (&assignment == &assignments.front()) provenance.config = assignment.config;
    for (const auto& [name, section] : assignment.config.members()) {
      Json& recorded = provenance.config[name];
      if (recorded == section) continue;
      const bool only_subjects = name == "dataset" && !recorded.is_null() &&
                                 lasting_part(name, recorded) == lasting_part(name, section);
      if (only_subjects) {
        recorded["subjects"] = Json::Array();
      } else {
        differing.insert(name);
      }
    }
  }
  if (differing.empty()) return true;
  for (const std::string& name : differing) provenance.config.erase(name);
  // Features mean nothing without their windows.
  if (differing.contains("windows")) provenance.config.erase("features");
  provenance.warn(
      fmt::format("the models differ in their {}, so scores.json has each subject's own config. "
                  "`evaluate` takes "
                  "over only the sections in which they agree",
                  join(std::vector(differing.begin(), differing.end()))));
  return false;
}

}  // namespace prodrome
