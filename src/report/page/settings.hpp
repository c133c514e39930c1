// Parts of a config in words, as a paper's methods give them.
#pragma once

#include <string>
#include <vector>

#include "prodrome/core/catalog.hpp"

namespace prodrome {

/// Whether it is there, and neither null nor empty.
bool is_set(const Json* value);

/// "107 trees and a depth of at most 6": the options that differ from `defaults`, and those that a
/// reader needs in any case. `type` is their component's, if they have one.
std::string options_in_words(const Json& options, const Json& defaults,
                             const std::vector<std::string>& except = {},
                             const std::string& type = {});

/// What the catalog says of a type.
struct KnownType {
  Prose prose;
  Json defaults;
};

/// The result is empty for a type that the catalog lacks, which stored results may name.
template <class Kind>
KnownType known_type(const Json& spec) {
  for (const CatalogEntry<Kind>& entry : Kind::catalog()) {
    if (spec.at("type") != entry.type) continue;
    const std::unique_ptr<Kind> component = entry.make();
    return {entry.prose, options_of(*component).write()};
  }
  return {};
}

/// "a random forest (with 107 trees)", and after a colon the type's explanation if it has one.
std::string component_in_words(const Json& spec, const KnownType& known,
                               const std::vector<std::string>& except = {});

template <class Kind>
std::string in_words(const Json& spec, const std::vector<std::string>& except = {}) {
  return component_in_words(spec, known_type<Kind>(spec), except);
}

}  // namespace prodrome
