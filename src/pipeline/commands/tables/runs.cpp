#include "pipeline/commands/tables/runs.hpp"

#include <algorithm>
#include <ctime>

#include "pipeline/commands/tables/value_paths.hpp"
#include "pipeline/commands/tables/wanted.hpp"
#include "pipeline/experiment/model_columns.hpp"
#include "pipeline/experiment/subject_fit.hpp"
#include "pipeline/store/signal_windows.hpp"
#include "prodrome/formats/document.hpp"
#include "validation/search_space.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

void add_last_folds(Json& results) {
  std::map<std::string, Json> files;
  for (Json& subject : results["subjects"].items()) {
    const fs::path path = fs::path(subject.get<std::string>("trained_in")) / "folds.json";
    if (!files.contains(path) && fs::exists(path)) files[path] = read_document(path, "folds");
    if (!files.contains(path)) continue;
    for (const Json& entry : files[path].at("subjects").items()) {
      const Json::Array& folds = entry.at("folds").items();
      if (entry.at("subject") == subject.at("subject") && !folds.empty())
        subject["fold"] = folds.back();
    }
  }
}

/// The model of the config's grid that has the `tuned` values. Those come from a stored file, so
/// they only choose among the config's own models.
Choice<Model> tuned_model(const Config& config, const Json& tuned) {
  if (tuned.is_null()) return config.model;
  const SearchSpace space(config.fit_options());
  const auto found = std::ranges::find_if(space.models, [&](const Choice<Model>& model) {
    return std::ranges::all_of(tuned.members(), [&](const Json::Member& chosen) {
      return at_path(model.spec(), chosen.first) == chosen.second;
    });
  });
  if (found != space.models.end()) return *found;
  throw Error("folds.json has tuned values that the config's grid lacks",
              "Give --data the features.");
}

/// Fits the last fold's model again, with the values that tuning chose, and times its scoring.
Json time_model(const SubjectFeatures& features, const Config& config, const Json& tuned) {
  Study study = study_of(features, config);
  const Matrix values = features.read();
  study.features = values.view();
  const Random random(config.seed);
  const Split split = config.validation->split(study.windows, random);
  const Fold fold = split.fold(split.tested_blocks().back(), study.windows);
  const FittedModel fitted = fit_model(TrainingData(study, fold.training),
                                       {tuned_model(config, tuned), config.validation->balance,
                                        config.artifacts.factor, config.selection},
                                       random);
  std::vector<float> scores(fold.test.size());
  const std::clock_t start = std::clock();
  fitted.score(study, fold.test, scores);
  const double score_s = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
  const SavedFit saved = fitted.save();
  std::size_t bytes = saved.json.dump().size();
  for (const FittedState& state : saved.states) bytes += state->size();
  return Json::object(
      {{"score_seconds", score_s}, {"model_kilobytes", static_cast<double>(bytes) / 1000}});
}

}  // namespace

Workspace& Runs::workspace(const std::vector<std::string>& subjects) {
  return workspaces_.try_emplace(subjects, data_for(data_, subjects), output_).first->second;
}

const Search& Runs::search(const Experiment& experiment) {
  if (!searches_.contains(experiment.search_key)) {
    Workspace& own = workspace(experiment.subjects);
    searches_.emplace(
        experiment.search_key,
        try_settings(own, expand_grid(own.completed(experiment.config), experiment.grid)));
  }
  return searches_.at(experiment.search_key);
}

const Json& Runs::results(const Experiment& experiment) {
  if (!results_.contains(experiment.key)) {
    Json best = best_results(workspace(experiment.subjects), search(experiment),
                             experiment.criterion, experiment.whom, experiment.rescoring);
    add_last_folds(best);
    if (experiment.timed) add_timings(experiment, best);
    results_[experiment.key] = std::move(best);
  }
  return results_[experiment.key];
}

/// They are cached, so that the table stays as it is when it is written again.
void Runs::add_timings(const Experiment& experiment, Json& results) {
  const Json inputs = results.at("inputs");
  for (Json& subject : results["subjects"].items()) {
    const auto name = subject.get<std::string>("subject");
    const CacheEntry entry(output_, "timing", Json::Array{experiment.key, inputs, name});
    std::optional<std::vector<std::string>> parts = entry.fetch_parts();
    if (!parts) {
      const Config config = config_of(experiment, subject);
      const Json timing = time_model(features(config, experiment.subjects, name), config,
                                     at_path(subject, "fold.tuned.model"));
      entry.store_parts(parts.emplace(1, timing.dump()));
    }
    subject["timing"] = Json::parse(parts->front());
  }
}

Config Runs::config_of(const Experiment& experiment, const Json& subject) {
  const Search& all = search(experiment);
  const auto chosen = std::find_if(all.tried.begin(), all.tried.end() - 1, [&](const Tried& tried) {
    return all.setting(tried) == at_path(subject, "setting");
  });
  return all.groups[chosen->group].config_with(chosen->rule);
}

SubjectScores Runs::scores(const Config& config, const std::vector<std::string>& narrowed,
                           const std::string& subject) {
  return std::move(workspace(narrowed).scores(config, subject).subjects.at(0));
}

SubjectFeatures Runs::features(const Config& config, const std::vector<std::string>& narrowed,
                               const std::string& subject) {
  DataOptions stored = workspace(narrowed).features(config);
  stored.subjects = {subject};
  CohortFeatures cohort =
      open_features(locate_rows(stored.path, *config.model), stored, config, Clips::labelled);
  make_model_columns(cohort, cohort.config);
  if (cohort.subjects.empty())
    throw Error(subject, "its features could not be computed", "See the messages above.");
  return std::move(cohort.subjects.front());
}

}  // namespace prodrome
