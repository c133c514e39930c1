#include "pipeline/job/provenance.hpp"

#include <fmt/core.h>

#include <map>
#include <utility>

#include "pipeline/job/declared_flags.hpp"
#include "prodrome/core/log.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/core/version.hpp"
#include "prodrome/formats/document.hpp"

namespace prodrome {

Json without_paths(const Subject& subject) {
  Json json = to_json(subject);
  for (Json& recording : json["recordings"].items()) recording.erase("files");
  return json;
}

Provenance Provenance::from_document(const Json& document) {
  Provenance provenance{with_former_values(document.at("config")),
                        Flags::from_names(document.get_vector<std::string>("flags")),
                        document.get<std::string>("source"),
                        document.get<bool>("synthetic"),
                        document.at("inputs"),
                        document.get_vector<std::string>("notes"),
                        exclusions_from_json(document.at("not_evaluated")),
                        exclusions_from_json(document.at("failed"))};
  if (const Json* names = document.find("unselected"))
    provenance.unselected = names->as_vector<std::string>();
  add_declared_flags(provenance);
  return provenance;
}

Json Provenance::document(std::string_view kind) const {
  Json json = new_document(kind);
  json["flags"] = flags.names();
  json["synthetic"] = synthetic;
  json["source"] = source;
  json["notes"] = notes;
  json["not_evaluated"] = to_json(not_evaluated);
  json["failed"] = to_json(failed);
  // Only a later stage has a use for it.
  if (!unselected.empty() &&
      (kind == "manifest" || kind == "epochs" || kind == "features" || kind == "scores")) {
    json["unselected"] = unselected;
  }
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

void Provenance::take_warnings(const std::vector<Subject*>& subjects) {
  std::vector<std::string> texts;
  std::map<std::string, std::vector<std::string>> owners;
  for (Subject* subject : subjects) {
    for (const std::string& text : std::exchange(subject->warnings, {})) {
      std::vector<std::string>& names = owners[text];
      if (names.empty()) texts.push_back(text);
      if (names.empty() || names.back() != subject->name) names.push_back(subject->name);
    }
  }
  for (const std::string& text : texts) warn(fmt::format("{}: {}", join(owners[text]), text));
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
  } catch (const std::bad_alloc&) {
    fail(subject, "out of memory. Use fewer --threads, or fewer features.");
  } catch (const std::exception& error) {
    fail(subject, error.what());
  }
  return false;
}

}  // namespace prodrome
