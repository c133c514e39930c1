#include "pipeline/job/provenance.hpp"

#include <fmt/core.h>

#include "prodrome/core/log.hpp"
#include "prodrome/core/version.hpp"
#include "prodrome/formats/document.hpp"

namespace prodrome {

Json lasting_part(const std::string& name, Json section) {
  if (name == "dataset") section.erase("subjects");
  if (name == "artifacts") section["factor"] = !section.at("factor").is_null();
  return section;
}

Json without_paths(const Subject& subject) {
  Json json = to_json(subject);
  for (Json& recording : json["recordings"].items()) recording.erase("files");
  return json;
}

Provenance Provenance::from_document(const Json& document) {
  return {document.at("config"),
          Flags::from_names(document.get_vector<std::string>("flags")),
          document.get<std::string>("source"),
          document.get<bool>("synthetic"),
          document.at("inputs"),
          document.get_vector<std::string>("notes"),
          exclusions_from_json(document.at("not_evaluated")),
          exclusions_from_json(document.at("failed"))};
}

Json Provenance::document(std::string_view kind) const {
  Json json = new_document(kind);
  json["flags"] = flags.names();
  json["synthetic"] = synthetic;
  json["source"] = source;
  json["notes"] = notes;
  json["not_evaluated"] = to_json(not_evaluated);
  json["failed"] = to_json(failed);
  json["seed"] = config.get_optional<std::int64_t>("seed");
  json["instruction_set"] = instruction_set();
  json["config"] = config;
  json["inputs"] = inputs;
  return json;
}

void Provenance::record(const Config& used, const std::vector<std::string>& sections) {
  const Json resolved = used.resolved();
  config["seed"] = used.seed;
  for (const std::string& section : sections) config[section] = resolved.at(section);
}

void Provenance::warn(const std::string& note) {
  notes.push_back(note);
  log_warning(note);
}

void Provenance::fail(const std::string& subject, const std::string& error) {
  failed.push_back({subject, error});
  log_error(fmt::format("{}: {}", subject, error));
}

bool Provenance::attempt(const std::string& subject, const std::function<void()>& work) {
  try {
    work();
    return true;
  } catch (UsageError& error) {
    error.add_place(subject);
    throw;
  } catch (const Error& error) {
    fail(subject, error.what());
    return false;
  }
}

Config inherit(const Config& config, const Json& earlier,
               const std::vector<std::string>& sections) {
  Json json = config.given;
  for (const std::string& section : sections) {
    const Json* stored = earlier.find(section);
    if (stored != nullptr && json.find(section) == nullptr) json[section] = *stored;
  }
  return Config(json);
}

std::string first_difference(const Config& config, const Json& earlier,
                             const std::vector<std::string>& sections) {
  const Json resolved = config.resolved();
  for (const std::string& section : sections) {
    const Json* given = config.given.find(section);
    const Json* stored = earlier.find(section);
    if (given == nullptr || stored == nullptr) continue;
    // Choosing subjects, or doing without artifacts, asks nothing of the stored files.
    if (section == "dataset" && lasting_part(section, *given).members().empty()) continue;
    if (section == "artifacts" && !config.artifacts.factor) continue;
    if (lasting_part(section, resolved.at(section)) != lasting_part(section, *stored))
      return section;
  }
  return {};
}

Config conform(const Config& config, const Json& earlier, const std::vector<std::string>& sections,
               const std::string& stored) {
  const std::string section = first_difference(config, earlier, sections);
  if (section.empty()) return inherit(config, earlier, sections);
  throw UsageError(
      stored, fmt::format("it was made with another `{}` section than the config's", section),
      "Give --data the dataset to compute it again, or leave that section out of the config.");
}

}  // namespace prodrome
