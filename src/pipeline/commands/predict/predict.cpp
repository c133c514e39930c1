#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "pipeline/commands/predict/as_of.hpp"
#include "pipeline/commands/predict/assignments.hpp"
#include "pipeline/commands/predict/covariate_checks.hpp"
#include "pipeline/commands/predict/model_input.hpp"
#include "pipeline/commands/predict/outlooks.hpp"
#include "pipeline/experiment/dated_scores.hpp"
#include "pipeline/experiment/model_columns.hpp"
#include "pipeline/experiment/model_use.hpp"
#include "pipeline/job/cache.hpp"
#include "pipeline/job/declared_flags.hpp"
#include "pipeline/job/output_folder.hpp"
#include "pipeline/store/score_writer.hpp"
#include "pipeline/store/scores/forecast_file.hpp"
#include "pipeline/store/signal_windows.hpp"
#include "pipeline/store/submission.hpp"
#include "prodrome/core/hash.hpp"
#include "validation/checked_scores.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

RunScores score_windows(const SavedModel& model, const SubjectFeatures& features,
                        const Matrix& values, Provenance& provenance) {
  const std::size_t count = features.windows.size();
  RunScores run{std::vector<float>(count), std::vector<int>(count, 1),
                std::vector<std::uint8_t>(count)};
  std::vector<std::size_t> rows(count);
  std::iota(rows.begin(), rows.end(), 0);
  const Study study{.features = values.view(),
                    .windows = {.joins_s = features.subject.joins_s, .windows = features.windows},
                    .raw = features.raw_windows};
  if (score_and_check(model.fitted, study, rows, run.scores)) {
    provenance.flags.add(Flag::looks_ahead);
    provenance.warn(fmt::format("{}: {}", features.subject.name, kModelLooksAhead));
  }
  for (std::size_t row = 0; row < features.artifacts.peaks.size(); ++row) {
    run.is_artifact[row] = model.fitted.is_artifact(features.artifacts.peaks[row]) ? 1 : 0;
  }
  return run;
}

std::vector<std::string> names_in(const Diaries& diaries) {
  std::vector<std::string> names;
  names.reserve(diaries.people.size());
  for (const Diary& diary : diaries.people) names.push_back(diary.subject.name);
  return names;
}

/// An assignment has one of the diaries, or all of them.
std::span<const Diary> diaries_of(const Assignment& assignment, const Diaries& diaries) {
  if (assignment.subjects.size() > 1) return diaries.people;
  return {std::ranges::find(
              diaries.people, assignment.subjects.front(),
              [](const Diary& diary) -> auto& { return diary.subject.name; }),
          1};
}

}  // namespace

