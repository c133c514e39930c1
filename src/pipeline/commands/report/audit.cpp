#include <fmt/core.h>

#include "pipeline/commands/report/source.hpp"
#include "prodrome/formats/document.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

/// The first key that both have in their member `part`, with different values, or "".
std::string first_conflict(const Json& audit, const Json& results, const char* part,
                           const std::string& except) {
  const Json* audited = audit.find(part);
  if (audited == nullptr) return {};
  for (const auto& [key, value] : audited->members()) {
    const Json* own = results.at(part).find(key);
    if (key != except && own != nullptr && *own != value) return key;
  }
  return {};
}

std::vector<SubjectAudit> read_audit(const fs::path& path, const RunContent& run) {
  const Json audit = read_document(path, "audit");
  // An audit makes scores of its own, under several protocols.
  if (const std::string key = first_conflict(audit, run.results, "inputs", "scores"); !key.empty())
    throw Error(fmt::format("audit.json is of other data: its input `{}` differs", key));
  if (const std::string key = first_conflict(audit, run.results, "config", "validation");
      !key.empty())
    throw Error(fmt::format("audit.json is of another experiment: its `{}` differs", key));
  std::vector<SubjectAudit> subjects;
  at_place(path.filename().string(), [&] {
    for (const Json& item : audit.at("subjects").items()) {
      SubjectAudit subject{item.get<std::string>("subject"), item.get<std::string>("verdict")};
      for (const Json& finding : item.at("findings").items()) {
        subject.findings.push_back(
            {finding.get<std::string>("text"), finding.get_optional<bool>("concern")});
      }
      if (run.find(subject.subject) != nullptr) subjects.push_back(std::move(subject));
    }
  });
  if (subjects.empty()) throw Error("audit.json has none of this run's subjects");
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
