#pragma once

#include "prodrome/core/json.hpp"

namespace prodrome {

/// An audit's measures of one subject in plain sentences: an object with `verdict` and `findings`.
/// A finding's `concern` is null where the check could not be made.
Json word_audit(const Json& measures);

}  // namespace prodrome
