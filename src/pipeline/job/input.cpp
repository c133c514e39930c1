#include "pipeline/job/input.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "dataset/edf_recording.hpp"
#include "dataset/unread_formats.hpp"
#include "pipeline/job/imported_folder.hpp"
#include "pipeline/job/table_kind.hpp"
#include "prodrome/core/files.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/dataset/dataset.hpp"
#include "prodrome/formats/document.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

/// The stage that wrote a file, by its `format`, which comes first. Other people's files can have
/// the same names.
std::optional<InputKind> stage_of(const fs::path& file) {
  if (!fs::is_regular_file(file)) return std::nullopt;
  const InputFile input(file);
  std::string start = input.read(0, std::min<std::uint64_t>(input.size(), 512));
  std::erase(start, '\0');
  for (const auto& [format, kind] : {std::pair{"\"prodrome-manifest", InputKind::manifest},
                                     {"\"prodrome-epochs", InputKind::epochs},
                                     {"\"prodrome-features", InputKind::features}}) {
    if (start.find(format) != std::string::npos) return kind;
  }
  return std::nullopt;
}

std::vector<Input> outputs_at(const fs::path& path) {
  if (!fs::is_directory(path)) {
    const std::string extension = to_lower(path.extension().string());
    if (const auto kind = extension == ".json" ? stage_of(path) : std::nullopt)
      return {{*kind, path}};
    if (is_edf_name(path) || extension == ".mat" || extension == ".head" || extension == ".data" ||
        unread_format(path)) {
      return {};
    }
    if (to_lower(path.stem().string()) == "features") {
      return {{InputKind::imported_features, path.parent_path()}};
    }
    return {{is_diary_file(path) ? InputKind::diary : InputKind::scores, path}};
  }
  std::vector<Input> found;
  for (const char* name :
       {"manifest.json", "epochs.json", "features.json", "index.json", "features/features.json"}) {
    if (const auto kind = stage_of(path / name)) found.push_back({*kind, path / name});
  }
  if (holds_imported_features(path) || (found.empty() && !subject_folders(path).empty()))
    found.push_back({InputKind::imported_features, path});
  for (const char* name : {"scores.csv", "scores.xlsx"}) {
    if (const fs::path scores = find_in_folder(path, name); !scores.empty())
      found.push_back({InputKind::scores, scores});
  }
  return found;
}

}  // namespace

Input locate_input(const fs::path& path, InputKind latest) {
  if (!fs::exists(path))
    throw Error(path.string(), "there is no such file or folder", "Check --data.");
  const std::vector<Input> found = outputs_at(path);
  Input best{InputKind::dataset, path};
  for (const Input& input : found) {
    if (input.kind <= latest && input.kind > best.kind) best = input;
  }
  // A dataset's folder may also hold someone's scores.
  const bool only_later = !found.empty() && best.kind == InputKind::dataset &&
                          !(fs::is_directory(path) && found.front().kind == InputKind::scores);
  if (only_later) {
    if (latest >= InputKind::diary && is_table_name(path) && !fs::is_directory(path))
      refuse_as_diary(path);
    throw UsageError(path.string(), "it is not a dataset or the output of an earlier stage",
                     "Give --data what this command reads: see its --help.");
  }
  return best;
}

bool has_only_scores(const fs::path& path) {
  if (locate_input(path, InputKind::scores).kind != InputKind::scores) return false;
  if (!fs::is_directory(path)) return true;
  const auto entries = list_folder(path);
  return locate_input(path, InputKind::features).kind == InputKind::dataset &&
         std::all_of(entries.begin(), entries.end(), [](const fs::path& entry) {
           static const std::set<fs::path> kOurs = {".csv",  ".json",    ".html",  "models",
                                                    "folds", "figures",  "tables", "audit",
                                                    "work",  "features", ".xlsx"};
           return kOurs.contains(entry.extension()) || kOurs.contains(entry.filename());
         });
}

void check_scored(const DataOptions& data, bool takes_alarms) {
  if (data.scored.empty()) return;
  if (data.key.empty() && !fs::is_directory(data.path)) {
    const InputKind kind = locate_input(data.path, InputKind::scores).kind;
    if (kind == InputKind::diary || (takes_alarms && kind == InputKind::scores)) return;
  }
  throw UsageError("--scored",
                   takes_alarms ? "it goes with a table of alarms or a seizure diary"
                                : "it goes with a seizure diary",
                   "Give --data such a file, or leave --scored out.");
}

}  // namespace prodrome
