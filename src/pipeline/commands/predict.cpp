#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "pipeline/experiment/model_columns.hpp"
#include "pipeline/experiment/model_use.hpp"
#include "pipeline/job/cache.hpp"
#include "pipeline/job/cohort.hpp"
#include "pipeline/job/declared_flags.hpp"
#include "pipeline/job/output_folder.hpp"
#include "pipeline/store/score_writer.hpp"
#include "pipeline/store/signal_windows.hpp"
#include "pipeline/store/subject_store.hpp"
#include "pipeline/store/submission.hpp"
#include "prodrome/core/hash.hpp"
#include "prodrome/core/text.hpp"
#include "validation/checked_scores.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

/// Whatever made stored features, they must be the ones that the model learnt from.
void check_fit(const SavedModel& model, const SubjectFeatures& features, const Json& made_with) {
  for (const char* section : {"signals", "windows", "features"}) {
    const Json* wanted = model.provenance.config.find(section);
    const Json* found = made_with.find(section);
    if (wanted != nullptr && found != nullptr &&
        brought_up_to_date(section, *wanted) != brought_up_to_date(section, *found)) {
      throw Error(
          fmt::format("the features were made with another `{}` section than the model's", section),
          "Give --data the recordings.");
    }
  }
  if (model.raw.rate_hz > 0 && features.raw.rate_hz > 0 &&
      !same_rate(model.raw.rate_hz, features.raw.rate_hz)) {
    throw Error(fmt::format("the model was trained at {} Hz, and the recordings have {} Hz",
                            model.raw.rate_hz, features.raw.rate_hz),
                fmt::format("To resample them, add --set dataset.rate_hz={}.", model.raw.rate_hz));
  }
  const std::vector<std::string> names = features.input_names();
  const auto [wanted, found] = std::ranges::mismatch(model.columns, names);
  if (wanted != model.columns.end() || found != names.end()) {
    throw Error(fmt::format("column {} is {} in the model and {} in the features",
                            wanted - model.columns.begin() + 1,
                            wanted == model.columns.end() ? "absent" : quote(*wanted),
                            found == names.end() ? "absent" : quote(*found)),
                "Give the features that the model was trained on, in the same order.");
  }
  if (model.fitted.artifact_limit && features.artifacts.peaks.size() != features.windows.size()) {
    throw Error("the model marks artifacts, and the features have no peaks",
                "Give --data the recordings.");
  }
}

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

/// Only those keys of `dataset` that the settings give.
Config dataset_keys(const std::vector<std::string>& settings,
                    std::initializer_list<const char*> keys) {
  const Json given = with_settings(Config(), settings).given;
  const Json* dataset = given.find("dataset");
  std::vector<std::string> kept;
  for (const char* key : keys) {
    if (const Json* value = dataset != nullptr ? dataset->find(key) : nullptr)
      kept.push_back(fmt::format("dataset.{}={}", key, value->dump()));
  }
  return kept.empty() ? Config() : with_settings(Config(), kept);
}

/// How stored or imported features are read. What was declared of the features that a model learnt
/// from says nothing of others.
Config reading_config(const std::vector<std::string>& settings) {
  return dataset_keys(settings, {"features_are_causal", "seizure_table"});
}

std::vector<std::string> subjects_of(const Input& input, const DataOptions& data,
                                     const std::vector<std::string>& settings,
                                     Provenance& provenance) {
  const Config reading = reading_config(settings);
  std::vector<std::string> names;
  if (input.kind >= InputKind::imported_features) {
    const CohortFeatures cohort = open_features(input, data, reading, Clips::all);
    for (const SubjectFeatures& features : cohort.subjects) names.push_back(features.subject.name);
    provenance = cohort.provenance;
  } else if (input.kind == InputKind::epochs) {
    const Store store = read_store(input, "epochs", data, reading);
    for (const StoredSubject& stored : store.subjects) names.push_back(stored.subject.name);
    provenance = store.provenance;
  } else {
    const Cohort cohort = read_cohort(input, data,
                                      dataset_keys(settings, {"exclude", "clock", "cut_off_files",
                                                              "seizure_table", "text_rates_hz"}));
    for (const Subject& subject : cohort.subjects) names.push_back(subject.name);
    provenance = cohort.provenance;
  }
  return names;
}

/// A model, and the subjects that it scores.
struct Assignment {
  fs::path file;
  std::vector<std::string> subjects;
  /// What is known of the model before any is scored. They can be large, so each is read again.
  Json config;
  bool marks_artifacts = false;
};

