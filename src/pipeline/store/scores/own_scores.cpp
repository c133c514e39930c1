#include "pipeline/store/scores/own_scores.hpp"

#include "pipeline/store/score_writer.hpp"
#include "pipeline/store/scores/score_rows.hpp"
#include "prodrome/core/hash.hpp"
#include "prodrome/formats/document.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

/// The run of that number, if the cohort has it.
ScoredRun* find_run(CohortScores& cohort, const std::string& subject, int number) {
  for (SubjectScores& item : cohort.subjects) {
    if (item.subject.name != subject) continue;
    for (ScoredRun& run : item.runs) {
      if (run.number == number) return &run;
    }
  }
  return nullptr;
}

void add_run_details(const Json& sidecar, CohortScores& cohort) {
  for (const Json& item : sidecar.at("subjects").items()) {
    for (const Json& details : item.at("runs").items()) {
      ScoredRun* run = find_run(cohort, item.get<std::string>("subject"), details.get<int>("run"));
      if (run == nullptr) continue;
      run->windows_per_decision = details.get<int>("windows_per_decision");
      for (const Json& fitted : details.at("fitted_alarms").items()) {
        run->fitted_rules[fitted.get<int>("fold")] = Choice<AlarmRule>(fitted.at("rule"));
      }
    }
  }
}

/// Gives `take` each score of a table that training wrote, with its run. Returns whether the table
/// is there.
bool read_companion(const fs::path& path, const std::string& hash, CohortScores& cohort,
                    const std::function<void(ScoredRun&, const Score&)>& take) {
  if (!fs::exists(path)) return false;
  if (hash_file(path) != hash) {
    throw Error(path.string(), "it is not the file that was written with these scores",
                "Copy it again, or train again.");
  }
  Table table(path, {{"subject"}, {"time"}, {"score"}});
  const auto artifact = table.find({"artifact"});
  while (table.next()) {
    if (ScoredRun* run = find_run(cohort, table.text(0), whole_number(table, 3))) {
      take(*run, {table.number(1), table.number(2), artifact && table.number(*artifact) != 0,
                  whole_number(table, 4)});
    }
  }
  return true;
}

void add_without_features(const fs::path& path, const std::string& hash, CohortScores& cohort) {
  // Edited scores may no longer be of the same times.
  if (cohort.is_edited ||
      !read_companion(path, hash, cohort, [](ScoredRun& run, const Score& score) {
        run.without_features.push_back(score);
      })) {
    cohort.provenance.warn(std::string("what the features add is unknown, because that needs "
                                       "unchanged scores with their ") +
                           kWithoutFeatures);
  }
}

}  // namespace

bool has_sidecar(const fs::path& scores) {
  const fs::path path = fs::path(scores).replace_extension(".json");
  return fs::exists(path) && read_file(path).find("prodrome-scores") != std::string::npos;
}

Json read_sidecar(const fs::path& scores, const std::string& hash, CohortScores& cohort) {
  if (!has_sidecar(scores)) return {};
  const fs::path path = fs::path(scores).replace_extension(".json");
  Json document = read_document(path, "scores");
  at_place(path.string(), [&] {
    cohort.provenance = Provenance::from_document(document);
    for (const Json& item : document.at("subjects").items()) {
      cohort.subjects.push_back(
          {subject_from_json(item.at("timeline")),
           {item.get<double>("step_seconds"), item.get<double>("window_seconds")},
           {},
           item.get<int>("settings_tried")});
    }
    cohort.is_edited = document.get<std::string>("scores_hash") != hash;
    if (cohort.is_edited) {
      cohort.provenance.flags.add(Flag::unknown_provenance);
      cohort.provenance.warn(scores.filename().string() + " has changed since it was written");
    }
  });
  return document;
}

void complete_runs(const fs::path& scores, const Json& sidecar, CohortScores& cohort) {
  at_place(fs::path(scores).replace_extension(".json").string(),
           [&] { add_run_details(sidecar, cohort); });
  if (const auto hash = sidecar.get_optional<std::string>("inner_scores_hash")) {
    cohort.has_inner_scores = read_companion(
        scores.parent_path() / "inner_scores.csv", *hash, cohort,
        [](ScoredRun& run, const Score& score) { run.inner_scores[score.fold].push_back(score); });
  }
  if (const auto hash = sidecar.get_optional<std::string>("without_features_hash"))
    add_without_features(scores.parent_path() / kWithoutFeatures, *hash, cohort);
}

}  // namespace prodrome
