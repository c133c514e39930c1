#include <fmt/core.h>

#include <algorithm>

#include "pipeline/output_folder.hpp"
#include "pipeline/score_file.hpp"
#include "prodrome/core/parallel.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/formats/table.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

const std::vector<std::string> kOutputs = {"results.json", "alarms.csv"};

std::string alarm_rows(const SubjectScores& scores, const SubjectResult& result) {
  std::string text;
  for (std::size_t r = 0; r < result.alarms.size(); ++r) {
    for (const Alarm& alarm : result.alarms[r]) {
      text += fmt::format("{},{},{},{},{},{}\n", csv_field(scores.subject.name),
                          scores.runs[r].number, alarm.time_s, alarm.onset_s ? "true" : "false",
                          alarm.onset_s ? format_number(*alarm.onset_s) : "",
                          alarm.onset_s ? format_number(*alarm.onset_s - alarm.time_s) : "");
    }
  }
  return text;
}

Json evaluate_scores(const Config& config, const fs::path& path, const DataOptions& data,
                     const OutputOptions& output, const Json& experiment) {
  CohortScores cohort = read_scores(path, data, config);
  Provenance& provenance = cohort.provenance;
  const Config used = inherit(config, provenance.config, kScoringSections);
  const std::string differs =
      first_difference(config, provenance.config,
                       {"dataset", "signals", "windows", "features", "validation", "model"});
  if (!differs.empty()) {
    provenance.warn(
        fmt::format("the scores were made with another `{}` section than the config's; "
                    "the results record the one that made them",
                    differs));
  }
  prepare_for_rule(cohort, used.alarms);
  const Json seed = provenance.config["seed"];
  provenance.record(used, kScoringSections);
  if (!seed.is_null()) provenance.config["seed"] = seed;
  provenance.flags.add(scoring_flags(used.alarms, used.labels, used.scoring));
  claim_output(output, "evaluate", experiment, kOutputs);

  std::vector<SubjectResult> results(cohort.subjects.size());
  parallel_for(results.size(), [&](std::size_t i) {
    const SubjectScores& item = cohort.subjects[i];
    results[i] =
        score_subject(item, used.alarms, used.labels, used.scoring,
                      Random(provenance.config.get<std::int64_t>("seed")).fork(item.subject.name));
  });
  std::string alarms = "subject,run,time,outcome,onset,prediction_seconds\n";
  Json::Array subjects;
  for (std::size_t i = 0; i < results.size(); ++i) {
    alarms += alarm_rows(cohort.subjects[i], results[i]);
    for (const std::string& note : results[i].notes)
      provenance.warn(fmt::format("{}: {}", cohort.subjects[i].subject.name, note));
    Json& summary = subjects.emplace_back(std::move(results[i].summary));
    summary["excluded"] = to_json(cohort.subjects[i].subject.excluded);
    summary["notes"] = cohort.subjects[i].subject.notes;
  }
  Json document = provenance.document("results");
  document["scores_path"] = fs::proximate(path, output.folder).string();
  document["cohort"] = summarise_cohort(subjects);
  document["subjects"] = std::move(subjects);
  write_file(output.folder / "alarms.csv", alarms);
  write_file(output.folder / "results.json", document.pretty());
  return document;
}

bool has_only_scores(const fs::path& path) {
  if (!fs::is_directory(path)) return true;
  const auto entries = list_folder(path);
  return locate_input(path, InputKind::features).kind == InputKind::dataset &&
         std::all_of(entries.begin(), entries.end(), [](const fs::path& entry) {
           return entry.extension() == ".csv" || entry.extension() == ".json" ||
                  entry.filename() == "models" || entry.filename() == "folds";
         });
}

}  // namespace

Json evaluate(const Config& config, const DataOptions& data, const OutputOptions& output) {
  const Input input = locate_input(data.path, InputKind::scores);
  if (input.kind != InputKind::scores) return run_experiment(config, data, output);
  return evaluate_scores(config, input.path, data, output, experiment_of(config.resolved(), data));
}

Json run_experiment(const Config& config, const DataOptions& data, const OutputOptions& output) {
  // Scores beside features or recordings are passed over: they may be another model's.
  if (locate_input(data.path, InputKind::scores).kind == InputKind::scores &&
      has_only_scores(data.path)) {
    return evaluate(config, data, output);
  }

  const Json experiment = experiment_of(config.resolved(), data);
  check_output(output, "evaluate", experiment, kOutputs);
  train(config, data, output);
  // The scores carry what they were made with, and only these sections are still to have an effect.
  Json given = Json::object();
  for (const std::string& section : kScoringSections) {
    if (const Json* value = config.given.find(section)) given[section] = *value;
  }
  return evaluate_scores(Config(given), output.folder / "scores.csv", {}, output, experiment);
}

}  // namespace prodrome
