#include "pipeline/job/imported_folder.hpp"

#include <algorithm>
#include <set>

#include "prodrome/core/files.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/formats/table.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

bool holds_recordings(const fs::path& folder, int depth) {
  static const std::set<std::string> kRecordings = {".edf", ".bdf", ".mat", ".asc", ".head"};
  return std::ranges::any_of(list_folder(folder), [&](const fs::path& entry) {
    return fs::is_directory(entry) ? depth > 0 && holds_recordings(entry, depth - 1)
                                   : kRecordings.contains(to_lower(entry.extension().string()));
  });
}

/// A .txt file of these names is more often someone's notes.
fs::path find_spreadsheet(const fs::path& folder, std::string_view stem) {
  const fs::path path = find_table(folder, stem);
  return to_lower(path.extension().string()) == ".txt" ? fs::path() : path;
}

}  // namespace

fs::path find_feature_file(const fs::path& folder) {
  const fs::path npy = find_in_folder(folder, "features.npy");
  return npy.empty() ? find_table(folder, "features") : npy;
}

bool holds_imported_features(const fs::path& folder) {
  return !find_in_folder(folder, "features.npy").empty() ||
         !find_spreadsheet(folder, "features").empty() ||
         !find_spreadsheet(folder, "windows").empty();
}

std::vector<fs::path> subject_folders(const fs::path& folder) {
  std::vector<fs::path> folders = list_folder(folder);
  std::erase_if(folders, [](const fs::path& entry) {
    // A folder that cannot be read, such as lost+found, is no subject's.
    std::error_code unreadable;
    const fs::directory_iterator first(entry, unreadable);
    return unreadable || !holds_imported_features(entry);
  });
  if (!folders.empty() && holds_recordings(folder, 4)) folders.clear();
  return folders;
}

}  // namespace prodrome
