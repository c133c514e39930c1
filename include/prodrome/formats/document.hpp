#pragma once

#include <filesystem>
#include <string_view>

#include "prodrome/core/json.hpp"

namespace prodrome {

/// The start of one of Prodrome's JSON files: its `format`, "prodrome-<kind>", that format's
/// `version`, and the tool's version.
Json new_document(std::string_view kind);

/// Parses a JSON file in any text encoding. Errors name the file.
Json read_json_file(const std::filesystem::path& path);

/// Throws unless `document` is of this kind, in a version that this build can read.
void check_document(const Json& document, std::string_view kind);
Json read_document(const std::filesystem::path& path, std::string_view kind);

}  // namespace prodrome
