#pragma once

#include "prodrome/core/json.hpp"

namespace prodrome {

/// The versions of the loaded libraries whose arithmetic is in features or scores. A system update
/// can change them under an unchanged Prodrome.
Json library_versions();

}  // namespace prodrome
