#include "prodrome/pipeline/reference.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>

#include "prodrome/core/text.hpp"
#include "prodrome/dataset/simulation.hpp"
#include "prodrome/pipeline/config.hpp"

namespace prodrome {
namespace {

Json entry(const std::string& name, const std::string& summary, const Json& schema) {
  const Json* options = schema.find("properties");
  return Json::object({{"name", name},
                       {"summary", summary},
                       {"options", options != nullptr ? *options : Json::object()}});
}

template <class Kind>
Json catalog_entries() {
  return Json::array_of(Kind::catalog(), [](const CatalogEntry<Kind>& item) {
    const std::unique_ptr<Kind> component = item.make();
    return entry(item.type, item.summary, options_of(*component).schema());
  });
}

Json config_entries() {
  Config defaults;
  const Options options = options_of(defaults);
  Json entries = Json::array_of(options.list(), [](const Option& option) {
    const Json value = option.write();
    std::string summary = option.help;
    if (option.schema.find("properties") == nullptr) {
      const Json& first =
          value.is_array() && !value.items().empty() ? value.items().front() : value;
      const Json* type = first.find("type");
      summary +=
          fmt::format(" Default: `{}`.", type != nullptr ? type->as<std::string>() : value.dump());
    }
    return entry(option.key, summary, option.schema);
  });
  entries.items().push_back(entry("dataset.seizure_table", "How a seizure table is read.",
                                  options_of(defaults.dataset.seizure_table).schema()));
  return entries;
}

Json simulation_entries() {
  SimulationOptions defaults;
  return Json::Array{
      entry("simulate", "The keys of `prodrome simulate --set`.", options_of(defaults).schema())};
}

/// A preset's summary is the comment that it starts with, up to the first empty line.
Json preset_entries() {
  return Json::array_of(presets(), [](const Preset& preset) {
    std::vector<std::string> lines;
    for (const std::string_view line : split(preset.text, '\n')) {
      if (!line.starts_with("// ")) break;
      lines.emplace_back(line.substr(3));
    }
    return entry(preset.name, join(lines, " "), {});
  });
}

struct Topic {
  std::string name;
  std::string title;
  std::function<Json()> entries;
};

const std::vector<Topic>& all_topics() {
  static const std::vector<Topic> all = {
      {"presets", "Presets", preset_entries},
      {"config", "Config sections", config_entries},
      {"steps", "Signal steps (`signals`)", catalog_entries<Step>},
      {"features", "Features (`features`)", catalog_entries<Feature>},
      {"protocols", "Protocols (`validation`)", catalog_entries<Protocol>},
      {"models", "Models (`model`)", catalog_entries<Model>},
      {"selectors", "Column selection (`selection`)", catalog_entries<Selector>},
      {"calibrations", "Calibration (`calibration`)", catalog_entries<Calibration>},
      {"alarms", "Alarm rules (`alarms`)", catalog_entries<AlarmRule>},
      {"simulation", "Simulation", simulation_entries},
  };
  return all;
}

std::string default_of(const Json& option) {
  const Json* value = option.find("default");
  if (value == nullptr) return "required";
  if (option.find("properties") != nullptr && value->is_object() && value->find("type") == nullptr)
    return "see its section";
  return value->find("type") != nullptr ? value->at("type").dump() : value->dump();
}

std::string meaning_of(const Json& option) {
  std::string text = option.get<std::string>("description");
  if (option.find("enum") != nullptr)
    text += " One of " + join(option.get_vector<std::string>("enum")) + ".";
  return text;
}

/// Broken at spaces into lines of at most 100 characters.
std::string wrapped(const std::string& text, std::size_t indent) {
  std::string lines;
  std::string line;
  for (const std::string_view word : split(text, ' ')) {
    if (!line.empty() && indent + line.size() + word.size() >= 100) {
      lines += std::string(indent, ' ') + std::exchange(line, {}) + '\n';
    }
    line.append(line.empty() ? "" : " ").append(word);
  }
  return lines + std::string(indent, ' ') + line + '\n';
}

std::string in_table(const std::string& text) {
  std::string escaped;
  for (const char c : text) escaped += c == '|' ? std::string("\\|") : std::string(1, c);
  return escaped;
}

/// The options that every entry has alike, which the page gives once.
Json common_options(const Json::Array& entries) {
  Json common = Json::object();
  if (entries.size() < 2) return common;
  for (const Json::Member& option : entries.front().at("options").members()) {
    if (std::all_of(entries.begin(), entries.end(), [&](const Json& other) {
          const Json* twin = other.at("options").find(option.first);
          return twin != nullptr && *twin == option.second;
        })) {
      common[option.first] = option.second;
    }
  }
  return common;
}

std::string option_table(const Json& options, const Json& except) {
  std::string rows;
  for (const auto& [key, option] : options.members()) {
    if (except.find(key) != nullptr) continue;
    rows += fmt::format("| `{}` | `{}` | {} |\n", key, default_of(option),
                        in_table(meaning_of(option)));
  }
  return rows.empty() ? "" : "\n| key | default | meaning |\n|---|---|---|\n" + rows;
}

}  // namespace

std::vector<std::string> topics() {
  std::vector<std::string> names;
  for (const Topic& topic : all_topics()) names.push_back(topic.name);
  return names;
}

Json list_topic(const std::string& topic) {
  for (const Topic& known : all_topics()) {
    if (known.name == topic) return known.entries();
  }
  throw UsageError(fmt::format("there is no list of {}", quote(topic)), suggest(topic, topics()));
}

std::string listing_text(const Json& listing) {
  std::string text;
  for (const Json& item : listing.items()) {
    text += (text.empty() ? "" : "\n") + item.get<std::string>("name") + "\n" +
            wrapped(item.get<std::string>("summary"), 2);
    for (const auto& [key, option] : item.at("options").members()) {
      text +=
          fmt::format("    {} = {}\n", key, default_of(option)) + wrapped(meaning_of(option), 8);
    }
  }
  return text;
}

std::string reference_page() {
  std::string page =
      "# Reference\n\nEvery config key, with its default. `prodrome list --markdown` writes this "
      "page "
      "from the\ndeclarations that parse a config; [config.md](config.md) says how configs "
      "combine.\n";
  for (const Topic& topic : all_topics()) {
    const Json entries = topic.entries();
    const Json common = common_options(entries.items());
    page += "\n## " + topic.title + "\n";
    if (!common.members().empty()) page += "\nEach of them takes:\n" + option_table(common, {});
    for (const Json& item : entries.items()) {
      page += fmt::format("\n### `{}`\n\n{}\n", item.get<std::string>("name"),
                          item.get<std::string>("summary")) +
              option_table(item.at("options"), common);
    }
  }
  return page;
}

}  // namespace prodrome
