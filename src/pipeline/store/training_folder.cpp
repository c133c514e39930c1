#include "pipeline/store/training_folder.hpp"

#include <algorithm>

#include "formats/csv_writer.hpp"
#include "pipeline/store/fold_file.hpp"
#include "pipeline/store/model_file.hpp"
#include "pipeline/store/pooled_features.hpp"
#include "prodrome/core/files.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

void remove_files(const fs::path& folder, const std::string& extension) {
  if (!fs::is_directory(folder)) return;
  for (const fs::path& file : list_folder(folder)) {
    if (file.extension() == extension) fs::remove(file);
  }
}

/// A cell is empty where the model gives no importances, or nothing selects.
std::string importance_rows(const Training& training, std::span<const std::string> columns) {
  std::string rows;
  for (std::size_t c = 0; c < std::max(training.importances.size(), training.selected_share.size());
       ++c) {
    const auto cell = [c](const std::vector<double>& values) {
      return values.empty() ? Rounded{} : Rounded{values[c], 6};
    };
    rows += csv_row(training.name, columns[c], cell(training.importances),
                    cell(training.selected_share));
  }
  return rows;
}

}  // namespace

TrainingFolder::TrainingFolder(fs::path folder, const CohortFeatures& cohort)
    : folder_(std::move(folder)), cohort_(cohort), before_validation_(cohort.provenance) {
  remove_files(folder_ / "models", ".json");
  remove_files(folder_ / "models", ".state");
  remove_files(folder_ / "folds", ".npy");
}

void TrainingFolder::add(const Training& training, std::span<const SubjectFeatures> subjects) {
  const std::optional<FinalModel>& model = training.final_model;
  if (!model && training.folds.empty()) return;
  const Config& config = cohort_.config;
  const bool pools = config.validation->pools_subjects();
  const SubjectFeatures pool = pools ? pooled_features(subjects) : SubjectFeatures();
  const SubjectFeatures& trained = pools ? pool : subjects.front();
  if (model) {
    Provenance provenance = before_validation_;
    // Training can find that an imported column gives the label away, and the model reads it too.
    if (trained.raw.channels.empty() && training.flags.has(Flag::looks_ahead))
      provenance.flags.add(Flag::looks_ahead);
    write_model(folder_ / "models" / (training.name + ".json"), trained, subjects, provenance,
                model->fitted, (model->alarms ? model->alarms : config.alarms).spec());
  }
  for (std::size_t i = 0; i < subjects.size(); ++i) {
    if (!training.subjects[i].objection)
      write_folds(folder_ / "folds", training.subjects[i], subjects[i].stored_rows, training.folds);
  }
  const auto named = [&](const FoldResult& fold) { return fold_json(fold, trained.columns); };
  folds_.push_back(
      Json::object({{"subject", training.name},
                    {"folds", Json::array_of(training.folds, named)},
                    {"final_model", model ? to_json(model->report, trained.columns) : Json()}}));
  importances_ += importance_rows(training, trained.columns);
}

void TrainingFolder::commit() {
  Json folds = cohort_.provenance.document("folds");
  folds["subjects"] = std::move(folds_);
  write_file(folder_ / "folds.json", folds.pretty());
  write_file(folder_ / "importances.csv", importances_);
}

}  // namespace prodrome
