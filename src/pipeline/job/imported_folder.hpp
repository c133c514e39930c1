// Finding the files of imported features.
#pragma once

#include <filesystem>
#include <vector>

namespace prodrome {

/// features.npy, or else a table of that name, or an empty path.
std::filesystem::path find_feature_file(const std::filesystem::path& folder);

/// Whether the folder itself has features, or a list of their windows.
bool holds_imported_features(const std::filesystem::path& folder);

/// The folders in `folder` that do. There are none if it also holds recordings: it is then a
/// dataset, in which someone keeps features too.
std::vector<std::filesystem::path> subject_folders(const std::filesystem::path& folder);

}  // namespace prodrome
