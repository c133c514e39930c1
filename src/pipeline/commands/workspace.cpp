#include "pipeline/commands/workspace.hpp"

#include "pipeline/experiment/rescoring.hpp"
#include "pipeline/job/context_files.hpp"
#include "pipeline/job/declared_flags.hpp"
#include "pipeline/store/signal_windows.hpp"
#include "prodrome/core/hash.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

std::string short_hash(const Json& json) { return hash_bytes(json.dump()).substr(0, 12); }

/// Stored scores carry what their config declares, so only those that declare the same share a
/// folder. The others still share the fitting, through the cache.
std::string scores_folder(const Config& config) {
  const ScoringOptions& scoring = config.scoring;
  return "scores-" + short_hash(Json::Array{Workspace::training_key(config), scoring.settings_tried,
                                            scoring.tuned_on_test, scoring.tuned_on});
}

/// The scores of all the subjects, or `only` of one. Nothing if the cache has lost any of them.
std::optional<CohortScores> recall(const TrainedCohort& trained,
                                   const std::optional<std::string>& only) {
  CohortScores cohort{trained.scores.provenance, {}, trained.scores.has_inner_scores};
  // The subjects of a pool come back together.
  std::map<std::string, std::vector<ScoredRun>> redeemed;
  for (const SubjectScores& scores : trained.scores.subjects) {
    const std::string& name = scores.subject.name;
    if (only && name != *only) continue;
    SubjectScores& own = cohort.subjects.emplace_back(scores);
    if (!own.runs.empty()) continue;
    if (!redeemed.contains(name)) {
      std::optional<Training> training = trained.receipts.at(name).redeem();
      if (!training) return std::nullopt;
      for (TestedSubject& tested : training->subjects)
        redeemed[tested.name] = std::move(tested.runs);
    }
    own.runs = scored_runs(std::move(redeemed.at(name)));
  }
  return cohort;
}

}  // namespace

Config without_final_model(const Config& config) {
  Json validation = config.validation.spec();
  validation["final_model"] = false;
  return with_section(config, "validation", validation);
}

Workspace::Workspace(DataOptions data, const OutputOptions& output)
    : data_(std::move(data)),
      output_(output_within(output, "work")),
      has_only_scores_(has_only_scores(data_.path)),
      inputs_(data_) {}

std::string Workspace::feature_key(const Config& config) {
  const Json resolved = config.resolved();
  Json::Array parts;
  for (const auto& sections : {kSignalSections, kFeatureSections}) {
    for (const std::string& section : sections)
      parts.push_back(lasting_part(section, resolved.at(section)));
  }
  parts.emplace_back(config.dataset.subjects);
  if (const auto signal = config.model->signal()) parts.emplace_back(*signal);
  return short_hash(parts);
}

std::string Workspace::training_key(const Config& config) {
  Json::Array parts = {feature_key(config), training_settings(without_final_model(config))};
  // Another tool's scores get their timing from it as they are read.
  if (config.scoring.step) parts.emplace_back(config.scoring.step->seconds);
  return short_hash(parts);
}

OutputOptions Workspace::output_in(const std::string& name) const {
  OutputOptions output = output_within(output_, name);
  output.force = true;
  return output;
}

Config Workspace::completed(const Config& config, const Json& grid) {
  if (!has_only_scores_) {
    inputs_.check_before_training(config);
    return with_settings_tried(config,
                               settings_tried_for(locate_input(data_.path, InputKind::features)));
  }
  const fs::path path = locate_input(data_.path, InputKind::scores).path;
  CohortScores cohort = read_scores(path, data_, config);
  Config used = resume_scoring(config, cohort, path, grid);
  resumed_ = std::move(cohort.provenance);
  return used;
}

DataIdentity Workspace::identity(const Config& config) const {
  const Input input = has_only_scores_ ? locate_input(data_.path, InputKind::scores)
                                       : locate_rows(data_.path, *config.model);
  return with_context(identify_data(input, data_, config), data_);
}

DataOptions Workspace::features(const Config& config) {
  if (const Input input = locate_rows(data_.path, *config.model);
      holds_rows(input, *config.model)) {
    DataOptions stored = data_;
    if (input.kind == InputKind::epochs) stored.path = input.path;
    return stored;
  }
  const std::string name = rows_store(*config.model) + "-" + feature_key(config);
  if (!done_.contains(name)) make_rows(config, data_, output_in(name));
  done_.insert(name);
  return {output_.folder / name, data_.subjects};
}

TrainedCohort Workspace::train(const Config& config, KeepRuns keep) {
  const std::string name = scores_folder(config);
  TrainedCohort fresh =
      train_cohort(without_final_model(config), features(config), output_in(name), keep);
  TrainedCohort& kept = trained_[name] = {
      {}, {fresh.scores.provenance, {}, fresh.scores.has_inner_scores}, fresh.receipts};
  for (const SubjectScores& scores : fresh.scores.subjects) {
    const bool is_cached = fresh.receipts.contains(scores.subject.name);
    kept.scores.subjects.push_back({scores.subject, scores.timing,
                                    is_cached ? std::vector<ScoredRun>() : scores.runs,
                                    scores.settings_tried});
  }
  return fresh;
}

fs::path Workspace::trained(const Config& config) {
  if (has_only_scores_) return data_.path;
  const std::string name = scores_folder(config);
  if (!trained_.contains(name)) train(config, KeepRuns::without_receipt);
  return output_.folder / name;
}

CohortScores Workspace::scores(const Config& config, const std::optional<std::string>& only) {
  CohortScores cohort = has_only_scores_ ? given_scores(config) : trained_scores(config, only);
  if (only) {
    std::erase_if(cohort.subjects,
                  [&](const SubjectScores& each) { return each.subject.name != *only; });
  } else {
    inputs_.add_to(cohort, config);
  }
  return cohort;
}

CohortScores Workspace::trained_scores(const Config& config,
                                       const std::optional<std::string>& only) {
  if (const auto known = trained_.find(scores_folder(config)); known != trained_.end()) {
    if (std::optional<CohortScores> cohort = recall(known->second, only)) return std::move(*cohort);
  }
  return train(config, KeepRuns::all).scores;
}

CohortScores Workspace::given_scores(const Config& config) const {
  CohortScores cohort =
      read_scores(locate_input(data_.path, InputKind::scores).path, data_, config);
  if (resumed_) {
    cohort.provenance.flags.add(resumed_->flags);
    cohort.provenance.notes = resumed_->notes;
  }
  return cohort;
}

}  // namespace prodrome
