#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace prodrome {

/// `bytes` if they are valid UTF-8, and otherwise their reading as Windows-1252.
std::string to_utf8(std::string_view bytes);

/// A text file's bytes as UTF-8 with "\n" line ends and no byte-order mark. Understands UTF-8,
/// UTF-16 with or without a mark, UTF-32 with one, and Windows-1252.
std::string decode_text(std::string_view bytes);

/// decode_text of a whole file. Errors name the file.
std::string read_text_file(const std::filesystem::path& path);

}  // namespace prodrome
