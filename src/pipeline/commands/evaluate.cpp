#include "pipeline/commands/evaluate.hpp"

#include "pipeline/commands/train.hpp"
#include "pipeline/experiment/rescoring.hpp"
#include "pipeline/experiment/scoring_inputs.hpp"
#include "pipeline/experiment/subject_scoring.hpp"
#include "pipeline/job/context_files.hpp"
#include "pipeline/job/output_folder.hpp"
#include "pipeline/store/alarm_file.hpp"
#include "pipeline/store/answer_key.hpp"
#include "pipeline/store/report_folder.hpp"
#include "pipeline/store/scores/forecast_file.hpp"
#include "pipeline/store/scores/own_scores.hpp"
#include "pipeline/store/signal_windows.hpp"
#include "prodrome/core/hash.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

std::vector<std::string> outputs_of(const Config& config) {
  std::vector<std::string> names = {"results.json", "alarms.csv"};
  if (config.scoring.retrigger) names.emplace_back(kForecastFile);
  return names;
}

std::string alarm_rows(const SubjectScores& scores, const SubjectOutcome& result) {
  std::string text;
  for (std::size_t r = 0; r < result.alarms.size(); ++r) {
    for (const Alarm& alarm : result.alarms[r]) {
      text += alarm_row(scores.subject, scores.runs[r].number, alarm.time_s, alarm.onset_s);
    }
  }
  return text;
}

/// Writes forecasts.csv for the subjects that have levels of risk, or removes an earlier one.
void write_forecasts(const fs::path& folder, const CohortScores& cohort,
                     const std::vector<SubjectOutcome>& results, const Config& used) {
  std::optional<OutputFile> file;
  for (std::size_t i = 0; i < results.size(); ++i) {
    if (!results[i].metrics.risk_levels) continue;
    if (!file) file.emplace(folder / kForecastFile).write(kForecastHeader);
    const SubjectScores& scores = cohort.subjects[i];
    const ScoringOptions options = scoring_for(scores, *used.alarms, used.scoring);
    for (const ScoredRun& run : scores.runs) {
      file->write(forecast_file_rows(scores.subject, run.number, run.scores,
                                     rate_scores(scores.subject, run.scores, options)));
    }
  }
  if (file) return file->commit();
  remove_forecast_file(folder);
}

/// Writes the results, and moves the scores from `cohort` into the returned Evaluation.
Evaluation evaluate_scores(const Config& config, CohortScores& cohort, const fs::path& path,
                           const OutputOptions& output, const ExperimentIdentity& experiment,
                           const Json& auc_by_usage = Json::object()) {
  const Provenance& provenance = cohort.provenance;
  const Config used = settle_scoring(config, cohort);

  const fs::path results_file = output.folder / "results.json";
  const std::string replaced = fs::exists(results_file) ? hash_file(results_file) : "";
  // `predict` leaves forecasts beside its scores, and these are the same ones.
  std::vector<std::string> names = outputs_of(used);
  std::error_code ignored;
  if (fs::equivalent(fs::absolute(path).parent_path(), output.folder, ignored) && has_sidecar(path))
    std::erase(names, kForecastFile);
  const OutputClaim claim(output, "evaluate", experiment, names);

  const std::vector<SubjectOutcome> results = evaluate_subjects(cohort, used);
  std::string alarms(kAlarmHeader);
  for (std::size_t i = 0; i < results.size(); ++i)
    alarms += alarm_rows(cohort.subjects[i], results[i]);
  Json document = results_document(provenance, results);
  if (!auc_by_usage.members().empty()) document["clip_auc_by_usage"] = auc_by_usage;
  document["scores_path"] = fs::proximate(path, output.folder).string();
  write_file(output.folder / "alarms.csv", alarms);
  write_forecasts(output.folder, cohort, results, used);
  write_file(results_file, document.pretty());
  if (!replaced.empty() && replaced != hash_file(results_file))
    remove_report(output.folder, replaced);
  return {std::move(document), path, std::move(cohort)};
}

