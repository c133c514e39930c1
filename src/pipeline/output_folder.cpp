#include "pipeline/output_folder.hpp"

#include <fmt/core.h>

#include "prodrome/core/files.hpp"
#include "prodrome/core/hash.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

fs::path claim_path(const OutputOptions& output, const std::string& stage) {
  return output.folder / (".prodrome-" + stage);
}

std::string key_of(const Json& experiment) { return hash_bytes(experiment.dump()) + "\n"; }

}  // namespace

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

void claim_output(const OutputOptions& output, const std::string& stage, const Json& experiment,
                  const std::vector<std::string>& names) {
  check_output(output, stage, experiment, names);
  write_file(claim_path(output, stage), key_of(experiment));
  fs::remove(output.folder / names.front());
}

}  // namespace prodrome
