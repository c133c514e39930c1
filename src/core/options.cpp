#include "prodrome/core/options.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "prodrome/core/text.hpp"

namespace prodrome {
namespace {

/// How one type of variable appears in JSON.
template <class T>
struct Codec {
  static Json schema() {
    if (std::is_same_v<T, bool>) return Json::object({{"type", "boolean"}});
    if (std::is_same_v<T, std::string>) return Json::object({{"type", "string"}});
    return Json::object({{"type", std::is_integral_v<T> ? "integer" : "number"}});
  }
  static T read(const Json& json) { return json.as<T>(); }
  static Json write(const T& value) { return value; }
};

template <>
struct Codec<Duration> {
  static Json schema() { return Json::object({{"type", "string"}, {"format", "duration"}}); }
  static Duration read(const Json& json) {
    return parse_duration(json.is_string() ? json.as<std::string>() : json.dump());
  }
  static Json write(Duration value) { return format_duration(value); }
};

template <class T>
struct Codec<std::optional<T>> {
  static Json schema() {
    Json schema = Codec<T>::schema();
    schema["type"] = Json::Array{schema.at("type"), "null"};
    return schema;
  }
  static std::optional<T> read(const Json& json) {
    return json.is_null() ? std::nullopt : std::optional(Codec<T>::read(json));
  }
  static Json write(const std::optional<T>& value) {
    return value ? Codec<T>::write(*value) : Json();
  }
};

template <class T>
struct Codec<std::vector<T>> {
  static Json schema() { return Json::object({{"type", "array"}, {"items", Codec<T>::schema()}}); }
  static std::vector<T> read(const Json& json) { return json.as_vector<T>(); }
  static Json write(const std::vector<T>& values) { return values; }
};

template <>
struct Codec<std::vector<Duration>> {
  static Json schema() {
    return Json::object({{"type", "array"}, {"items", Codec<Duration>::schema()}});
  }
  static std::vector<Duration> read(const Json& json) {
    std::vector<Duration> values;
    for (const Json& item : json.items()) values.push_back(Codec<Duration>::read(item));
    return values;
  }
  static Json write(const std::vector<Duration>& values) {
    return Json::array_of(values, Codec<Duration>::write);
  }
};

void check_bounds(const Json& schema, const Json& value) {
  if (value.is_array()) {
    for (const Json& item : value.items()) check_bounds(schema, item);
    return;
  }
  const Json* items = schema.find("items");
  const bool is_duration =
      value.is_string() && (items != nullptr ? *items : schema).find("format") != nullptr;
  if (!is_duration && !value.is_number()) return;
  const double number = is_duration ? Codec<Duration>::read(value).seconds : value.as<double>();
  const auto check = [&](const char* keyword, const char* relation, auto holds) {
    const auto bound = schema.get_optional<double>(keyword);
    if (!bound || holds(number, *bound)) return;
    throw UsageError(fmt::format("{} is out of range", value.dump()),
                     fmt::format("It must be {} {}.", relation,
                                 is_duration ? format_duration({*bound}) : format_number(*bound)));
  };
  check("minimum", "at least", std::greater_equal());
  check("exclusiveMinimum", "above", std::greater());
  check("maximum", "at most", std::less_equal());
  check("exclusiveMaximum", "below", std::less());
}

}  // namespace

Option& Option::at_least(double bound) {
  schema["minimum"] = bound;
  return *this;
}
Option& Option::above(double bound) {
  schema["exclusiveMinimum"] = bound;
  return *this;
}
Option& Option::at_most(double bound) {
  schema["maximum"] = bound;
  return *this;
}
Option& Option::below(double bound) {
  schema["exclusiveMaximum"] = bound;
  return *this;
}
Option& Option::required() {
  is_required = true;
  return *this;
}

template <class T>
Option& Options::add(std::string key, T& value, std::string help) {
  return add({std::move(key), std::move(help), Codec<T>::schema(),
              [&value](const Json& json) { value = Codec<T>::read(json); },
              [&value] { return Codec<T>::write(value); }});
}

template Option& Options::add(std::string, bool&, std::string);
template Option& Options::add(std::string, std::vector<Duration>&, std::string);
template Option& Options::add(std::string, int&, std::string);
template Option& Options::add(std::string, std::int64_t&, std::string);
template Option& Options::add(std::string, double&, std::string);
template Option& Options::add(std::string, std::string&, std::string);
template Option& Options::add(std::string, Duration&, std::string);
template Option& Options::add(std::string, std::optional<int>&, std::string);
template Option& Options::add(std::string, std::optional<double>&, std::string);
template Option& Options::add(std::string, std::optional<Duration>&, std::string);
template Option& Options::add(std::string, std::vector<int>&, std::string);
template Option& Options::add(std::string, std::vector<double>&, std::string);
template Option& Options::add(std::string, std::vector<std::string>&, std::string);

Option& Options::add(Option option) { return options_.emplace_back(std::move(option)); }

Option& Options::add_index(std::string key, std::vector<std::string> names, std::string help,
                           std::function<void(std::size_t)> set, std::function<std::size_t()> get) {
  Json schema = Json::object({{"type", "string"}, {"enum", names}});
  auto read = [names, set = std::move(set)](const Json& json) {
    const auto name = json.as<std::string>();
    const auto found = std::find(names.begin(), names.end(), name);
    if (found == names.end()) {
      throw UsageError(fmt::format("unknown value {}", quote(name)), suggest(name, names));
    }
    set(found - names.begin());
  };
  return add({std::move(key), std::move(help), std::move(schema), std::move(read),
              [names = std::move(names), get = std::move(get)] { return Json(names.at(get())); }});
}

Option& Options::add_by_name(std::string key, std::map<std::string, double>& values,
                             std::string help, bool whole) {
  const Json number =
      Json::object({{"type", whole ? "integer" : "number"}, {"exclusiveMinimum", 0}});
  const auto read = [&values, whole](const Json& object) {
    values.clear();
    for (const Json::Member& member : object.members()) {
      if (member.second.is_null()) continue;
      at_key(member.first, [&] {
        values[member.first] = whole ? member.second.as<int>() : member.second.as<double>();
        if (!(values[member.first] > 0))
          throw UsageError("it is not above 0", "Give a larger number, or null.");
      });
    }
  };
  const auto write = [&values, whole] {
    Json object = Json::object();
    for (const auto& [name, value] : values)
      object[name] = whole ? Json(static_cast<int>(value)) : Json(value);
    return object;
  };
  return add({std::move(key), std::move(help),
              Json::object({{"type", "object"}, {"additionalProperties", number}}), read, write});
}

Option& Options::add_by_name(std::string key, std::map<std::string, Duration>& values,
                             std::string help) {
  Json duration = Codec<Duration>::schema();
  duration["exclusiveMinimum"] = 0;
  const auto read = [&values, duration](const Json& object) {
    values.clear();
    for (const Json::Member& member : object.members()) {
      if (member.second.is_null()) continue;
      at_key(member.first, [&] {
        values[member.first] = Codec<Duration>::read(member.second);
        check_bounds(duration, member.second);
      });
    }
  };
  const auto write = [&values] {
    Json object = Json::object();
    for (const auto& [name, value] : values) object[name] = Codec<Duration>::write(value);
    return object;
  };
  return add(
      {std::move(key), std::move(help),
       Json::object({{"type", "object"}, {"additionalProperties", Codec<Duration>::schema()}}),
       read, write});
}

void Options::check(std::function<void()> rule) { rules_.push_back(std::move(rule)); }

void Options::read(const Json& object) const {
  as_usage_error([&] {
    std::vector<std::string> keys;
    keys.reserve(options_.size());
    for (const Option& option : options_) keys.push_back(option.key);
    for (const Json::Member& member : object.members()) {
      at_key(member.first, [&] {
        const auto found = std::find(keys.begin(), keys.end(), member.first);
        if (found == keys.end()) throw UsageError("unknown key", suggest(member.first, keys));
        const Option& option = options_[found - keys.begin()];
        option.read(member.second);
        check_bounds(option.schema, member.second);
      });
    }
    for (const Option& option : options_) {
      if (option.is_required && object.find(option.key) == nullptr) {
        throw UsageError(fmt::format("the key {} is missing", quote(option.key)),
                         "Add it: " + option.help);
      }
    }
    for (const auto& rule : rules_) rule();
  });
}

Json Options::write() const {
  Json object = Json::object();
  for (const Option& option : options_) object[option.key] = option.write();
  return object;
}

Json Options::schema() const {
  Json properties = Json::object();
  Json::Array required;
  for (const Option& option : options_) {
    Json& property = properties[option.key] = option.schema;
    property["description"] = option.help;
    if (option.is_required) {
      required.emplace_back(option.key);
    } else {
      property["default"] = option.write();
    }
  }
  return Json::object({{"type", "object"},
                       {"properties", properties},
                       {"required", required},
                       {"additionalProperties", false}});
}

}  // namespace prodrome
