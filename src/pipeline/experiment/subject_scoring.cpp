#include "pipeline/experiment/subject_scoring.hpp"

#include <fmt/core.h>

namespace prodrome {

Config settle_scoring(const Config& config, CohortScores& cohort) {
  Provenance& provenance = cohort.provenance;
  Config used = inherit(config, provenance.config, kScoringSections);
  const std::string differs =
      first_difference(config, provenance.config,
                       {"dataset", "signals", "windows", "features", "validation", "model"});
  if (!differs.empty()) {
    provenance.warn(
        fmt::format("the scores were made with another `{}` section than the config's; "
                    "the results record the one that made them",
                    differs));
  }
  const Json* trained_with = provenance.config.find("alarms");
  prepare_for_rule(cohort, used.alarms, trained_with != nullptr ? *trained_with : Json());
  const Json seed = provenance.config["seed"];
  provenance.record(used, kScoringSections);
  if (!seed.is_null()) provenance.config["seed"] = seed;
  provenance.flags.add(scoring_flags(used.alarms, used.labels, used.scoring));
  return used;
}

SubjectOutcome evaluate_subject(const SubjectScores& scores, const Config& used,
                                const Provenance& provenance) {
  const Random random =
      subject_stream(provenance.config.get<std::int64_t>("seed"), scores.subject.name);
  return subject_outcome(scores, used.alarms, used.labels, used.scoring, random);
}

Json results_document(Provenance provenance, const std::vector<SubjectOutcome>& results) {
  std::vector<SubjectMetrics> subjects;
  for (const SubjectOutcome& result : results) {
    for (const std::string& note : result.notes)
      provenance.warn(fmt::format("{}: {}", result.metrics.subject, note));
    subjects.push_back(result.metrics);
  }
  Json document = provenance.document("results");
  document["cohort"] = to_json(cohort_metrics(subjects), kAnywhere);
  document["subjects"] = to_json(subjects, kInSubject);
  return document;
}

}  // namespace prodrome
