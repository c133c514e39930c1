#pragma once

#include <deque>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "prodrome/core/duration.hpp"
#include "prodrome/core/json.hpp"

namespace prodrome {

/// One config key, bound to the variable that holds its default and receives its value.
struct Option {
  std::string key;
  std::string help;
  /// JSON Schema of the value. Its bounds are enforced; a duration's are in seconds.
  Json schema;
  std::function<void(const Json&)> read;
  std::function<Json()> write;
  bool is_required = false;

  /// Bounds on a number or duration, or on each number of a list.
  Option& at_least(double bound);
  Option& above(double bound);
  Option& at_most(double bound);
  Option& below(double bound);
  Option& required();
};

/// The keys of one config object. A struct lists them once, in `void declare(Options&)`, and that
/// serves parsing, validation, the resolved config and the reference pages.
class Options {
 public:
  /// T is bool, int, std::int64_t, double, std::string or Duration; an optional int, double or
  /// Duration; or a vector of int, double or std::string.
  template <class T>
  Option& add(std::string key, T& value, std::string help);
  /// An option of any other shape.
  Option& add(Option option);

  /// An object that gives a number above zero for each of some names.
  Option& add_by_name(std::string key, std::map<std::string, double>& values, std::string help,
                      bool whole = false);
  Option& add_by_name(std::string key, std::map<std::string, Duration>& values, std::string help);

  /// An enumeration whose values count from zero in the order of `names`.
  template <class Enum>
  Option& add_enum(const std::string& key, Enum& value, const std::vector<std::string>& names,
                   const std::string& help) {
    return add_index(
        key, names, help, [&value](std::size_t index) { value = static_cast<Enum>(index); },
        [&value] { return static_cast<std::size_t>(value); });
  }

  /// A nested object with its own `declare`.
  template <class Section>
  Option& add_section(std::string key, Section& section, std::string help);

  /// A rule that spans several keys. It runs after they are read, and throws if it is broken.
  void check(std::function<void()> rule);

  /// Sets the variables from `object`. Throws UsageError for an unknown key or a bad value.
  void read(const Json& object) const;
  /// Every key with its present value.
  [[nodiscard]] Json write() const;
  /// JSON Schema of the object, with the present values as defaults.
  [[nodiscard]] Json schema() const;
  [[nodiscard]] const std::deque<Option>& list() const { return options_; }

 private:
  Option& add_index(std::string key, std::vector<std::string> names, std::string help,
                    std::function<void(std::size_t)> set, std::function<std::size_t()> get);

  std::deque<Option> options_;
  std::vector<std::function<void()>> rules_;
};

/// The options of `section`, which must outlive them.
template <class Section>
Options options_of(Section& section) {
  Options options;
  section.declare(options);
  return options;
}

template <class Section>
Option& Options::add_section(std::string key, Section& section, std::string help) {
  return add({std::move(key), std::move(help), options_of(section).schema(),
              [&section](const Json& object) { options_of(section).read(object); },
              [&section] { return options_of(section).write(); }});
}

}  // namespace prodrome
