#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace prodrome {

/// Reads `bytes` as UTF-8, and each byte that is no part of a UTF-8 character as Windows-1252.
std::string to_utf8(std::string_view bytes);

/// A text file's bytes as UTF-8 with "\n" line ends and no byte-order mark. It reads UTF-16,
/// UTF-32, and whatever `to_utf8` reads.
std::string decode_text(std::string_view bytes);

/// decode_text of a whole file. Errors name the file.
std::string read_text_file(const std::filesystem::path& path);

}  // namespace prodrome
