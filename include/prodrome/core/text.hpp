#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace prodrome {

/// Without leading and trailing white space, no-break spaces and NULs.
std::string_view trim(std::string_view text);
/// Case conversion of the ASCII letters only, whatever the locale.
std::string to_lower(std::string_view text);
std::string to_upper(std::string_view text);
std::vector<std::string_view> split(std::string_view text, char separator);
std::string join(std::span<const std::string> parts, std::string_view separator = ", ");
/// In double quotes, shortened and with control characters replaced: safe to put in a message.
std::string quote(std::string_view text);

/// The finite number that the whole of `text` spells with a decimal point, if it does.
std::optional<double> parse_number(std::string_view text);
std::optional<std::int64_t> parse_integer(std::string_view text);
/// The shortest text that reads back as the same value.
std::string format_number(double value);
std::string format_number(float value);

/// Orders runs of digits by value, so that "file2" comes before "file10".
bool natural_less(std::string_view a, std::string_view b);

/// A remedy for a mistyped name: the nearest of `known` if one is near, else all of them.
std::string suggest(std::string_view name, std::span<const std::string> known);

}  // namespace prodrome
