#include "pipeline/job/output_folder.hpp"

#include <fmt/core.h>

#include "pipeline/job/input.hpp"
#include "prodrome/core/files.hpp"
#include "prodrome/core/hash.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

fs::path claim_path(const OutputOptions& output, const std::string& stage) {
  return output.folder / (".prodrome-" + stage);
}

/// As PendingPath names them.
constexpr std::string_view kPartialPrefix = ".partial-";

std::string key_of(const Json& experiment) { return hash_bytes(experiment.dump()) + "\n"; }

void remove_partial_files(const fs::path& folder) {
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
    if (entry.path().filename().string().starts_with(kPartialPrefix))
      fs::remove(entry.path(), ignored);
  }
}

/// A folder with a lock of its own is another stage's, which clears it up itself.
void remove_partial_files_below(const fs::path& folder) {
  remove_partial_files(folder);
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
    if (fs::is_directory(entry.symlink_status(ignored)) &&
        !entry.path().filename().string().starts_with('.') &&
        !fs::exists(entry.path() / kLockFile, ignored))
      remove_partial_files_below(entry.path());
  }
}

/// What these stages write would be read in place of the dataset from then on.
void require_outside_dataset(const OutputOptions& output, const std::string& stage,
                             const Json& experiment) {
  const Json* data = experiment.find("data");
  std::error_code ignored;
  if ((stage == "ingest" || stage == "epochs" || stage == "features" || stage == "train") &&
      data != nullptr && data->is_string() &&
      fs::equivalent(data->as<std::string>(), output.folder, ignored) &&
      locate_input(output.folder, InputKind::features).kind == InputKind::dataset) {
    throw UsageError(output.folder.string(),
                     "it is the dataset, and later commands would read this output in its place",
                     "Give --out another folder.");
  }
}

}  // namespace

void require_apart(const fs::path& target, const fs::path& input) {
  if (input.empty() || !fs::exists(target)) return;
  const fs::path way = fs::weakly_canonical(input).lexically_relative(fs::canonical(target));
  if (!way.empty() && *way.begin() != "..") {
    throw UsageError(target.string(), "writing it would change the input", "Choose another --out.");
  }
}

Json experiment_of(const Json& config, const DataOptions& data) {
  const auto located = [](const fs::path& path) {
    return path.empty() ? "" : (fs::weakly_canonical(fs::absolute(path)) / "").string();
  };
  return Json::object({{"config", config},
                       {"data", located(data.path)},
                       {"subjects", data.subjects},
                       {"seizures", located(data.seizures)}});
}

bool is_claimed(const OutputOptions& output, const std::string& stage, const Json& experiment) {
  const fs::path claim = claim_path(output, stage);
  return fs::exists(claim) && read_file(claim) == key_of(experiment);
}

void check_output(const OutputOptions& output, const std::string& stage, const Json& experiment,
                  const std::vector<std::string>& names) {
  if (fs::exists(output.folder) && !fs::is_directory(output.folder)) {
    throw UsageError(output.folder.string(), "it is a file", "Give --out a folder.");
  }
  for (const char* key : {"data", "seizures"}) {
    const Json* given = experiment.find(key);
    if (given == nullptr || !given->is_string()) continue;
    const fs::path input = fs::path(given->as<std::string>()).parent_path();
    for (const std::string& name : names) require_apart(output.folder / name, input);
  }
  require_outside_dataset(output, stage, experiment);
  if (!output.force && !is_claimed(output, stage, experiment)) {
    for (const std::string& name : names) {
      if (!fs::exists(output.folder / name)) continue;
      throw UsageError(output.folder.string(),
                       fmt::format("it holds {}, which this experiment did not write", name),
                       "Choose another --out, or add --force to replace it.");
    }
  }
}

FolderLock reserve_output(const OutputOptions& output, const std::string& stage,
                          const Json& experiment, const std::vector<std::string>& names) {
  // First so that a refusal leaves no trace, and again since a job may just have finished there.
  check_output(output, stage, experiment, names);
  FolderLock lock(output.folder);
  check_output(output, stage, experiment, names);
  return lock;
}

OutputClaim::OutputClaim(const OutputOptions& output, const std::string& stage,
                         const Json& experiment, const std::vector<std::string>& names)
    : lock_(reserve_output(output, stage, experiment, names)) {
  remove_partial_files(output.folder);
  for (const std::string& name : names) remove_partial_files_below(output.folder / name);
  write_file(claim_path(output, stage), key_of(experiment));
  fs::remove(output.folder / names.front());
}

}  // namespace prodrome
