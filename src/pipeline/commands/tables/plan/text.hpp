#pragma once

#include "prodrome/core/json.hpp"

namespace prodrome {

/// A clause that tells the time left, given that the plan's first `done` tables took `took_s`.
/// Empty without a plan, or if those tables are too small a part of it to judge by.
std::string time_left_text(const Json& plan, std::size_t done, double took_s);

}  // namespace prodrome
