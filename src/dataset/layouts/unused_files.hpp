// The files in a dataset's folder that its layout does not read.
#pragma once

#include <filesystem>

#include "dataset/layouts/layout.hpp"

namespace prodrome {

/// Lists each such file with its reason, and adds a warning for those that could change a result.
void list_unused_files(const std::filesystem::path& root, const Survey& survey,
                       const IngestOptions& options, Dataset& dataset);

}  // namespace prodrome
