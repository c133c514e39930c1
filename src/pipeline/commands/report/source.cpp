#include "pipeline/commands/report/source.hpp"

#include <fmt/core.h>

#include <map>

#include "report/wording.hpp"

namespace prodrome {

void try_to_add(RunContent& run, const std::string& what, const std::function<void()>& work) {
  try {
    work();
  } catch (const std::exception& error) {
    const std::string_view reason = error.what();
    run.absent.push_back(
        fmt::format("No {}: {}{}", what, reason, reason.ends_with('.') ? "" : "."));
  }
}

void note_absent(RunContent& run, const std::string& what,
                 const std::vector<std::string>& reasons) {
  std::map<std::string, std::vector<std::string>> subjects;
  for (std::size_t i = 0; i < reasons.size(); ++i) {
    if (!reasons[i].empty()) subjects[reasons[i]].push_back(run.subjects[i].name);
  }
  for (const auto& [reason, names] : subjects) {
    const bool all = names.size() > 1 && names.size() == reasons.size();
    run.absent.push_back(
        fmt::format("No {} for {}: {}", what, all ? "any subject" : listed(names), reason));
  }
}

}  // namespace prodrome
