#include "pipeline/config/sections.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace prodrome {
namespace {

/// Intensities that were stored without a method had no taper.
void add_former_method(Json& feature) {
  if (feature.find("source") != nullptr) return add_former_method(feature["source"]);
  const auto type = feature.get_optional<std::string>("type");
  if ((type == "band_intensity" || type == "relative_intensity") &&
      feature.find("method") == nullptr)
    feature["method"] = "periodogram";
}

/// The first single value in which two parts of configs differ, as a clause. It is empty if they
/// differ in more than values, as when they list other features.
std::string differing_value(const std::string& path, const Json& stored, const Json& asked) {
  if (stored == asked) return {};
  if (stored.is_array() && asked.is_array() && stored.items().size() == asked.items().size()) {
    const auto [own, other] = std::ranges::mismatch(stored.items(), asked.items());
    return differing_value(fmt::format("{}.{}", path, own - stored.items().begin()), *own, *other);
  }
  if (stored.is_object() && asked.is_object()) {
    for (const auto& [key, value] : stored.members()) {
      const Json* other = asked.find(key);
      if (other != nullptr && *other != value)
        return differing_value(fmt::format("{}.{}", path, key), value, *other);
    }
  }
  if (stored.is_array() || stored.is_object() || asked.is_array() || asked.is_object()) return {};
  return fmt::format(": {} is {} there, and {} in the config", path, stored.dump(), asked.dump());
}

}  // namespace

Config with_settings(const Config& config, const std::vector<std::string>& settings) {
  return Config(apply_settings(config.stated(), settings));
}

Config with_section(const Config& config, const std::string& name, const Json& section) {
  Json json = config.stated();
  json[name] = section;
  return Config(json);
}

Config without_sections(const Config& config, const std::vector<std::string>& sections) {
  Json json = config.stated();
  for (const std::string& section : sections) json.erase(section);
  return Config(json);
}

Config only_sections(const Config& config, const std::vector<std::string>& sections) {
  const Json stated = config.stated();
  Json json = Json::object();
  for (const std::string& section : sections) {
    if (const Json* value = stated.find(section)) json[section] = *value;
  }
  return Config(json);
}

Json with_former_values(Json stored) {
  if (const Json* features = stored.find("features"); features != nullptr && features->is_array()) {
    for (Json& feature : stored["features"].items()) add_former_method(feature);
  }
  // A rule that was stored without `fit_cut` fitted only its threshold.
  if (const Json* alarms = stored.find("alarms");
      alarms != nullptr && alarms->is_object() &&
      alarms->get_optional<std::string>("type") == "firing_power" &&
      alarms->get_optional<double>("target_false_alarms_per_hour") &&
      alarms->find("fit_cut") == nullptr)
    stored["alarms"]["fit_cut"] = false;
  // Extended warnings that were stored without `count_lead_gap` counted that time.
  if (const Json* scoring = stored.find("scoring");
      scoring != nullptr && scoring->get_optional<bool>("retrigger").value_or(false) &&
      scoring->find("count_lead_gap") == nullptr)
    stored["scoring"]["count_lead_gap"] = true;
  return stored;
}

Json brought_up_to_date(const std::string& name, const Json& section) {
  // Read by itself, since the rules that span sections would hold it against the others' defaults.
  Config config;
  const Options options = options_of(config);
  for (const Option& option : options.list()) {
    if (option.key != name) continue;
    at_key(name, [&] { option.read(section); });
    return option.write();
  }
  return section;
}

Json lasting_part(const std::string& name, Json section) {
  if (name == "dataset") {
    section.erase("subjects");
    section.erase("features_are_causal");
    section.erase("seizure_table");
    section.erase("time_zone");
  }
  if (name == "artifacts") section["factor"] = !section.at("factor").is_null();
  return section;
}

Config inherit(const Config& config, const Json& earlier,
               const std::vector<std::string>& sections) {
  Json json = config.stated();
  for (const std::string& section : sections) {
    const Json* stored = earlier.find(section);
    if (stored != nullptr && json.find(section) == nullptr) json[section] = *stored;
  }
  return Config(json);
}

std::string first_difference(const Config& config, const Json& earlier,
                             const std::vector<std::string>& sections) {
  const Json resolved = config.resolved();
  const Json stated = config.stated();
  for (const std::string& section : sections) {
    const Json* given = stated.find(section);
    const Json* stored = earlier.find(section);
    if (given == nullptr || stored == nullptr) continue;
    // Choosing subjects, or doing without artifacts, asks nothing of the stored files.
    if (section == "dataset" && lasting_part(section, *given).members().empty()) continue;
    if (section == "artifacts" && !config.artifacts.factor) continue;
    if (lasting_part(section, resolved.at(section)) !=
        lasting_part(section, brought_up_to_date(section, *stored)))
      return section;
  }
  return {};
}

Config conform(const Config& config, const Json& earlier, const std::vector<std::string>& sections,
               const std::string& stored) {
  const std::string section = first_difference(config, earlier, sections);
  if (section.empty()) return inherit(config, earlier, sections);
  const std::string detail = differing_value(
      section, lasting_part(section, brought_up_to_date(section, earlier.at(section))),
      lasting_part(section, config.resolved().at(section)));
  throw UsageError(
      stored,
      fmt::format("it was made with another `{}` section than the config's{}", section, detail),
      "Give --data the dataset to compute it again. To use it as it is, give the stored values "
      "with --set, or leave that section out of the config.");
}

}  // namespace prodrome
