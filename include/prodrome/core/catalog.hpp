#pragma once

#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "prodrome/core/options.hpp"

namespace prodrome {

/// Something that a config picks by `type`: a signal step, feature, model, protocol or alarm rule.
/// Its members are its options; once read, it does not change and threads may share it.
class Component {
 public:
  virtual ~Component() = default;
  virtual void declare(Options& /*options*/) {}
};

/// How a paper's methods speak of a component.
struct Prose {
  /// Such as "a random forest". If it is empty, the name is the type with spaces for underscores.
  std::string name;
  /// A clause in the past tense that says what was done, for a name that does not tell.
  std::string explanation;
};

/// One line of the table that `Kind::catalog()` returns.
template <class Kind>
struct CatalogEntry {
  std::string type;
  /// What it does, as one or more sentences for `prodrome list` and the reference pages.
  std::string summary;
  std::function<std::unique_ptr<Kind>()> make;
  Prose prose;
};

template <class Kind>
using Catalog = std::vector<CatalogEntry<Kind>>;

namespace detail {
/// The position in `types` of the type that `spec` names, or else of `fallback`.
std::size_t find_type(const Json& spec, const std::string& fallback,
                      const std::vector<std::string>& types);
/// Reads the options in `spec` into `component`, and returns all of them with the type first.
Json configure(Component& component, const std::string& type, const Json& spec);
}  // namespace detail

/// A configured component, or none. Copies share it.
template <class Kind>
class Choice {
 public:
  Choice() = default;

  /// `spec` is an object with `type` and that type's options, or just the type's name.
  explicit Choice(const Json& spec, const std::string& default_type = {}) {
    const Catalog<Kind>& catalog = Kind::catalog();
    std::vector<std::string> types;
    for (const auto& entry : catalog) types.push_back(entry.type);
    const auto& entry = catalog[detail::find_type(spec, default_type, types)];
    std::unique_ptr<Kind> component = entry.make();
    spec_ = detail::configure(*component, entry.type, spec);
    type_ = entry.type;
    component_ = std::move(component);
  }

  explicit operator bool() const { return component_ != nullptr; }
  const Kind& operator*() const { return *component_; }
  const Kind* operator->() const { return component_.get(); }
  [[nodiscard]] const std::string& type() const { return type_; }
  /// The type and every option, defaults included; null for none.
  [[nodiscard]] const Json& spec() const { return spec_; }

 private:
  std::shared_ptr<const Kind> component_;
  std::string type_;
  Json spec_;
};

/// Declares a key that holds one component. Where the default is none, null is accepted too.
template <class Kind>
Option& add_choice(Options& options, std::string key, Choice<Kind>& choice, std::string help) {
  const auto read = [&choice, type = choice.type()](const Json& spec) {
    choice = spec.is_null() && type.empty() ? Choice<Kind>() : Choice<Kind>(spec, type);
  };
  return options.add({std::move(key), std::move(help), Json::object({{"type", "object"}}), read,
                      [&choice] { return choice.spec(); }});
}

template <class Kind>
std::vector<Choice<Kind>> read_choices(const Json& list) {
  std::vector<Choice<Kind>> choices;
  for (const Json& spec : list.items()) {
    at_key("[" + std::to_string(choices.size()) + "]", [&] { choices.emplace_back(spec); });
  }
  return choices;
}

template <class Kind>
Json write_choices(const std::vector<Choice<Kind>>& choices) {
  return Json::array_of(choices, [](const Choice<Kind>& choice) { return choice.spec(); });
}

/// Declares a key that holds a list of components.
template <class Kind>
Option& add_choices(Options& options, std::string key, std::vector<Choice<Kind>>& choices,
                    std::string help) {
  return options.add({std::move(key), std::move(help), Json::object({{"type", "array"}}),
                      [&choices](const Json& list) { choices = read_choices<Kind>(list); },
                      [&choices] { return write_choices(choices); }});
}

}  // namespace prodrome
