#include "pipeline/commands/tables/plan/jobs.hpp"

#include "pipeline/commands/tables/wanted.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {
namespace {

/// A subject's work is the same whatever cohort it is in.
Config for_any_cohort(Config config) {
  config.dataset.subjects.clear();
  return config;
}

}  // namespace

void for_each_training(const TableRecipe& table,
                       const std::function<void(const Experiment&, const Config&)>& visit) {
  for_each_experiment(table, [&](const Experiment& experiment) {
    for (const SettingGroup& group : expand_grid(experiment.config, experiment.grid)) {
      for (const std::vector<std::size_t>& batch : group.rules_by_training())
        visit(experiment, without_final_model(group.config_with(batch.front())));
    }
  });
}

std::string features_prefix(const Config& config) {
  return "features-" + Workspace::feature_key(for_any_cohort(config)) + "-";
}

std::string training_prefix(const Config& config) {
  return "training-" + Workspace::training_key(for_any_cohort(config)) + "-";
}

void do_tables_job(const std::string& job, const TableOptions& options, const DataOptions& data,
                   const OutputOptions& output) {
  const bool trains = job.starts_with("training-");
  std::optional<Config> found;
  std::string subject;
  for (const TableRecipe& table : read_recipe(options).tables) {
    for_each_training(table, [&](const Experiment&, const Config& config) {
      if (found) return;
      const std::string prefix = trains ? training_prefix(config) : features_prefix(config);
      if (!job.starts_with(prefix)) return;
      found = config;
      subject = job.substr(prefix.size());
    });
  }
  if (!found) {
    throw UsageError("--job " + quote(job), "the recipe has no such job with these options",
                     "List them with --dry-run --json.");
  }
  Workspace workspace(data_for(data, {subject}), output);
  if (trains) {
    workspace.trained(*found);
  } else {
    workspace.features(*found);
  }
}

}  // namespace prodrome
