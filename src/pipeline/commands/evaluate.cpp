#include "pipeline/experiment/rescoring.hpp"
#include "pipeline/experiment/subject_scoring.hpp"
#include "pipeline/job/output_folder.hpp"
#include "pipeline/store/alarm_file.hpp"
#include "pipeline/store/answer_key.hpp"
#include "pipeline/store/report_folder.hpp"
#include "prodrome/core/hash.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

const std::vector<std::string> kOutputs = {"results.json", "alarms.csv"};

std::string alarm_rows(const SubjectScores& scores, const SubjectOutcome& result) {
  std::string text;
  for (std::size_t r = 0; r < result.alarms.size(); ++r) {
    for (const Alarm& alarm : result.alarms[r]) {
      text += alarm_row(scores.subject, scores.runs[r].number, alarm.time_s, alarm.onset_s);
    }
  }
  return text;
}

Json evaluate_scores(const Config& config, CohortScores& cohort, const fs::path& path,
                     const OutputOptions& output, const Json& experiment,
                     const Json& auc_by_usage = Json::object()) {
  const Provenance& provenance = cohort.provenance;
  const Config used = settle_scoring(config, cohort);

  const fs::path results_file = output.folder / "results.json";
  const std::string replaced = fs::exists(results_file) ? hash_file(results_file) : "";
  const OutputClaim claim(output, "evaluate", experiment, kOutputs);

  const std::vector<SubjectOutcome> results = evaluate_subjects(cohort, used);
  std::string alarms(kAlarmHeader);
  for (std::size_t i = 0; i < results.size(); ++i)
    alarms += alarm_rows(cohort.subjects[i], results[i]);
  Json document = results_document(provenance, results);
  if (!auc_by_usage.members().empty()) document["clip_auc_by_usage"] = auc_by_usage;
  document["scores_path"] = fs::proximate(path, output.folder).string();
  write_file(output.folder / "alarms.csv", alarms);
  write_file(results_file, document.pretty());
  if (!replaced.empty() && replaced != hash_file(results_file))
    remove_report(output.folder, replaced);
  return document;
}

Json evaluate_submission(const Config& config, const DataOptions& data,
                         const OutputOptions& output) {
  if (fs::is_directory(data.path) || !data.seizures.empty()) {
    throw UsageError("--key", "it goes with a submission file, and with no seizures",
                     "Give --data the submission.csv that predict wrote, and no --seizures.");
  }
  KeyedScores keyed = read_submission(data.path, data, config);
  Json experiment = experiment_of(config.resolved(), data);
  experiment["key"] = fs::canonical(data.key).string();
  return evaluate_scores(config, keyed.cohort, data.path, output, experiment, keyed.auc_by_usage);
}

}  // namespace

Json evaluate(const Config& asked, const DataOptions& data, const OutputOptions& output) {
  const Config config = asked.settled();
  if (!data.key.empty()) return evaluate_submission(config, data, output);
  const Input input = locate_input(data.path, InputKind::scores);
  if (input.kind != InputKind::scores) return run_experiment(config, data, output);
  if (is_submission(input.path)) {
    throw UsageError(input.path.string(), "it is a competition's submission, with no times",
                     "Give `evaluate` the clips' true classes with --key.");
  }
  CohortScores cohort = read_scores(input.path, data, config);
  return evaluate_scores(resume_scoring(config, cohort, input.path), cohort, input.path, output,
                         experiment_of(config.resolved(), data));
}

Json run_experiment(const Config& asked, const DataOptions& data, const OutputOptions& output) {
  const Config config = asked.settled();
  if (has_only_scores(data.path)) {
    if (output.dry_run)
      throw UsageError("--dry-run", "scores are evaluated anew each time", "Leave it out.");
    return evaluate(config, data, output);
  }

  const Json experiment = experiment_of(config.resolved(), data);
  check_output(output, "evaluate", experiment, kOutputs);
  Json trained = train(config, data, output);
  if (output.dry_run) return trained;
  // Results that lie beside these new scores are those of the experiment that is being replaced.
  const fs::path path = output.folder / "scores.csv";
  const Config scoring = only_sections(config, kScoringSections);
  CohortScores cohort = read_scores(path, {}, scoring);
  return evaluate_scores(resume_scoring(scoring, cohort), cohort, path, output, experiment);
}

}  // namespace prodrome