Assignment assign(const fs::path& file, std::vector<std::string> subjects,
                  const std::vector<std::string>& settings, bool allow_external) {
  const SavedModel model = read_model_to_run(file, allow_external);
  Json config = model.provenance.config;
  for (const auto& [name, section] : model.provenance.config.members())
    config[name] = brought_up_to_date(name, section);
  if (config.find("scoring") != nullptr)
    config["scoring"]["clip_score"] =
        config_for(model, settings).resolved().at("scoring").at("clip_score");
  return {file, std::move(subjects), config, model.fitted.artifact_limit.has_value()};
}

/// Records the sections in which the models agree. Returns whether that is all of them.
bool record_configs(const std::vector<Assignment>& assignments, Provenance& provenance) {
  std::set<std::string> differing;
  for (const Assignment& assignment : assignments) {
    if (&assignment == &assignments.front()) provenance.config = assignment.config;
    for (const auto& [name, section] : assignment.config.members()) {
      Json& recorded = provenance.config[name];
      if (recorded == section) continue;
      const bool only_subjects = name == "dataset" && !recorded.is_null() &&
                                 lasting_part(name, recorded) == lasting_part(name, section);
      if (only_subjects) {
        recorded["subjects"] = Json::Array();
      } else {
        differing.insert(name);
      }
    }
  }
  if (differing.empty()) return true;
  for (const std::string& name : differing) provenance.config.erase(name);
  // Features mean nothing without their windows.
  if (differing.contains("windows")) provenance.config.erase("features");
  provenance.warn(
      fmt::format("the models differ in their {}, so scores.json has each subject's own config. "
                  "`evaluate` takes "
                  "over only the sections in which they agree",
                  join(std::vector(differing.begin(), differing.end()))));
  return false;
}

/// The features of the subjects that `data` names, computed in `scratch` where they are not stored.
CohortFeatures features_for(const SavedModel& model, const std::vector<std::string>& settings,
                            DataOptions data, const OutputOptions& scratch) {
  const Model& kind = *model.fitted.model;
  const Input input = locate_rows(data.path, kind);
  // Epochs can be cut into any windows, and features are what they are.
  const Config reading =
      kind.signal() ? only_sections(config_for(model, settings), {"model", "windows", "artifacts"})
                    : reading_config(settings);
  if (holds_rows(input, kind)) return open_features(input, data, reading, Clips::all);
  if (model.raw.channels.empty()) {
    throw Error("the model was trained on imported features", "Give --data features of that kind.");
  }
  Config config = config_for(model, settings);
  if (input.kind == InputKind::epochs) config = without_sections(config, {"dataset"});
  make_rows(config, data, scratch);
  data.seizures.clear();
  return open_features(locate_input(scratch.folder, InputKind::features), data, reading,
                       Clips::all);
}

}  // namespace

Json predict(const fs::path& model, const std::vector<std::string>& settings,
             const DataOptions& data, const OutputOptions& output) {
  const std::vector<fs::path> files = model_files(model);
  const SavedModel first = read_model_to_run(files.front(), data.allow_external);
  const bool one_each =
      !config_for(first, settings).validation->pools_subjects() && fs::is_directory(model);
  const Input input = locate_rows(data.path, *first.fitted.model);
  Provenance provenance;
  const Config reading = reading_config(settings);
  const std::vector<std::string> subjects = subjects_of(input, data, settings, provenance);
  provenance.config = first.provenance.config;

  Json identity =
      Json::object({{"model", fs::weakly_canonical(model).string()}, {"settings", settings}});
  const OutputClaim claim(
      output, "predict", experiment_of(identity, data),
      {"scores.json", "scores.csv", "submission.csv", rows_store(*first.fitted.model)});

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
    CohortFeatures cohort = features_for(saved, settings, part, store);
    const Config trained = config_for(saved, settings);
    const std::vector<SubjectFeatures> stored = cohort.subjects;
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
        Matrix values = features.read();
        const RunScores run = score_windows(saved, features, values, provenance);
        if (changes_columns(trained)) {
          const auto own =
              std::ranges::find(stored, features.subject.name,
                                [](const SubjectFeatures& item) { return item.subject.name; });
          values = own->read();
        }
        flag_model_use(saved, features, values, provenance);
        ScoreRows rows = score_rows(features, {run}, with_artifacts);
        add_fitted_rule(rows, 1, 1, saved.alarms);
        if (!share_config) rows.entry["config"] = assignment.config;
        if (provenance.config.find("scoring") == nullptr)
          rows.entry["settings_tried"] = declared_settings(assignment.config);
        scores.add(rows);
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
  return scores.commit(provenance);
}

}  // namespace prodrome
