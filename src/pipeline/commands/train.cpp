#include "pipeline/commands/train.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "pipeline/experiment/model_columns.hpp"
#include "pipeline/experiment/slips.hpp"
#include "pipeline/experiment/subject_fit.hpp"
#include "pipeline/job/output_folder.hpp"
#include "pipeline/store/diary/diary_rows.hpp"
#include "pipeline/store/pooled_features.hpp"
#include "pipeline/store/score_writer.hpp"
#include "pipeline/store/signal_windows.hpp"
#include "pipeline/store/store_work.hpp"
#include "pipeline/store/training_folder.hpp"
#include "prodrome/core/log.hpp"
#include "prodrome/formats/document.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

/// The subjects that are trained together: each by itself, or all as one pool.
std::vector<std::span<const SubjectFeatures>> batches_of(const CohortFeatures& cohort) {
  if (cohort.config.validation->pools_subjects()) return {cohort.subjects};
  std::vector<std::span<const SubjectFeatures>> batches;
  batches.reserve(cohort.subjects.size());
  for (const SubjectFeatures& features : cohort.subjects) batches.emplace_back(&features, 1);
  return batches;
}

/// Trains each batch, and writes all that comes of it into the output folder.
TrainedCohort train_batches(CohortFeatures& cohort, const OutputOptions& output, KeepRuns keep) {
  Provenance& provenance = cohort.provenance;
  TrainingFolder folder(output.folder, cohort);
  ScoreWriter writer(output.folder, cohort.config.artifacts.factor.has_value());
  TrainedCohort trained;
  const auto train_batch = [&](std::span<const SubjectFeatures> batch) {
    auto [training, receipt] = train_subjects(batch, cohort.config, output);
    for (const std::string& note : training.notes)
      provenance.warn(fmt::format("{}: {}", training.name, note));
    folder.add(training, batch);
    for (std::size_t i = 0; i < batch.size(); ++i) {
      TestedSubject& tested = training.subjects[i];
      if (tested.objection) {
        provenance.not_evaluated.push_back({tested.name, *tested.objection});
        log_warning(fmt::format("{} is not evaluated: {}", tested.name, *tested.objection));
        continue;
      }
      provenance.flags.add(training.flags);
      SubjectScores scores{batch[i].subject, batch[i].timing, std::move(tested.runs),
                           training.settings_tried};
      writer.add(scores);
      if (training.has_inner_scores) writer.add_inner_scores(scores);
      const bool is_kept = keep == KeepRuns::all || (keep == KeepRuns::without_receipt && !receipt);
      scores.runs = is_kept ? scored_runs(std::move(scores.runs)) : std::vector<ScoredRun>();
      trained.scores.subjects.push_back(std::move(scores));
      trained.scores.has_inner_scores = training.has_inner_scores;
      if (receipt) trained.receipts.emplace(tested.name, *receipt);
    }
  };
  for (const auto batch : batches_of(cohort)) {
    if (cohort.config.validation->pools_subjects()) {
      train_batch(batch);
    } else {
      provenance.attempt(batch.front().subject.name, [&] { train_batch(batch); });
    }
  }
  folder.commit();
  trained.document = writer.commit(provenance);
  trained.scores.provenance = provenance;
  trained.scores.provenance.inputs["scores"] = trained.document.at("scores_hash");
  return trained;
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

std::vector<ScoredRun> scored_runs(std::vector<ScoredRun> runs) {
  std::erase_if(runs, [](const ScoredRun& run) { return run.scores.empty(); });
  return runs;
}

TrainedCohort train_cohort(const Config& asked, const DataOptions& data,
                           const OutputOptions& output, KeepRuns keep, const DataIdentity* known) {
  const Config config = asked.settled();
  const std::vector<std::string> names = {
      "scores.json",     "scores.csv", "folds.json", "inner_scores.csv",
      "importances.csv", "models",     "folds",      kWithoutFeatures};
  Input input = locate_rows(data.path, *config.model);
  check_scored(data, /*takes_alarms=*/false);
  if (input.kind == InputKind::diary) require_diary_forecast(config, input.path);
  if (input.kind <= InputKind::manifest) check_preictal_length(config, input, data);
  const ExperimentIdentity experiment = experiment_of(
      config.resolved(), data, known != nullptr ? *known : identify_data(input, data, config));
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
    OutputOptions within = output_within(output, store);
    // An attempt can get as far as its features, and still have no results.
    if (last_writer(output, "train", experiment, names) == LastWriter::failed_attempt)
      within.force = true;
    extracted = make_rows(config, data, within);
    input = {store == "epochs" ? InputKind::epochs : InputKind::features,
             output.folder / store / (store + ".json")};
    rest.seizures.clear();
    if (output.dry_run && !is_current(extracted, input.path))
      return {plan_training(extracted, config, std::nullopt, rest, output)};
  }
  if (output.dry_run) return {plan_training(extracted, config, input, rest, output)};
  CohortFeatures cohort = open_features(input, rest, config, Clips::labelled);
  make_model_columns(cohort, cohort.config);
  const OutputClaim claim(output, "train", experiment, names);

  record_training(cohort, input.kind);
  warn_of_unused_labels(config, cohort.provenance);
  return train_batches(cohort, output, keep);
}

Json train(const Config& asked, const DataOptions& data, const OutputOptions& output) {
  return train_cohort(asked, data, output, KeepRuns::none).document;
}

}  // namespace prodrome
