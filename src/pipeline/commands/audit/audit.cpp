#include "prodrome/pipeline/audit.hpp"

#include "pipeline/commands/audit/measures.hpp"
#include "pipeline/commands/workspace.hpp"
#include "pipeline/job/output_folder.hpp"

namespace prodrome {

Json audit(const Config& asked, const DataOptions& data, const OutputOptions& output,
           const AuditOptions& options) {
  const Config config = asked.settled();
  if (has_only_scores(data.path)) {
    throw UsageError(data.path.string(), "an audit retrains, and these are only scores",
                     "Give --data the recordings or the features.");
  }
  const OutputClaim claim(output, "audit",
                          experiment_of(Json::Array{config.resolved(), options.draws}, data),
                          {"audit.json", "work"});
  const DataOptions stored = Workspace(data, output).features(config);
  const Input input = locate_input(stored.path, InputKind::features);
  CohortFeatures cohort = open_features(input, stored, config, Clips::labelled);
  record_training(cohort, input.kind);
  Provenance& provenance = cohort.provenance;

  std::vector<SubjectAudit> subjects;
  for (const SubjectFeatures& features : cohort.subjects) {
    provenance.attempt(features.subject.name, [&] {
      subjects.push_back(
          word_measures(features.subject.name,
                        measure_subject(features, cohort.config, provenance.flags, options.draws)));
    });
  }
  Json document = provenance.document("audit");
  document["subjects"] = to_json(subjects, kAnywhere);
  write_file(output.folder / "audit.json", document.pretty());
  return document;
}

}  // namespace prodrome
