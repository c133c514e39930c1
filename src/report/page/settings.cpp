#include "report/page/settings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "prodrome/core/text.hpp"
#include "prodrome/features/feature.hpp"
#include "prodrome/models/model.hpp"
#include "report/wording.hpp"

namespace prodrome {
namespace {

struct Phrase {
  /// "{}" stands for the value. Of a switch: what it means when on, a bar, and when off.
  std::string_view text;
  /// Whether it is given even at its default.
  bool is_principal = false;
};

/// By "type.key", or else by key.
const std::map<std::string, Phrase> kPhrases = {
    {"low_hz", {"a lower edge of {} Hz", true}},
    {"high_hz", {"an upper edge of {} Hz", true}},
    {"frequency_hz", {"a centre of {} Hz", true}},
    {"rate_hz", {"a rate of {} Hz", true}},
    {"order", {"order {}", true}},
    {"causal", {"past samples only|later samples too", true}},
    {"bands", {"the bands {} Hz", true}},
    {"log", {"a logarithmic scale|a linear scale"}},
    {"signal", {"the signal “{}” as input"}},
    {"channels", {"the channels {}"}},
    {"exclude", {"{} left out"}},
    {"montage", {"the {} montage", true}},
    {"trees", {"{} trees", true}},
    {"max_depth", {"a depth of at most {}"}},
    {"max_leaves", {"at most {} leaves"}},
    {"growth", {"{} growth"}},
    {"learning_rate", {"a learning rate of {}"}},
    {"min_leaf_weight", {"a weight of at least {} in each leaf"}},
    {"columns_per_split", {"{} features tried at each split"}},
    {"c", {"C = {}", true}},
    {"gamma", {"γ = {}"}},
    {"penalty", {"an {} penalty", true}},
    {"free_bias", {"an unpenalised bias|a penalised bias"}},
    {"clip", {"columns standardised on the training data and clipped at ±{}"}},
    {"l2", {"an L2 penalty of {}"}},
    {"neighbors", {"{} neighbours", true}},
    {"layers", {"layers of {} units", true}},
    {"dense", {"dense layers of {} units"}},
    {"sequence_length", {"sequences of {} windows", true}},
    {"epochs", {"at most {} epochs"}},
    {"batch", {"batches of {}"}},
    {"dropout", {"a dropout of {}"}},
    {"columns", {"at most {} features", true}},
    {"on_test", {"the test windows included|the training windows only"}},
    {"balanced", {"equally common classes|the classes' real shares", true}},
    {"prospective.min_seizures", {"{} seizures before the first test", true}},
    {"cut_at", {"a new model at each lead seizure's {}"}},
    {"purge_history",
     {"the rows that the test rows reach back to left out|all earlier rows in training"}},
    {"min_seizures", {"at least {} seizures for each subject"}},
    {"folds", {"{} folds", true}},
    {"period", {"periods of {}", true}},
    {"share", {"a tested share of {}", true}},
    {"span", {"a span of {}", true}},
    {"cut", {"scores from {} counted as positive", true}},
    {"threshold", {"a threshold of {}", true}},
    {"k", {"{} needed", true}},
    {"n", {"the latest {} counted", true}},
    {"target_false_alarms_per_hour", {"a threshold aimed at {} false alarms per hour"}},
};

std::string spaced(std::string key) {
  std::ranges::replace(key, '_', ' ');
  return key;
}

/// The value of the option `key`.
std::string value_in_words(const std::string& key, const Json& value) {
  if (value.is_string()) {
    const auto text = value.as<std::string>();
    const std::size_t unit = text.find_first_not_of("0123456789.");
    const bool is_time =
        unit != 0 && unit != std::string::npos &&
        std::string_view(" ms s min h d ").find(" " + text.substr(unit) + " ") != std::string::npos;
    return is_time ? text.substr(0, unit) + " " + text.substr(unit) : text;
  }
  if (value.is_number()) return format_number(value.as<double>());
  if (value.find("type") != nullptr) {
    // A selector holds a model, and a derived feature holds its source.
    const Prose prose =
        key == "model" ? known_type<Model>(value).prose : known_type<Feature>(value).prose;
    return component_in_words(value, {prose});
  }
  if (!value.is_array() && !value.is_object()) return value.is_null() ? "none" : value.dump();
  // A band's edges.
  const auto item_in_words = [&key](const Json& item) {
    const bool is_range =
        item.is_array() && item.items().size() == 2 && item.items()[0].is_number();
    return is_range
               ? value_in_words(key, item.items()[0]) + "–" + value_in_words(key, item.items()[1])
               : value_in_words(key, item);
  };
  std::vector<std::string> items;
  if (value.is_array()) {
    for (const Json& item : value.items()) items.push_back(item_in_words(item));
  } else {
    for (const auto& [name, item] : value.members())
      items.push_back(spaced(name) + " " + item_in_words(item));
  }
  return listed(items, items.size());
}

/// Nothing, if it goes without saying.
std::string option_in_words(const std::string& type, const std::string& key, const Json& value,
                            const Json* usual) {
  auto phrase = kPhrases.find(type + "." + key);
  if (phrase == kPhrases.end()) phrase = kPhrases.find(key);
  const bool is_known = phrase != kPhrases.end();
  if (!is_set(&value)) return is_set(usual) ? "no " + spaced(key) : "";
  if (usual != nullptr && *usual == value && !(is_known && phrase->second.is_principal)) return {};
  const std::string_view text = is_known ? phrase->second.text : "";
  if (value == true || value == false) {
    const std::size_t bar = text.find('|');
    if (bar == std::string_view::npos)
      return fmt::format("“{}” {}", spaced(key), value == true ? "on" : "off");
    return std::string(value == true ? text.substr(0, bar) : text.substr(bar + 1));
  }
  if (text.find("{}") == std::string_view::npos)
    return fmt::format("{} set to {}", spaced(key), value_in_words(key, value));
  return fmt::format(fmt::runtime(text), value_in_words(key, value));
}

}  // namespace

bool is_set(const Json* value) {
  return value != nullptr && !value->is_null() && *value != "" && *value != Json::object() &&
         *value != Json::Array();
}

std::string options_in_words(const Json& options, const Json& defaults,
                             const std::vector<std::string>& except, const std::string& type) {
  std::vector<std::string> parts;
  for (const auto& [key, value] : options.members()) {
    if (key == "type" || std::ranges::count(except, key) > 0) continue;
    if (std::string part = option_in_words(type, key, value, defaults.find(key)); !part.empty())
      parts.push_back(std::move(part));
  }
  return listed(parts, parts.size());
}

std::string component_in_words(const Json& spec, const KnownType& known,
                               const std::vector<std::string>& except) {
  const auto type = spec.get<std::string>("type");
  const std::string options = options_in_words(spec, known.defaults, except, type);
  return (known.prose.name.empty() ? spaced(type) : known.prose.name) +
         (options.empty() ? "" : " (with " + options + ")") +
         (known.prose.explanation.empty() ? "" : ": " + known.prose.explanation);
}

}  // namespace prodrome
