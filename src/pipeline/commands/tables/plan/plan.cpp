#include <algorithm>

#include "pipeline/commands/tables/plan/cost.hpp"
#include "pipeline/commands/tables/plan/jobs.hpp"
#include "pipeline/commands/tables/wanted.hpp"
#include "pipeline/experiment/fit_cache.hpp"
#include "pipeline/store/epochs.hpp"
#include "pipeline/store/signal_windows.hpp"
#include "pipeline/store/store_work.hpp"
#include "prodrome/core/parallel.hpp"
#include "prodrome/features/extraction.hpp"
#include "prodrome/formats/document.hpp"
#include "prodrome/validation/pooling.hpp"

namespace prodrome {
namespace {

/// The program and its libraries.
constexpr double kIdleBytes = 60e6;

/// One subject under one config's features.
struct Rows {
  Subject subject;
  std::vector<Interval> windows;
  double columns = 0;
  /// Of the features that are not in the cache.
  Cost cost;
};

double recorded_hours(const Subject& subject) {
  double total_s = 0;
  for (const Recording& recording : subject.recordings) total_s += recording.recorded_s();
  return total_s / hours(1).seconds;
}

class Planner {
 public:
  Planner(DataOptions data, OutputOptions output)
      : data_(std::move(data)), output_(std::move(output)) {}

  /// Returns the table's object in the plan. What an earlier table needs too is not counted again.
  Json add(const TableRecipe& table) {
    const double before_s = total_.core_s;
    std::size_t trainings = 0;
    for_each_training(table, [&](const Experiment& experiment, const Config& config) {
      trainings += add_training(experiment, config) ? 1 : 0;
    });
    return Json::object({{"name", table.name},
                         {"trainings", trainings},
                         {"core_seconds", total_.core_s - before_s}});
  }

  void finish(Json& plan) const {
    plan["threads"] = thread_limit();
    plan["core_seconds"] = total_.core_s;
    plan["estimated"] = total_.is_estimated;
    plan["memory_bytes"] = kIdleBytes + total_.memory_bytes;
    plan["disk_bytes"] = total_.disk_bytes;
    plan["jobs"] = jobs_;
  }

 private:
  /// Lists the config's jobs, and returns whether it has anything left to train.
  bool add_training(const Experiment& experiment, const Config& config) {
    const std::string features = features_prefix(config);
    const std::string training = training_prefix(config);
    const bool pools = config.validation->pools_subjects();
    const auto cost_of = [&](const Study& study, double columns, double recorded_h) {
      std::optional<double> stated_s = experiment.training_cost;
      if (stated_s) *stated_s *= recorded_h;
      return trainings_.of(config, study.windows, static_cast<std::size_t>(columns), stated_s);
    };
    const std::vector<Rows>& cohort = rows_of(experiment, config);
    Study pool;
    double pool_h = 0;
    bool is_new = false;
    for (int person = 0; const Rows& rows : cohort) {
      const std::string& name = rows.subject.name;
      // The cache knows a pool by its first subject.
      const Subject& known_by = (pools ? cohort.front() : rows).subject;
      const bool trains =
          seen_.insert(training + name).second && !training_seems_cached(output_, known_by, config);
      if (rows.cost.disk_bytes > 0 || trains) add_job(features + name, name, {}, rows.cost);
      if (!trains) continue;
      is_new = true;
      Study study{
          {}, label_windows(rows.subject, rows.windows, config.scoring.clustering, config.labels)};
      if (!pools) {
        add_job(training + name, name, features + name,
                cost_of(study, rows.columns, recorded_hours(rows.subject)));
      } else if (!rows.windows.empty()) {
        add_to_pool(pool, std::move(study), person++);
        pool_h += recorded_hours(rows.subject);
      }
    }
    if (pools && is_new) count(cost_of(pool, cohort.front().columns, pool_h));
    return is_new;
  }

