#include <fmt/core.h>

#include <algorithm>

#include "pipeline/output_folder.hpp"
#include "pipeline/training.hpp"
#include "prodrome/core/log.hpp"
#include "prodrome/formats/npy.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

/// Another experiment's files would pass for this one's.
void remove_files(const fs::path& folder, const std::string& extension) {
  if (!fs::is_directory(folder)) return;
  for (const fs::path& file : list_folder(folder)) {
    if (file.extension() == extension) fs::remove(file);
  }
}

class TrainingWriter {
 public:
  TrainingWriter(const fs::path& folder, bool with_artifacts, Provenance& provenance)
      : folder_(folder), provenance_(provenance), scores_(folder, with_artifacts) {
    remove_files(folder / "models", ".json");
    remove_files(folder / "folds", ".npy");
  }

  void add(const Training& training) {
    const std::string& name = training.name;
    for (const std::string& note : training.notes)
      provenance_.warn(fmt::format("{}: {}", name, note));
    if (training.objection) {
      provenance_.not_evaluated.push_back({name, *training.objection});
      log_warning(fmt::format("{} is not evaluated: {}", name, *training.objection));
    }
    if (!training.model.is_null())
      write_file(folder_ / "models" / (name + ".json"), training.model.pretty());
    if (training.roles.rows() > 0) {
      NpyWriter file(folder_ / "folds" / (name + ".npy"), training.roles.columns());
      file.append(training.roles.view());
      file.commit();
    }
    if (!training.folds.is_null()) folds_.push_back(training.folds);
    importances_ += training.importances;
    provenance_.flags.add(training.flags);
    scores_.add(training.scores);
  }

  Json finish() {
    Json folds = provenance_.document("folds");
    folds["subjects"] = std::move(folds_);
    write_file(folder_ / "folds.json", folds.pretty());
    write_file(folder_ / "importances.csv", importances_);
    return scores_.commit(provenance_);
  }

 private:
  fs::path folder_;
  Provenance& provenance_;
  ScoreWriter scores_;
  Json::Array folds_;
  std::string importances_ = "subject,column,importance,selected_share\n";
};

}  // namespace

Json train(const Config& config, const DataOptions& data, const OutputOptions& output) {
  const Json experiment = experiment_of(config.resolved(), data);
  const std::vector<std::string> names = {
      "scores.json",     "scores.csv", "folds.json", "inner_scores.csv",
      "importances.csv", "models",     "folds"};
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

  const Provenance before_validation = cohort.provenance;
  TrainingWriter writer(output.folder, cohort.config.artifacts.factor.has_value(),
                        cohort.provenance);
  if (cohort.config.validation->pools_subjects()) {
    for (const Training& training : train_pool(cohort.subjects, cohort.config, before_validation))
      writer.add(training);
    return writer.finish();
  }
  for (const SubjectFeatures& features : cohort.subjects) {
    cohort.provenance.attempt(features.subject.name, [&] {
      writer.add(train_subject(features, cohort.config, before_validation));
    });
  }
  return writer.finish();
}

}  // namespace prodrome
