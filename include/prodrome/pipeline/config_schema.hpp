#pragma once

#include "prodrome/core/json.hpp"

namespace prodrome {

/// A JSON Schema (draft 2020-12) of config files, made from the declarations that parse them. It
/// has each key's type, bounds and default, but not the rules that span several keys.
Json config_schema();

}  // namespace prodrome
