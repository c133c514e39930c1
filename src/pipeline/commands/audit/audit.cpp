#include "prodrome/pipeline/audit.hpp"

#include <algorithm>

#include "pipeline/commands/audit/measures.hpp"
#include "pipeline/commands/workspace.hpp"
#include "pipeline/experiment/model_columns.hpp"
#include "pipeline/experiment/subject_scoring.hpp"
#include "pipeline/job/output_folder.hpp"

namespace prodrome {
namespace {

/// What `run` gives for the config. An audit's concerns are about this.
class OwnResult {
 public:
  OwnResult(Workspace& workspace, const Config& config, bool only_scores)
      : cohort(workspace.scores(config)),
        used(
            settle_scoring(only_scores ? config : only_sections(config, kScoringSections), cohort)),
        results(conclude(cohort.provenance, evaluate_subjects(cohort, used))) {}

  [[nodiscard]] SubjectAudit word(const std::string& subject, AuditMeasures measures) const {
    const Provenance& provenance = cohort.provenance;
    ProtocolResult& own = measures.own.emplace();
    if (const auto found = std::ranges::find(results.subjects, subject, &SubjectMetrics::subject);
        found != results.subjects.end()) {
      own.metrics = protocol_metrics(*found, provenance.flags);
    }
    for (const auto* list : {&provenance.not_evaluated, &provenance.failed}) {
      if (const auto found = std::ranges::find(*list, subject, &Exclusion::name);
          found != list->end())
        own.not_evaluated = found->reason;
    }
    if (!own.metrics && own.not_evaluated.empty()) own.not_evaluated = "it has no scores";
    if (const Json* validation = provenance.config.find("validation"))
      measures.own_protocol = validation->get<std::string>("type");
    return word_measures(subject, measures);
  }

  /// A subject without a result of its own has no context.
  [[nodiscard]] ScoredLike scored_like(const std::string& subject, const Flags& flags) const {
    for (const SubjectScores& scores : cohort.subjects) {
      if (scores.subject.name == subject) return {flags, scores.origin, scores.context};
    }
    return {flags, origin_of(cohort.provenance)};
  }

  CohortScores cohort;
  Config used;
  Results results;
};

}  // namespace

Json audit(const Config& asked, const DataOptions& data, const OutputOptions& output,
           const AuditOptions& options) {
  if (locate_input(data.path, InputKind::scores).kind == InputKind::diary) {
    throw UsageError(data.path.string(),
                     "it is a seizure diary, and an audit tests what a signal adds to one",
                     "Judge its forecasts by the Brier skill that `prodrome run` gives.");
  }
  if (!data.scored.empty()) {
    throw UsageError("--scored", "an audit compares scores, and a table of alarms has none",
                     "Judge the alarms with `prodrome evaluate`, or give --data the scores.");
  }
  const Config config = asked.settled();
  Workspace workspace(data, output);
  const OutputClaim claim(output, "audit",
                          experiment_of(Json::Array{config.resolved(), options.draws}, data,
                                        workspace.identity(config)),
                          {"audit.json", "work"});
  const bool only_scores = has_only_scores(data.path);
  const OwnResult own(workspace, workspace.completed(config), only_scores);
  Provenance provenance = own.cohort.provenance;
  std::vector<SubjectAudit> subjects;
  if (only_scores) {
    for (const SubjectScores& scores : own.cohort.subjects) {
      provenance.attempt(scores.subject.name, [&] {
        subjects.push_back(own.word(scores.subject.name, measure_scores(scores, own.used)));
      });
    }
  } else {
    const DataOptions stored = workspace.features(config);
    const Input input = locate_input(stored.path, InputKind::features);
    CohortFeatures cohort = open_features(input, stored, config, Clips::labelled);
    record_training(cohort, input.kind);
    make_model_columns(cohort, cohort.config);
    const Flags of_features = cohort.provenance.flags;
    cohort.provenance.flags.add(provenance.flags);
    cohort.provenance.notes = provenance.notes;
    copy_context_hashes(provenance, cohort.provenance);
    provenance = cohort.provenance;
    for (const SubjectFeatures& features : cohort.subjects) {
      provenance.attempt(features.subject.name, [&] {
        const std::string& name = features.subject.name;
        subjects.push_back(
            own.word(name, measure_subject(features, cohort.config, output,
                                           own.scored_like(name, of_features), options.draws)));
      });
    }
  }
  Json document = provenance.document("audit");
  document["verdict"] = to_json(own.results.verdict(), kAnywhere);
  document["subjects"] = to_json(subjects, kAnywhere);
  write_file(output.folder / "audit.json", document.pretty());
  return document;
}

}  // namespace prodrome
