#pragma once

#include <string>
#include <vector>

#include "prodrome/core/json.hpp"

namespace prodrome {

/// What `list_topic` can list.
std::vector<std::string> topics();

/// Objects with `name`, `summary` and `options`, made from the declarations that parse a config.
/// Throws UsageError for an unknown topic.
Json list_topic(const std::string& topic);

/// The list as text for a terminal.
std::string listing_text(const Json& listing);

/// docs/reference.md: every topic, as Markdown.
std::string reference_page();

}  // namespace prodrome
