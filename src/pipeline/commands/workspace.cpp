#include "pipeline/commands/workspace.hpp"

#include "pipeline/experiment/fit_cache.hpp"
#include "pipeline/experiment/rescoring.hpp"
#include "pipeline/job/declared_flags.hpp"
#include "pipeline/store/signal_windows.hpp"
#include "prodrome/core/hash.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

std::string short_hash(const Json& json) { return hash_bytes(json.dump()).substr(0, 12); }

}  // namespace

Config without_final_model(const Config& config) {
  Json validation = config.validation.spec();
  validation["final_model"] = false;
  return with_section(config, "validation", validation);
}

Workspace::Workspace(DataOptions data, const OutputOptions& output)
    : data_(std::move(data)),
      output_(output_within(output, "work")),
      has_only_scores_(has_only_scores(data_.path)) {}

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
    return with_settings_tried(config,
                               settings_tried_for(locate_input(data_.path, InputKind::features)));
  }
  const fs::path path = locate_input(data_.path, InputKind::scores).path;
  CohortScores cohort = read_scores(path, data_, config);
  Config used = resume_scoring(config, cohort, path, grid);
  resumed_ = std::move(cohort.provenance);
  return used;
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

fs::path Workspace::trained(const Config& config) {
  if (has_only_scores_) return data_.path;
  // Stored scores carry what their config declares, so only those that declare the same share a
  // folder. The others still share the fitting, through the cache.
  const ScoringOptions& scoring = config.scoring;
  const std::string name =
      "scores-" + short_hash(Json::Array{training_key(config), scoring.settings_tried,
                                         scoring.tuned_on_test, scoring.tuned_on});
  if (!done_.contains(name)) train(without_final_model(config), features(config), output_in(name));
  done_.insert(name);
  return output_.folder / name;
}

CohortScores Workspace::scores(const Config& config) {
  if (!has_only_scores_) return read_scores(trained(config) / "scores.csv", {}, Config());
  CohortScores cohort =
      read_scores(locate_input(data_.path, InputKind::scores).path, data_, config);
  if (resumed_) {
    cohort.provenance.flags.add(resumed_->flags);
    cohort.provenance.notes = resumed_->notes;
  }
  return cohort;
}

}  // namespace prodrome