  void count(const Cost& cost) {
    total_.core_s += cost.core_s;
    total_.is_estimated = total_.is_estimated && cost.is_estimated;
    total_.disk_bytes += cost.disk_bytes;
    total_.memory_bytes =
        std::max(total_.memory_bytes, cost.memory_bytes + (thread_limit() - 1) * cost.thread_bytes);
  }

  void add_job(const std::string& name, const std::string& subject, const Json& needs,
               const Cost& cost) {
    if (!listed_.insert(name).second) return;
    count(cost);
    jobs_.push_back(Json::object({{"name", name},
                                  {"subject", subject},
                                  {"needs", needs},
                                  {"core_seconds", cost.core_s},
                                  {"estimated", cost.is_estimated},
                                  {"memory_bytes", kIdleBytes + cost.memory_bytes},
                                  {"thread_bytes", cost.thread_bytes}}));
  }

  const std::vector<Rows>& rows_of(const Experiment& experiment, const Config& config) {
    const auto [known, is_new] = rows_.try_emplace(Workspace::feature_key(config));
    if (!is_new) return known->second;
    const DataOptions data = data_for(data_, experiment.subjects);
    const Input input = locate_rows(data.path, *config.model);
    if (input.kind <= InputKind::epochs)
      return known->second = rows_to_compute(experiment, config, input, data);
    for (const SubjectFeatures& stored :
         open_features(input, data, config, Clips::labelled).subjects)
      known->second.push_back(
          {stored.subject, stored.windows, static_cast<double>(stored.columns.size())});
    return known->second;
  }

  std::vector<Rows> rows_to_compute(const Experiment& experiment, const Config& config,
                                    const Input& input, const DataOptions& data) const {
    CohortSignals cohort = open_signals(input, data, config, Purpose::describe);
    cohort.provenance.record(cohort.config, kFeatureSections);
    const auto cached = seem_cached(output_, cohort, {"features", feature_files});
    std::map<std::pair<std::size_t, double>, double> probed;
    std::vector<Rows> all;
    for (std::size_t s = 0; s < cohort.subjects.size(); ++s) {
      const SubjectSignals& source = cohort.subjects[s];
      const Config& used = cohort.config;
      const FeaturePlan plan = at_place(source.subject.name, [&] {
        return FeaturePlan(used.features, used.signals, used.windows, source.raw);
      });
      Rows& rows = all.emplace_back(Rows{source.subject, windows_of(source.subject, used.windows),
                                         static_cast<double>(plan.columns().size())});
      for (std::size_t r = 0; r < source.subject.recordings.size(); ++r) {
        if (cached[s][r]) continue;
        const Recording& recording = source.subject.recordings[r];
        const auto [rate, is_new] =
            probed.try_emplace({source.raw.channels.size(), source.raw.rate_hz});
        if (is_new)
          rate->second = experiment.feature_cost ? *experiment.feature_cost / hours(1).seconds
                                                 : feature_seconds(used, source.raw);
        Cost& cost = rows.cost;
        cost.core_s += rate->second * recording.recorded_s();
        cost.memory_bytes = cost.thread_bytes =
            std::max(cost.memory_bytes, feature_bytes(used, recording, source.raw, rows.columns));
        cost.disk_bytes +=
            (4 * rows.columns + 60) * recording.recorded_s() / used.windows.step.seconds;
      }
    }
    return all;
  }

  DataOptions data_;
  OutputOptions output_;
  std::map<std::string, std::vector<Rows>> rows_;
  std::set<std::string> seen_;
  std::set<std::string> listed_;
  Json::Array jobs_;
  Cost total_;
  TrainingCosts trainings_;
};

}  // namespace

Json tables_plan(const TableOptions& options, const DataOptions& data,
                 const OutputOptions& output) {
  const Recipe recipe = wanted_tables(options, data);
  Planner planner(data, output);
  Json plan = new_document("tables-plan");
  plan["small"] = options.small;
  plan["remarks"] = recipe.remarks;
  plan["tables"] =
      Json::array_of(recipe.tables, [&](const TableRecipe& table) { return planner.add(table); });
  planner.finish(plan);
  return plan;
}

}  // namespace prodrome
