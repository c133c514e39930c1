#include "pipeline/store/score_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "pipeline/job/cohort.hpp"
#include "pipeline/store/scores/alarm_rows.hpp"
#include "pipeline/store/scores/foreign_scores.hpp"
#include "pipeline/store/scores/own_scores.hpp"
#include "prodrome/core/hash.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

/// The times of those of `seizures` that `others` lacks.
std::vector<std::string> absent_from(const std::vector<Seizure>& others,
                                     const std::vector<Seizure>& seizures) {
  std::vector<std::string> absent;
  for (const Seizure& seizure : seizures) {
    const auto is_same = [&](const Seizure& other) {
      return std::abs(other.onset_s - seizure.onset_s) <= kTimeTolerance &&
             std::abs(other.end_s - seizure.end_s) <= kTimeTolerance;
    };
    if (std::ranges::none_of(others, is_same))
      absent.push_back(fmt::format("{} to {} s", seizure.onset_s, seizure.end_s));
  }
  return absent;
}

void note_other_seizures(const std::vector<Seizure>& known, const Subject& subject,
                         Provenance& provenance) {
  std::vector<std::string> changes;
  if (const auto gone = absent_from(subject.seizures, known); !gone.empty())
    changes.push_back("leaves out " + join(gone));
  if (const auto added = absent_from(known, subject.seizures); !added.empty())
    changes.push_back("adds " + join(added));
  if (changes.empty()) return;
  provenance.warn(fmt::format("{}: the scores were made with other seizures. --seizures {}",
                              subject.name, join(changes, ", and ")));
}

void flag_if_chosen(const std::map<std::string, ListedScores>& rows, const SubjectFilter& filter,
                    Provenance& provenance) {
  std::size_t with_scores = 0;
  bool leaves_out = false;
  for (const auto& [name, listed] : rows) {
    if (listed.runs.empty() && !listed.fault) continue;
    ++with_scores;
    leaves_out = leaves_out || !filter.wants(name);
  }
  if (!leaves_out) return;
  provenance.flags.add(Flag::chosen_subjects);
  provenance.chosen_among = with_scores;
}

}  // namespace

CohortScores read_scores(const fs::path& path, const DataOptions& data, const Config& config) {
  const bool are_alarms = !data.scored.empty();
  std::map<std::string, ListedScores> rows = are_alarms ? read_alarm_rows(path, data.scored, config)
                                                        : read_score_rows(path, has_sidecar(path));
  CohortScores cohort{{.flags = {Flag::unknown_provenance}, .source = "imported-scores"}};
  const std::string hash = hash_file(path);
  const Json sidecar = are_alarms ? Json() : read_sidecar(path, hash, cohort);
  const bool is_ours = !sidecar.is_null();
  Provenance& provenance = cohort.provenance;
  provenance.inputs["scores"] = hash;
  if (are_alarms) {
    provenance.inputs["scored"] = hash_file(data.scored);
    provenance.notes.emplace_back(
        "the alarms are taken as they were raised, so the config's alarm rule is not applied");
  }
  if (!is_ours && rows.empty()) throw Error(path.string(), "it holds no score", "Check the file.");

  std::vector<std::string> available;
  available.reserve(cohort.subjects.size());
  for (const SubjectScores& known : cohort.subjects) available.push_back(known.subject.name);
  std::vector<std::string> foreign;
  for (const auto& entry : rows) {
    if (std::count(available.begin(), available.end(), entry.first) == 0)
      foreign.push_back(entry.first);
  }
  std::sort(foreign.begin(), foreign.end(), natural_less);
  fs::path table_path = data.seizures;
  if (table_path.empty() && !is_ours) table_path = find_table(path.parent_path(), "seizures");
  if (table_path.empty() && !foreign.empty()) {
    throw UsageError(path.string(),
                     fmt::format("the seizures of {} are unknown", quote(foreign.front())),
                     "Give --seizures a table with the columns subject, onset and end.");
  }
  for (const std::string& name : foreign) {
    available.push_back(name);
    cohort.subjects.push_back({{name, name}});
  }
  const SubjectFilter filter(data, config);
  filter.check(available, provenance);
  flag_if_chosen(rows, filter, provenance);
  DataNames names;
  for (const SubjectScores& item : cohort.subjects) names.push_back(names_of(item.subject));
  GivenSeizures seizures(table_path, config, names, provenance);

  std::vector<SubjectScores> scored;
  for (SubjectScores& item : cohort.subjects) {
    const std::string name = item.subject.name;
    if (!filter.wants(name)) continue;
    ListedScores& listed = rows[name];
    const auto settle = [&] {
      if (listed.fault) throw Error(*listed.fault);
      at_place(path.string(), [&] { put_in_order(name, listed); });
      if (!listed.runs.empty() && item.timing.step_s <= 0)
        item.timing = timing_of(name, listed, config);
    };
    if (!provenance.attempt(name, settle)) continue;
    if (listed.runs.empty()) {
      provenance.not_evaluated.push_back({name, "it has no scores"});
      continue;
    }
    if (listed.missing > 0) {
      provenance.warn(fmt::format("{}: {} rows have no score, and count as time without scores",
                                  name, listed.missing));
    }
    if (listed.zero_clock_s) {
      item.subject.zero_clock_s = listed.zero_clock_s;
      item.subject.utc_offset_s = listed.utc_offset_s;
    }
    const std::vector<Score>& first = listed.runs.begin()->second;
    const Interval covered{first.front().time_s, first.back().time_s};
    const std::vector<Seizure> known = item.subject.seizures;
    if (!seizures.apply(item.subject, is_ours ? std::nullopt : std::optional(covered))) continue;
    if (std::ranges::count(foreign, name) == 0)
      note_other_seizures(known, item.subject, provenance);
    if (!is_ours && !provenance.attempt(name, [&] { check_foreign(path, listed, item.subject); }))
      continue;
    for (auto& [number, scores] : listed.runs) item.runs.push_back({number, std::move(scores)});
    if (are_alarms) item.origin = ScoreOrigin::alarms;
    scored.push_back(std::move(item));
  }
  cohort.subjects = std::move(scored);
  std::vector<Subject*> subjects;
  subjects.reserve(cohort.subjects.size());
  for (SubjectScores& item : cohort.subjects) subjects.push_back(&item.subject);
  provenance.take_warnings(subjects);
  if (is_ours) complete_runs(path, sidecar, cohort);
  return cohort;
}

}  // namespace prodrome