Json predict(const fs::path& model, const std::vector<std::string>& settings,
             const DataOptions& data, const OutputOptions& output) {
  const std::vector<fs::path> files = model_files(model);
  const SavedModel first = read_model_to_run(files.front(), data.allow_external);
  const bool one_each =
      !config_for(first, settings).validation->pools_subjects() && fs::is_directory(model);
  const Input input = locate_rows(data.path, *first.fitted.model);
  check_scored(data, /*takes_alarms=*/false);
  const Config reading = reading_config(settings);
  const AsOf as_of(data.at, reading.dataset.time_zone);
  const bool is_forecast = config_for(first, settings).labels.as_forecast;
  if (as_of.is_given() && !is_forecast)
    throw UsageError("--at", "the model is no forecast", "Leave --at out.");
  // A diary is read once for all the models. If it names nobody, it is the only model's subject's.
  std::optional<Diaries> diaries;
  if (input.kind == InputKind::diary)
    diaries = read_diaries(
        data, reading, files.size() == 1 && first.training_time.size() == 1 ? first.subject : "");
  Provenance provenance = diaries ? diaries->provenance : Provenance();
  const std::vector<std::string> subjects =
      diaries ? names_in(*diaries) : subjects_of(input, data, settings, provenance);
  provenance.config = first.provenance.config;

  DataIdentity identity = identify_data(input, data, recordings_config(settings));
  std::vector<fs::path> used = files;
  std::erase_if(used, [&](const fs::path& file) {
    return one_each ? std::ranges::count(subjects, file.stem().string()) == 0
                    : file != files.front();
  });
  identity.shared["the model"] = hash_files(used);
  const Json asked =
      Json::object({{"model", fs::weakly_canonical(model).string()}, {"settings", settings}});
  std::vector<std::string> outputs = {"scores.json", "scores.csv", "submission.csv",
                                      rows_store(*first.fitted.model)};
  if (is_forecast) outputs.emplace_back(kForecastFile);
  const OutputClaim claim(output, "predict", experiment_of(asked, data, identity), outputs);

  std::vector<Assignment> assignments;
  if (!one_each && !subjects.empty())
    assignments.push_back(assign(files.front(), subjects, settings, data.allow_external));
  for (const std::string& name : one_each ? subjects : std::vector<std::string>()) {
    provenance.attempt(name, [&] {
      const fs::path file = files.front().parent_path() / (name + ".json");
      if (!fs::exists(file)) {
        throw Error(model.string(), "it has no model of this subject",
                    "Choose subjects with --subject, or give one model's file.");
      }
      assignments.push_back(assign(file, {name}, settings, data.allow_external));
    });
  }
  const bool share_config = record_configs(assignments, provenance);
  if (reading.dataset.features_are_causal)
    provenance.config["dataset"]["features_are_causal"] = true;
  const bool with_artifacts = std::ranges::any_of(assignments, &Assignment::marks_artifacts);
  ScoreWriter scores(output.folder, with_artifacts);
  Submission submission;
  Outlooks outlooks(output.folder, as_of.is_given());
  const auto score_with = [&](const Assignment& assignment) {
    const fs::path& file = assignment.file;
    const std::vector<std::string>& names = assignment.subjects;
    const SavedModel saved = read_model_to_run(file, data.allow_external);
    provenance.inputs["model/" + saved.subject] = hash_file(file);
    DataOptions part = data;
    part.subjects = names;
    // Each subject's model has a store of its own, since they may differ in channels or rate.
    OutputOptions store = output_within(
        output, rows_store(*saved.fitted.model) + (one_each ? "/" + names.front() : ""));
    store.force = true;
    const Config trained = config_for(saved, settings);
    CohortFeatures cohort =
        diaries ? diaries_as_of(diaries_of(assignment, *diaries), saved, trained, as_of)
                : features_for(saved, settings, part, store);
    make_model_columns(cohort, trained);
    provenance.flags.add(cohort.provenance.flags);
    provenance.synthetic = provenance.synthetic || saved.provenance.synthetic;
    for (const auto& [name, hash] : cohort.provenance.inputs.members())
      provenance.inputs[name] = hash;
    for (const std::string& note : cohort.provenance.notes) {
      if (std::ranges::count(provenance.notes, note) == 0) provenance.notes.push_back(note);
    }
    for (const Exclusion& failure : cohort.provenance.failed) provenance.failed.push_back(failure);
    for (const SubjectFeatures& features : cohort.subjects) {
      provenance.attempt(features.subject.name, [&] {
        check_fit(saved, features, cohort.provenance.config);
        check_covariates(saved, trained.covariates, features.as_stored(), provenance);
        Matrix values = features.read();
        const RunScores run = score_windows(saved, features, values, provenance);
        if (features.source) values = features.source->read();
        flag_model_use(saved, features, values, provenance);
        SubjectScores own{features.subject, features.timing, {dated_run(run, 1, features.windows)}};
        std::vector<Score>& dated = own.runs.front().scores;
        zero_impossible(dated, own.subject, trained.labels, trained.scoring.clustering);
        if (!diaries) cut_scores(dated, own.subject, own.timing.step_s, as_of);
        if (trained.labels.as_forecast) outlooks.add(features, dated, saved, trained, provenance);
        own.runs.front().fitted_rules[1] = saved.alarms;
        if (provenance.config.find("scoring") == nullptr)
          own.settings_tried = declared_settings(assignment.config);
        scores.add(own, share_config ? Json() : assignment.config);
        submission.add(features, run.scores, trained.scoring.clip_score, provenance);
      });
    }
  };

  for (const Assignment& assignment : assignments) {
    if (one_each) {
      provenance.attempt(assignment.subjects.front(), [&] { score_with(assignment); });
    } else {
      score_with(assignment);
    }
  }
  submission.write(output.folder / "submission.csv", provenance.source);
  return scores.commit(provenance, outlooks.commit());
}

}  // namespace prodrome
