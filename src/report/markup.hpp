#pragma once

#include <string>
#include <string_view>

namespace prodrome {

/// `text` as the content of an HTML or XML element, or as a quoted attribute's value. What XML
/// cannot hold, such as control characters, becomes U+FFFD.
std::string escape_markup(std::string_view text);

/// The number of characters in UTF-8 text.
std::size_t count_characters(std::string_view text);
/// At most `characters` long, with an ellipsis in the middle if it was longer: names in a series
/// tend to differ at their ends.
std::string shorten(std::string_view text, std::size_t characters);

}  // namespace prodrome
