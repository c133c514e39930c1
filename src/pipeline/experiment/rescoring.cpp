#include "pipeline/experiment/rescoring.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "pipeline/job/declared_flags.hpp"
#include "prodrome/core/log.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/formats/document.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

std::string shown(const Json& value) {
  return value.is_string() ? value.as<std::string>() : value.dump();
}

/// The values of the scoring sections that differ between two resolved configs. What a config only
/// declares, and how precise a p-value is, change no alarm.
std::vector<std::string> changed_values(const Json& earlier, const Json& now) {
  static const std::vector<std::string> kNeutral = {"settings_tried", "tuned_on_test", "tuned_on",
                                                    "surrogates"};
  std::vector<std::string> changes;
  for (const std::string& section : kScoringSections) {
    if (earlier.find(section) == nullptr) continue;
    const Json before = brought_up_to_date(section, earlier.at(section));
    for (const auto& [key, value] : now.at(section).members()) {
      const Json* was = before.find(key);
      if (was == nullptr || *was == value || std::ranges::count(kNeutral, key) > 0) continue;
      changes.push_back(
          fmt::format("{}.{} from {} to {}", section, key, shown(*was), shown(value)));
      // Another rule's keys mean other things.
      if (key == "type") break;
    }
  }
  return changes;
}

/// The document in `path` if it is Prodrome's and about these scores, and otherwise null.
Json document_about(const CohortScores& cohort, const fs::path& path, const std::string& kind) {
  if (!fs::is_regular_file(path) || read_file(path).find("prodrome-" + kind) == std::string::npos)
    return {};
  Json document = read_document(path, kind);
  // Scores that were edited may have been the ones that it is about.
  const bool is_theirs =
      cohort.is_edited || document.at("inputs").get_optional<std::string>("scores") ==
                              cohort.provenance.inputs.get<std::string>("scores");
  return is_theirs ? document : Json();
}

/// Returns how many settings `document` says were tried.
int take_over(const Json& document, const std::string& name, const Config& used,
              const Json& repeated_grid, Provenance& provenance) {
  const Provenance earlier = Provenance::from_document(document);
  const int tried = declared_settings(earlier.config);
  const Json* grid = document.find("grid");
  const bool is_repeat = grid != nullptr && *grid == repeated_grid;
  std::vector<std::string> gained;
  for (const Flag flag : earlier.flags) {
    // That flag is about one evaluation's subjects, and reading the scores sets it anew.
    if (flag == Flag::chosen_subjects || provenance.flags.has(flag)) continue;
    gained.emplace_back(flag_name(flag));
    provenance.flags.add(flag);
  }
  if (!gained.empty() && !is_repeat && !changed_values(earlier.config, used.resolved()).empty()) {
    provenance.warn(fmt::format(
        "{} beside these scores has the flags {}, from other settings. They stay with the scores",
        name, join(gained)));
  }
  return is_repeat ? tried / std::max(document.get<int>("settings_tried"), 1) : tried;
}

}  // namespace

Config resume_scoring(const Config& config, CohortScores& cohort) {
  Provenance& provenance = cohort.provenance;
  Config used = inherit(config, provenance.config, kScoringSections);
  // This rule fires at each score that stands for an alarm, and at no other.
  if (provenance.inputs.find("scored") != nullptr)
    used = with_section(used, "alarms", Json::object({{"type", "threshold"}}));
  if (const auto changes = changed_values(provenance.config, used.resolved()); !changes.empty()) {
    provenance.warn(fmt::format(
        "since the scores were made, these have changed: {}. If results led to that, count the "
        "tries in scoring.settings_tried",
        join(changes)));
  }
  return with_settings_tried(used, declared_settings(provenance.config));
}

Config resume_scoring(const Config& config, CohortScores& cohort, const fs::path& scores,
                      const Json& repeated_grid) {
  const Config used = resume_scoring(config, cohort);
  int tried = 1;
  for (const std::string kind : {"results", "sweep"}) {
    const fs::path path = scores.parent_path() / (kind + ".json");
    try {
      const Json document = document_about(cohort, path, kind);
      if (document.is_null()) continue;
      tried = std::max(tried,
                       take_over(document, kind + ".json", used, repeated_grid, cohort.provenance));
    } catch (const Error& error) {
      // Evaluating again is how damaged results are mended.
      log_warning(
          fmt::format("the flags of {} cannot be taken over: {}", path.string(), error.what()));
    }
  }
  return with_settings_tried(used, tried);
}

}  // namespace prodrome
