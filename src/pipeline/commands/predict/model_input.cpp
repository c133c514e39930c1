#include "pipeline/commands/predict/model_input.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "pipeline/experiment/model_use.hpp"
#include "pipeline/job/cohort.hpp"
#include "pipeline/store/signal_windows.hpp"
#include "pipeline/store/subject_store.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {
namespace {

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

}  // namespace

Config reading_config(const std::vector<std::string>& settings) {
  return dataset_keys(settings, {"features_are_causal", "seizure_table", "time_zone"});
}

Config recordings_config(const std::vector<std::string>& settings) {
  return dataset_keys(settings, {"exclude", "clock", "cut_off_files", "seizure_table",
                                 "text_rates_hz", "time_zone"});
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
    const Cohort cohort = read_cohort(input, data, recordings_config(settings));
    for (const Subject& subject : cohort.subjects) names.push_back(subject.name);
    provenance = cohort.provenance;
  }
  return names;
}

CohortFeatures features_for(const SavedModel& model, const std::vector<std::string>& settings,
                            DataOptions data, const OutputOptions& scratch) {
  const Model& kind = *model.fitted.model;
  const Input input = locate_rows(data.path, kind);
  // Epochs can be cut into any windows, and features are what they are.
  const Config reading =
      kind.signal() ? only_sections(config_for(model, settings), {"model", "windows", "artifacts"})
                    : reading_config(settings);
  if (holds_rows(input, kind)) {
    CohortFeatures cohort = open_features(input, data, reading, Clips::all);
    std::vector<Subject*> subjects;
    for (SubjectFeatures& features : cohort.subjects) {
      if (!features.for_model) continue;
      features = features.for_model(model.columns);
      subjects.push_back(&features.subject);
    }
    cohort.provenance.take_warnings(subjects);
    return cohort;
  }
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

}  // namespace prodrome
