#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <set>

#include "pipeline/commands/report/source.hpp"
#include "prodrome/formats/document.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

/// Whether two values differ in more than the keys that one of them lacks. A file from an earlier
/// release lacks the keys that have been added since.
bool conflict(const Json& a, const Json& b) {
  if (a.is_array() && b.is_array())
    return !std::ranges::equal(a.items(), b.items(), std::not_fn(conflict));
  if (!a.is_object() || !b.is_object()) return a != b;
  const auto lacks_keys_of = [](const Json& one, const Json& other) {
    return std::ranges::any_of(other.members(), [&](const Json::Member& member) {
      return one.find(member.first) == nullptr;
    });
  };
  return (lacks_keys_of(a, b) && lacks_keys_of(b, a)) ||
         std::ranges::any_of(a.members(), [&](const Json::Member& member) {
           const Json* other = b.find(member.first);
           return other != nullptr && conflict(member.second, *other);
         });
}

/// The first key that both have, with conflicting values, or "".
std::string first_conflict(const Json* audited, const Json& of_run, const std::string& except) {
  if (audited == nullptr) return {};
  for (const auto& [key, value] : audited->members()) {
    const Json* own = of_run.find(key);
    if (key != except && own != nullptr && conflict(*own, value)) return key;
  }
  return {};
}

std::set<std::string> context_columns(const Metrics& metrics) {
  std::set<std::string> names;
  for (const StateMetrics& state : metrics.by_context.value_or(std::vector<StateMetrics>()))
    names.insert(state.context.value_or(""));
  return names;
}

/// Findings that allow for another context than the run's could contradict its verdict.
void check_context(const SubjectAudit& audit, const SubjectContent& subject) {
  if (!audit.measures || !audit.measures->result().metrics) return;
  if (context_columns(*audit.measures->result().metrics) != context_columns(subject.result))
    throw Error("audit.json was made with another context than this run");
}

std::vector<SubjectAudit> read_audit(const fs::path& path, RunContent& run) {
  const Json audit = read_document(path, "audit");
  if (const std::string key = first_conflict(audit.find("inputs"), run.results.inputs, "");
      !key.empty())
    throw Error(fmt::format("audit.json is of other data: its input `{}` differs", key));
  if (const std::string key =
          first_conflict(audit.find("config"), run.results.config, "validation");
      !key.empty())
    throw Error(fmt::format("audit.json is of another experiment: its `{}` differs", key));
  auto subjects = at_place(path.filename().string(), [&] {
    return from_json<std::vector<SubjectAudit>>(audit.at("subjects"));
  });
  std::erase_if(subjects,
                [&](const SubjectAudit& one) { return run.find(one.subject) == nullptr; });
  if (subjects.empty()) throw Error("audit.json has none of this run's subjects");
  for (const SubjectAudit& one : subjects) check_context(one, *run.find(one.subject));
  if (!first_conflict(audit.find("config"), run.results.config, "").empty())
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
