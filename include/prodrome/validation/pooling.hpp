#pragma once

#include "prodrome/validation/fitting.hpp"

namespace prodrome {

/// Adds a subject's windows and artifact evidence to `pool`, after those that it has and behind a
/// join, so that nothing carries from one subject to the next. The features are the caller's to
/// add.
void add_to_pool(Study& pool, Study subject, int person);

}  // namespace prodrome
