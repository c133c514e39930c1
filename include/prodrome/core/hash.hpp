#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace prodrome {

/// XXH3-128 in hexadecimal, as `xxh128sum` prints it. It detects change and damage, not forgery.
std::string hash_bytes(std::string_view bytes);
std::string hash_file(const std::filesystem::path& path);

}  // namespace prodrome
