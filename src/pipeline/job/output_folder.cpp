#include "pipeline/job/output_folder.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>

#include <algorithm>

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

/// The system releases the lock however the process ends.
std::unique_ptr<FileHandle> lock_folder(const fs::path& folder) {
  std::error_code code;
  fs::create_directories(folder, code);
  const int descriptor = ::open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor < 0)
    throw Error(folder.string(), "cannot make or open the folder",
                "Check --out and its permissions.");
  auto handle = std::make_unique<FileHandle>(descriptor, folder);
  // A network file system may have no locks, which is no reason to refuse the work.
  if (::flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    throw Error(folder.string(), "another job is writing there",
                "Give each job its own --out. They may share a --cache.");
  }
  return handle;
}

void remove_partial_files(const fs::path& folder) {
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
    if (entry.path().filename().string().starts_with(kPartialPrefix))
      fs::remove(entry.path(), ignored);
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
  const fs::path claim = claim_path(output, stage);
  if (!output.force && !(fs::exists(claim) && read_file(claim) == key_of(experiment))) {
    for (const std::string& name : names) {
      if (!fs::exists(output.folder / name)) continue;
      throw UsageError(output.folder.string(),
                       fmt::format("it holds {}, which this experiment did not write", name),
                       "Choose another --out, or add --force to replace it.");
    }
  }
}

OutputClaim::OutputClaim(const OutputOptions& output, const std::string& stage,
                         const Json& experiment, const std::vector<std::string>& names) {
  check_output(output, stage, experiment, names);
  lock_ = lock_folder(output.folder);
  remove_partial_files(output.folder);
  for (const std::string& name : names) remove_partial_files(output.folder / name);
  write_file(claim_path(output, stage), key_of(experiment));
  fs::remove(output.folder / names.front());
}

}  // namespace prodrome
