#include <fmt/core.h>

#include "pipeline/commands/report/source.hpp"
#include "prodrome/formats/document.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

/// The first key that both have, with different values, or "".
std::string first_conflict(const Json* audited, const Json& of_run, const std::string& except) {
  if (audited == nullptr) return {};
  for (const auto& [key, value] : audited->members()) {
    const Json* own = of_run.find(key);
    if (key != except && own != nullptr && *own != value) return key;
  }
  return {};
}

std::vector<SubjectAudit> read_audit(const fs::path& path, RunContent& run) {
  Json audit = read_document(path, "audit");
  if (const Json* config = audit.find("config")) audit["config"] = with_former_values(*config);
  const Json of_run = with_former_values(run.results.config);
  if (const std::string key = first_conflict(audit.find("inputs"), run.results.inputs, "");
      !key.empty())
    throw Error(fmt::format("audit.json is of other data: its input `{}` differs", key));
  if (const std::string key = first_conflict(audit.find("config"), of_run, "validation");
      !key.empty())
    throw Error(fmt::format("audit.json is of another experiment: its `{}` differs", key));
  auto subjects = at_place(path.filename().string(), [&] {
    return from_json<std::vector<SubjectAudit>>(audit.at("subjects"));
  });
  std::erase_if(subjects,
                [&](const SubjectAudit& one) { return run.find(one.subject) == nullptr; });
  if (subjects.empty()) throw Error("audit.json has none of this run's subjects");
  if (!first_conflict(audit.find("config"), of_run, "").empty())
    run.absent.emplace_back(
        "The audit's config has another `validation` than this run's, and its concerns are about "
        "that one's result.");
  return subjects;
}

}  // namespace

void add_audit(RunContent& run, const RunPlaces& places) {
  std::vector<fs::path> folders = {places.folder, places.folder / "audit"};
  folders.insert(folders.end(), places.elsewhere.begin(), places.elsewhere.end());
  const std::size_t noted = run.absent.size();
  for (const fs::path& folder : folders) {
    const fs::path path = folder.filename() == "audit.json" ? folder : folder / "audit.json";
    if (!fs::exists(path)) continue;
    run.absent.resize(noted);
    try_to_add(run, "audit", [&] { run.audit = read_audit(path, run); });
    if (!run.audit.empty()) return;
  }
}

}  // namespace prodrome
