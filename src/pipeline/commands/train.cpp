#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "pipeline/experiment/fit_cache.hpp"
#include "pipeline/experiment/model_columns.hpp"
#include "pipeline/experiment/slips.hpp"
#include "pipeline/job/output_folder.hpp"
#include "pipeline/store/fold_file.hpp"
#include "pipeline/store/model_file.hpp"
#include "pipeline/store/signal_windows.hpp"
#include "pipeline/store/store_work.hpp"
#include "prodrome/core/log.hpp"
#include "prodrome/formats/document.hpp"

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
  TrainingWriter(const fs::path& folder, CohortFeatures& cohort)
      : folder_(folder),
        cohort_(cohort),
        provenance_(cohort.provenance),
        before_validation_(cohort.provenance),
        scores_(folder, cohort.config.artifacts.factor.has_value()) {
    remove_files(folder / "models", ".json");
    remove_files(folder / "models", ".state");
    remove_files(folder / "folds", ".npy");
  }

  void add(Training& training) {
    const std::string& name = training.name;
    const auto own = std::ranges::find(cohort_.subjects, name, [](const SubjectFeatures& features) {
      return features.subject.name;
    });
    if (!training.scores.entry.is_null()) training.scores.entry["timeline"] = to_json(own->subject);
    for (const std::string& note : training.notes)
      provenance_.warn(fmt::format("{}: {}", name, note));
    if (training.objection) {
      provenance_.not_evaluated.push_back({name, *training.objection});
      log_warning(fmt::format("{} is not evaluated: {}", name, *training.objection));
    }
    if (!training.fitted.json.is_null()) {
      const Config& config = cohort_.config;
      const bool pools = config.validation->pools_subjects();
      write_model(folder_ / "models" / (name + ".json"),
                  pools ? pooled_features(cohort_.subjects) : *own,
                  pools ? std::span(cohort_.subjects) : std::span(&*own, 1), before_validation_,
                  training.fitted,
                  training.fitted_alarms.is_null() ? config.alarms.spec() : training.fitted_alarms);
    }
    if (training.roles.rows() > 0)
      write_folds(folder_ / "folds" / (name + ".npy"), own->stored_rows, training.roles.view());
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
  const CohortFeatures& cohort_;
  Provenance& provenance_;
  /// A final model has no folds, so the protocol's flags are not its own.
  Provenance before_validation_;
  ScoreWriter scores_;
  Json::Array folds_;
  std::string importances_ = "subject,column,importance,selected_share\n";
};

/// The subjects that are trained together: each by itself, or all as one pool.
std::vector<std::span<const SubjectFeatures>> batches_of(const CohortFeatures& cohort) {
  if (cohort.config.validation->pools_subjects()) return {cohort.subjects};
  std::vector<std::span<const SubjectFeatures>> batches;
  batches.reserve(cohort.subjects.size());
  for (const SubjectFeatures& features : cohort.subjects) batches.emplace_back(&features, 1);
  return batches;
}

/// Adds the training to `plan`, which has the features' lines. Whether the cache holds it can be
/// told only from stored features, which `stored` names if there are any.
Json plan_training(Json plan, const Config& config, const std::optional<Input>& stored,
                   const DataOptions& data, const OutputOptions& output) {
  Json::Array& lines = plan["work"].items();
  if (!stored) {
    for (const Json& line : Json::Array(lines))
      lines.push_back(planned_work("training", line.get<std::string>("subject"), 1, 1, NAN));
    return plan;
  }
  CohortFeatures cohort = open_features(*stored, data, config, Clips::labelled);
  make_model_columns(cohort, cohort.config);
  for (const auto batch : batches_of(cohort)) {
    const bool is_cached = is_training_cached(output, batch, cohort.config);
    lines.push_back(planned_work(
        "training", batch.size() == 1 ? batch.front().subject.name : std::string(kPooled), 1,
        is_cached ? 0 : 1, is_cached ? 0 : NAN));
  }
  return plan;
}

/// Whether the store in the output folder is the one that `plan` would put there.
bool is_current(const Json& plan, const fs::path& listing) {
  if (!fs::exists(listing) || std::ranges::any_of(plan.at("work").items(), [](const Json& line) {
        return line.at("to_compute") != 0;
      }))
    return false;
  const Json stored = read_document(listing, listing.stem().string());
  return stored.at("config") == plan.at("config") &&
         std::ranges::all_of(plan.at("inputs").members(), [&](const Json::Member& input) {
           const Json* same = stored.at("inputs").find(input.first);
           return same != nullptr && *same == input.second;
         });
}

}  // namespace

Json train(const Config& asked, const DataOptions& data, const OutputOptions& output) {
  const Config config = asked.settled();
  const Json experiment = experiment_of(config.resolved(), data);
  const std::vector<std::string> names = {
      "scores.json",     "scores.csv", "folds.json", "inner_scores.csv",
      "importances.csv", "models",     "folds"};
  Input input = locate_rows(data.path, *config.model);
  if (input.kind <= InputKind::manifest) check_preictal_length(config, input, data);
  DataOptions rest = data;
  Json extracted = Provenance().document("plan");
  extracted["work"] = Json::Array();
  std::optional<FolderLock> lock;
  if (output.dry_run) {
    check_output(output, "train", experiment, names);
  } else {
    lock = reserve_output(output, "train", experiment, names);
  }
  if (!holds_rows(input, *config.model)) {
    const std::string store = rows_store(*config.model);
    extracted = make_rows(config, data, output_within(output, store));
    input = {store == "epochs" ? InputKind::epochs : InputKind::features,
             output.folder / store / (store + ".json")};
    rest.seizures.clear();
    if (output.dry_run && !is_current(extracted, input.path))
      return plan_training(extracted, config, std::nullopt, rest, output);
  }
  if (output.dry_run) return plan_training(extracted, config, input, rest, output);
  CohortFeatures cohort = open_features(input, rest, config, Clips::labelled);
  make_model_columns(cohort, cohort.config);
  const OutputClaim claim(output, "train", experiment, names);

  record_training(cohort, input.kind);
  TrainingWriter writer(output.folder, cohort);
  for (const auto batch : batches_of(cohort)) {
    const auto work = [&] {
      for (Training& training : train_cached(output, batch, cohort.config)) writer.add(training);
    };
    if (cohort.config.validation->pools_subjects()) {
      work();
    } else {
      cohort.provenance.attempt(batch.front().subject.name, work);
    }
  }
  return writer.finish();
}

}  // namespace prodrome
