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

/// "a random forest (with 107 trees)".
std::string component_in_words(const Json& spec, const Json& defaults,
                               const std::vector<std::string>& except = {});

template <class Kind>
std::string in_words(const Json& spec, const std::vector<std::string>& except = {}) {
  Json defaults;
  for (const CatalogEntry<Kind>& entry : Kind::catalog()) {
    if (spec.at("type") != entry.type) continue;
    const std::unique_ptr<Kind> component = entry.make();
    defaults = options_of(*component).write();
  }
  return component_in_words(spec, defaults, except);
}

}  // namespace prodrome
