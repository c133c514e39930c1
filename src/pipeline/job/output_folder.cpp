#include "pipeline/job/output_folder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "pipeline/job/input.hpp"
#include "prodrome/core/files.hpp"
#include "prodrome/core/hash.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

fs::path claim_path(const OutputOptions& output, const std::string& stage) {
  return output.folder / (".prodrome-" + stage);
}

/// As PendingPath names them.
constexpr std::string_view kPartialPrefix = ".partial-";

/// A claim's first line is the hash of the settings. Each further line has the hash of a part of
/// the data, and then the part's name as JSON.
std::string settings_line(const ExperimentIdentity& experiment) {
  return hash_bytes(experiment.settings.dump()) + "\n";
}

std::string claim_text(const ExperimentIdentity& experiment) {
  std::string text = settings_line(experiment);
  for (const auto* parts : {&experiment.data.shared, &experiment.data.subjects}) {
    for (const auto& [name, hash] : *parts) text += hash + " " + Json(name).dump() + "\n";
  }
  return text;
}

/// The names, as JSON, of the parts of the data that two claims do not have in common.
std::set<std::string> changed_parts(std::string_view claim, std::string_view other) {
  std::multiset<std::string_view> lines;
  for (const std::string_view text : {claim, other}) {
    for (const std::string_view line : split(text, '\n')) lines.insert(line);
  }
  std::set<std::string> names;
  for (const std::string_view line : lines) {
    if (lines.count(line) == 1) names.emplace(line.substr(line.find(' ') + 1));
  }
  return names;
}

/// Those of the changed parts of the data from which the folder has results. There are none if the
/// stage was cut short or had no subject left, and a subject that failed has none.
std::vector<std::string> changes_with_results(const OutputOptions& output, const std::string& stage,
                                              const ExperimentIdentity& experiment,
                                              const std::vector<std::string>& names) {
  std::set<std::string> changed =
      changed_parts(read_file(claim_path(output, stage)), claim_text(experiment));
  const auto listing = std::ranges::find(
      names, ".json", [](const std::string& name) { return fs::path(name).extension().string(); });
  if (changed.empty() || listing == names.end() || !fs::exists(output.folder / *listing)) return {};
  try {
    const Json document = Json::parse(read_file(output.folder / *listing));
    if (const Json* done = document.find("subjects"); done != nullptr && done->items().empty())
      return {};
    if (const Json* failed = document.find("failed")) {
      for (const Json& failure : failed->items()) changed.erase(failure.at("name").dump());
    }
  } catch (const Error&) {
    // A document that cannot be read does not show that there is nothing to lose.
    return {changed.begin(), changed.end()};
  }
  return {changed.begin(), changed.end()};
}

/// Why the results of the same settings are not this experiment's.
std::string how_data_differs(const OutputOptions& output, const std::string& stage,
                             const ExperimentIdentity& experiment,
                             const std::vector<std::string>& names) {
  if (read_file(claim_path(output, stage)) == settings_line(experiment))
    return "it holds results of an earlier version, which did not record whether the data differs";
  constexpr std::size_t kNamed = 5;
  std::vector<std::string> parts = changes_with_results(output, stage, experiment, names);
  const std::size_t count = parts.size();
  parts.resize(std::min(count, kNamed));
  for (std::string& part : parts) std::erase(part, '"');
  return fmt::format(
      "it holds the results of other data at the same path. The data differs in {}{}", join(parts),
      count > kNamed ? fmt::format(" and {} more", count - kNamed) : "");
}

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
                             const Json& settings) {
  const Json* data = settings.find("data");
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

ExperimentIdentity experiment_of(const Json& config, const DataOptions& data,
                                 DataIdentity identity) {
  const auto located = [](const fs::path& path) {
    return path.empty() ? "" : (fs::weakly_canonical(fs::absolute(path)) / "").string();
  };
  return {Json::object({{"config", config},
                        {"data", located(data.path)},
                        {"subjects", data.subjects},
                        {"seizures", located(data.seizures)}}),
          std::move(identity)};
}

bool has_same_settings(const OutputOptions& output, const std::string& stage,
                       const ExperimentIdentity& experiment) {
  const fs::path claim = claim_path(output, stage);
  return fs::exists(claim) && read_file(claim).starts_with(settings_line(experiment));
}

LastWriter last_writer(const OutputOptions& output, const std::string& stage,
                       const ExperimentIdentity& experiment,
                       const std::vector<std::string>& names) {
  if (!has_same_settings(output, stage, experiment)) return LastWriter::other;
  if (read_file(claim_path(output, stage)) == claim_text(experiment))
    return LastWriter::this_experiment;
  return changes_with_results(output, stage, experiment, names).empty() ? LastWriter::failed_attempt
                                                                        : LastWriter::other;
}

void check_output(const OutputOptions& output, const std::string& stage,
                  const ExperimentIdentity& experiment, const std::vector<std::string>& names) {
  if (fs::exists(output.folder) && !fs::is_directory(output.folder)) {
    throw UsageError(output.folder.string(), "it is a file", "Give --out a folder.");
  }
  for (const char* key : {"data", "seizures"}) {
    const Json* given = experiment.settings.find(key);
    if (given == nullptr || !given->is_string()) continue;
    const fs::path input = fs::path(given->as<std::string>()).parent_path();
    for (const std::string& name : names) require_apart(output.folder / name, input);
  }
  require_outside_dataset(output, stage, experiment.settings);
  if (!output.force && last_writer(output, stage, experiment, names) == LastWriter::other) {
    for (const std::string& name : names) {
      if (!fs::exists(output.folder / name)) continue;
      throw UsageError(output.folder.string(),
                       has_same_settings(output, stage, experiment)
                           ? how_data_differs(output, stage, experiment, names)
                           : fmt::format("it holds {}, which this experiment did not write", name),
                       "Choose another --out, or add --force to replace it.");
    }
  }
}

FolderLock reserve_output(const OutputOptions& output, const std::string& stage,
                          const ExperimentIdentity& experiment,
                          const std::vector<std::string>& names) {
  // First so that a refusal leaves no trace, and again since a job may just have finished there.
  check_output(output, stage, experiment, names);
  FolderLock lock(output.folder);
  check_output(output, stage, experiment, names);
  return lock;
}

OutputClaim::OutputClaim(const OutputOptions& output, const std::string& stage,
                         const ExperimentIdentity& experiment,
                         const std::vector<std::string>& names)
    : lock_(reserve_output(output, stage, experiment, names)) {
  remove_partial_files(output.folder);
  for (const std::string& name : names) remove_partial_files_below(output.folder / name);
  write_file(claim_path(output, stage), claim_text(experiment));
  fs::remove(output.folder / names.front());
}

}  // namespace prodrome
