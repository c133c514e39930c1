#include <fmt/core.h>

#include <algorithm>

#include "pipeline/model_file.hpp"
#include "pipeline/output_folder.hpp"
#include "pipeline/score_file.hpp"
#include "prodrome/core/log.hpp"
#include "prodrome/formats/document.hpp"
#include "prodrome/formats/table.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

/// A cell is empty where the model gives no importances, or nothing selects.
std::string importance_rows(const SubjectFeatures& features, const CrossValidation& result) {
  std::string rows;
  for (std::size_t c = 0; c < std::max(result.importances.size(), result.selected_share.size());
       ++c) {
    const auto cell = [c](const std::vector<double>& values) {
      return values.empty() ? std::string() : fmt::format("{:.6g}", values[c]);
    };
    rows += fmt::format("{},{},{},{}\n", csv_field(features.subject.name),
                        csv_field(features.columns[c]), cell(result.importances),
                        cell(result.selected_share));
  }
  return rows;
}

class Trainer {
 public:
  Trainer(CohortFeatures& cohort, const fs::path& folder)
      : config_(cohort.config),
        provenance_(cohort.provenance),
        before_validation_(cohort.provenance),
        folder_(folder),
        scores_(folder, config_.artifacts.factor.has_value()) {}

  void add(const SubjectFeatures& features) {
    const std::string& name = features.subject.name;
    const fs::path model_path = folder_ / "models" / (name + ".json");
    fs::remove(model_path);
    Study study{{},
                label_windows(features.subject, features.windows, config_.scoring.clustering,
                              config_.labels),
                features.artifacts,
                features.columns};
    study.windows.reach_before_s = features.reach.before_s;
    study.windows.reach_after_s = features.reach.after_s;
    const auto objection = config_.validation->objection(study.windows);
    if (objection) leave_out(name, *objection);
    if (study.windows.count(Label::preictal) == 0 || study.windows.count(Label::interictal) == 0)
      return;

    log_info(fmt::format("{}: training on {} windows of {} features", name, features.windows.size(),
                         features.columns.size()));
    const Matrix values = features.read();
    study.features = values.view();
    const Random random = Random(config_.seed).fork(name);
    // Too few seizures to test a model are still enough to fit one.
    const FittedModel fitted =
        fit_model(TrainingData(study), config_.fit_options(), random.fork("final"));
    for (const std::string& note : fitted.notes) {
      provenance_.warn(fmt::format("{}: final model: {}", name, note));
    }
    write_model(model_path, features, before_validation_, fitted);
    folds_.push_back(Json::object(
        {{"subject", name}, {"folds", Json::Array()}, {"final_model", fitted.report(study)}}));
    if (!objection) validate(features, study, random.fork("validation"));
  }

  Json finish() {
    Json folds = provenance_.document("folds");
    folds["subjects"] = std::move(folds_);
    write_file(folder_ / "folds.json", folds.pretty());
    write_file(folder_ / "importances.csv", importances_);
    return scores_.commit(provenance_);
  }

 private:
  void validate(const SubjectFeatures& features, const Study& study, Random random) {
    const std::string& name = features.subject.name;
    CrossValidation result =
        cross_validate(study, *config_.validation, config_.fit_options(), random);
    for (const std::string& note : result.notes) provenance_.warn(name + ": " + note);
    folds_.back()["folds"] = std::move(result.folds);
    importances_ += importance_rows(features, result);
    if (result.settings_tried > config_.scoring.settings_tried) {
      provenance_.warn(fmt::format(
          "{0}: {1} settings were tried on the test folds, and p_analytic allows for that only "
          "with scoring.settings_tried = {1}",
          name, result.settings_tried));
    }
    const std::vector<int>& tested = result.runs.front().fold_of;
    if (std::all_of(tested.begin(), tested.end(), [](int fold) { return fold == 0; })) {
      return leave_out(name, "no fold has both classes to train on");
    }
    provenance_.flags.add(result.flags);
    scores_.add(features, result.runs);
  }

  void leave_out(const std::string& name, const std::string& reason) {
    provenance_.not_evaluated.push_back({name, reason});
    log_warning(fmt::format("{} is not evaluated: {}", name, reason));
  }

  const Config& config_;
  Provenance& provenance_;
  /// A final model has no folds, so the protocol's flags are not its own.
  Provenance before_validation_;
  fs::path folder_;
  ScoreWriter scores_;
  Json::Array folds_;
  std::string importances_ = "subject,column,importance,selected_share\n";
};

}  // namespace

Json train(const Config& config, const DataOptions& data, const OutputOptions& output) {
  const Json experiment = experiment_of(config.resolved(), data);
  const std::vector<std::string> names = {"scores.json", "scores.csv", "folds.json",
                                          "importances.csv", "models"};
  Input input = locate_input(data.path, InputKind::features);
  DataOptions rest = data;
  const bool extracts = input.kind < InputKind::imported_features;
  if (extracts) {
    check_output(output, "train", experiment, names);
    extract_features(config, data, {output.folder / "features", output.force});
    input = locate_input(output.folder / "features", InputKind::features);
    rest.seizures.clear();
  }
  CohortFeatures cohort = open_features(input, rest, config, Clips::labelled);
  claim_output(output, "train", experiment, names);
  fs::remove(output.folder / "scores.csv");

  // All but how the features were made, which they record themselves.
  std::vector<std::string> sections;
  const Json resolved = cohort.config.resolved();
  for (const auto& [section, value] : resolved.members()) {
    const bool made_features =
        std::count(kSignalSections.begin(), kSignalSections.end(), section) +
            std::count(kFeatureSections.begin(), kFeatureSections.end(), section) >
        0;
    if (!made_features || (section == "artifacts" && input.kind == InputKind::features)) {
      sections.push_back(section);
    }
  }
  cohort.provenance.record(cohort.config, sections);

  Trainer trainer(cohort, output.folder);
  for (const SubjectFeatures& features : cohort.subjects) {
    cohort.provenance.attempt(features.subject.name, [&] { trainer.add(features); });
  }
  return trainer.finish();
}

}  // namespace prodrome
