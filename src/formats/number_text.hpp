#pragma once

#include <optional>
#include <string_view>

namespace prodrome {

/// The number that `text` spells with this decimal mark, '.' or ','. The other mark, a space or an
/// apostrophe may separate thousands, in groups of exactly three.
std::optional<double> parse_local_number(std::string_view text, char decimal_mark);

}  // namespace prodrome