Evaluation evaluate_submission(const Config& config, const DataOptions& data,
                               const OutputOptions& output) {
  if (fs::is_directory(data.path) || !data.seizures.empty()) {
    throw UsageError("--key", "it goes with a submission file, and with no seizures",
                     "Give --data the submission.csv that predict wrote, and no --seizures.");
  }
  const ScoringInputs inputs(data);
  KeyedScores keyed = read_submission(data.path, data, config);
  inputs.add_to(keyed.cohort, config);
  ExperimentIdentity experiment = experiment_of(
      config.resolved(), data, identify_data({InputKind::scores, data.path}, data, config));
  experiment.settings["key"] = fs::canonical(data.key).string();
  return evaluate_scores(config, keyed.cohort, data.path, output, experiment, keyed.auc_by_usage);
}

Evaluation evaluate_file(const Config& config, const DataOptions& data,
                         const OutputOptions& output) {
  if (!data.key.empty()) return evaluate_submission(config, data, output);
  const fs::path path = locate_input(data.path, InputKind::scores).path;
  if (is_submission(path)) {
    throw UsageError(path.string(), "it is a competition's submission, with no times",
                     "Give `evaluate` the clips' true classes with --key.");
  }
  const ScoringInputs inputs(data);
  CohortScores cohort = read_scores(path, data, config);
  inputs.add_to(cohort, config);
  ExperimentIdentity experiment = experiment_of(config.resolved(), data, {});
  // Where --out is --data, the scores that this experiment wrote there are not its data.
  std::error_code ignored;
  const bool are_own = fs::equivalent(data.path, output.folder, ignored) &&
                       has_same_settings(output, "train", experiment);
  experiment.data = identify_data(
      are_own ? locate_rows(data.path, *config.model) : Input{InputKind::scores, path}, data,
      config);
  experiment.data = with_context(std::move(experiment.data), data);
  return evaluate_scores(resume_scoring(config, cohort, path), cohort, path, output, experiment);
}

Evaluation run_stages(const Config& config, const DataOptions& data, const OutputOptions& output) {
  if (has_only_scores(data.path)) {
    if (output.dry_run)
      throw UsageError("--dry-run", "scores are evaluated anew each time", "Leave it out.");
    return evaluate_file(config, data, output);
  }

  const ScoringInputs inputs(data);
  const DataIdentity trained_on =
      identify_data(locate_rows(data.path, *config.model), data, config);
  const ExperimentIdentity experiment =
      experiment_of(config.resolved(), data, with_context(trained_on, data));
  check_output(output, "evaluate", experiment, outputs_of(config));
  inputs.check_before_training(config);
  TrainedCohort trained = train_cohort(config, data, output, KeepRuns::all, &trained_on);
  if (output.dry_run) return {std::move(trained.document)};
  inputs.add_to(trained.scores, config);
  // Results that lie beside these new scores are those of the experiment that is being replaced.
  const Config scoring = resume_scoring(only_sections(config, kScoringSections), trained.scores);
  return evaluate_scores(scoring, trained.scores, output.folder / "scores.csv", output, experiment);
}

}  // namespace

Json evaluate(const Config& asked, const DataOptions& data, const OutputOptions& output) {
  const bool has_scores =
      !data.key.empty() || locate_input(data.path, InputKind::scores).kind == InputKind::scores;
  return (has_scores ? evaluate_file : run_stages)(asked.settled(), data, output).document;
}

Json run_experiment(const Config& asked, const DataOptions& data, const OutputOptions& output) {
  return run_stages(asked.settled(), data, output).document;
}

Json run_and_report(const Config& asked, const DataOptions& data, const OutputOptions& output,
                    const std::function<void(const Json&)>& on_results) {
  Evaluation evaluation = run_stages(asked.settled(), data, output);
  on_results(evaluation.document);
  if (output.dry_run) return {};
  return report_of(std::move(evaluation), {{output.folder}, {data.path}}, output);
}

}  // namespace prodrome
