#include "pipeline/experiment/scoring_inputs.hpp"

#include <fmt/core.h>

#include "dataset/seizures/subject_match.hpp"
#include "pipeline/job/cohort.hpp"
#include "pipeline/job/context_files.hpp"
#include "pipeline/store/context/cohort_context.hpp"
#include "pipeline/store/signal_windows.hpp"
#include "pipeline/store/subject_store.hpp"
#include "prodrome/core/hash.hpp"
#include "prodrome/core/text.hpp"
#include "scoring/event_scorer.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

/// The name of the first table among a document's inputs. The second is "context/2".
constexpr std::string_view kInput = "context";

/// The data's subjects that take no part.
std::vector<std::string> subjects_elsewhere(const Provenance& provenance) {
  std::vector<std::string> names = provenance.unselected;
  for (const std::vector<Exclusion>* list : {&provenance.failed, &provenance.not_evaluated}) {
    for (const Exclusion& exclusion : *list) names.push_back(exclusion.name);
  }
  return names;
}

void check_own_sops(const Config& config, const std::vector<ContextSubject>& subjects,
                    std::vector<std::string> known) {
  known.reserve(known.size() + subjects.size());
  for (const ContextSubject& each : subjects) known.push_back(each.subject->name);
  for (const auto& [name, sop] : config.scoring.sop_by_subject) {
    if (means_any(name, known)) continue;
    throw UsageError("scoring.sop_by_subject",
                     fmt::format("the data has no subject {}", quote(name)), suggest(name, known));
  }
}

CohortContext fit_to(const ContextTables& tables, const std::vector<ContextSubject>& subjects,
                     const Provenance& provenance, const Config& config) {
  if (subjects.empty()) return {};
  const std::vector<std::string> elsewhere = subjects_elsewhere(provenance);
  check_own_sops(config, subjects, elsewhere);
  return context_of(tables, subjects, elsewhere, config.dataset.time_zone);
}

ContextSubject with_recorded_time(const Subject& subject) {
  std::vector<Interval> stretches;
  for (const Recording& recording : subject.recordings)
    stretches.insert(stretches.end(), recording.stretches.begin(), recording.stretches.end());
  return {&subject, TimeSet(std::move(stretches))};
}

}  // namespace

ScoringInputs::ScoringInputs(DataOptions data) : data_(std::move(data)) {
  check_scored(data_, /*takes_alarms=*/true);
  const std::vector<fs::path> files = context_files(data_);
  context_ = std::make_shared<const ContextTables>(read_context_tables(files));
  for (std::size_t i = 0; i < files.size(); ++i)
    hashes_[i == 0 ? std::string(kInput) : fmt::format("{}/{}", kInput, i + 1)] =
        hash_file(files[i]);
}

void ScoringInputs::check_before_training(const Config& config) const {
  if (context_->tables.empty() && config.scoring.sop_by_subject.empty()) return;
  const auto check = [&](const auto& cohort, const auto& with_time) {
    std::vector<ContextSubject> subjects;
    subjects.reserve(cohort.subjects.size());
    for (const auto& each : cohort.subjects) subjects.push_back(with_time(each));
    fit_to(*context_, subjects, cohort.provenance, config);
  };
  const Input input = locate_rows(data_.path, *config.model);
  if (input.kind <= InputKind::manifest) {
    check(read_cohort(input, data_, config), with_recorded_time);
  } else if (input.kind == InputKind::imported_features || input.kind == InputKind::diary) {
    check(open_features(input, data_, config, Clips::labelled), [](const SubjectFeatures& each) {
      return ContextSubject{&each.subject, TimeSet(each.windows)};
    });
  } else {
    check(read_store(input, input.kind == InputKind::epochs ? "epochs" : "features", data_, config),
          [](const StoredSubject& each) { return with_recorded_time(each.subject); });
  }
}

void ScoringInputs::add_to(CohortScores& cohort, const Config& config) const {
  std::vector<ContextSubject> subjects;
  subjects.reserve(cohort.subjects.size());
  for (const SubjectScores& scores : cohort.subjects) {
    ContextSubject& subject = subjects.emplace_back(ContextSubject{&scores.subject, TimeSet()});
    if (context_->tables.empty() || scores.runs.empty()) continue;
    subject.scored =
        event_scorer_for(scores.subject, scores.runs.front().scores, scores.timing.step_s, {})
            .covered();
  }
  Provenance& provenance = cohort.provenance;
  CohortContext context = fit_to(*context_, subjects, provenance, config);
  for (std::size_t s = 0; s < subjects.size(); ++s)
    cohort.subjects[s].context = std::move(context.columns[s]);
  for (const std::string& warning : context.warnings) provenance.warn(warning);
  for (const auto& [name, hash] : hashes_.members()) provenance.inputs[name] = hash;
}

void copy_context_hashes(const Provenance& from, Provenance& to) {
  for (const auto& [name, hash] : from.inputs.members()) {
    if (split(name, '/').front() == kInput) to.inputs[name] = hash;
  }
}

}  // namespace prodrome
