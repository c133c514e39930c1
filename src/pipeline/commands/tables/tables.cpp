#include <fmt/core.h>

#include <algorithm>

#include "pipeline/commands/tables/layout.hpp"
#include "pipeline/job/output_folder.hpp"
#include "prodrome/core/log.hpp"
#include "prodrome/core/parallel.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/formats/document.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

void for_each_experiment(const TableRecipe& table,
                         const std::function<void(const Experiment&)>& visit) {
  for (const Panel& panel : table.panels) {
    for (const Cell& cell : panel.cells) {
      visit(cell.paper);
      if (cell.twin) visit(*cell.twin);
    }
  }
}

/// Leaves the tables of the data's layout, or else those of the first table's. Returns the others'
/// names. Tables that were asked for by name all stay.
std::vector<std::string> keep_suitable(std::vector<TableRecipe>& tables,
                                       const TableOptions& options, const DataOptions& data) {
  if (!options.names.empty()) return {};
  std::string source = describe_cohort(Config(), data).get<std::string>("source");
  if (std::ranges::count(tables, source, &TableRecipe::source) == 0) source = tables.front().source;
  std::vector<std::string> others;
  for (const TableRecipe& table : tables) {
    if (table.source != source) others.push_back(fmt::format("{} ({})", table.name, table.source));
  }
  std::erase_if(tables, [&](const TableRecipe& table) { return table.source != source; });
  return others;
}

std::string rough_time(double time_s) {
  if (time_s < 90) return "a minute or less";
  if (time_s < 5400) return fmt::format("{:.0f} min", time_s / 60);
  return time_s < 172800 ? fmt::format("{:.0f} h", time_s / 3600)
                         : fmt::format("{:.0f} days", time_s / 86400);
}

void add_last_folds(Json& results) {
  std::map<std::string, Json> files;
  for (Json& subject : results["subjects"].items()) {
    const fs::path path = fs::path(subject.get<std::string>("trained_in")) / "folds.json";
    if (!files.contains(path) && fs::exists(path)) files[path] = read_document(path, "folds");
    if (!files.contains(path)) continue;
    for (const Json& entry : files[path].at("subjects").items()) {
      const Json::Array& folds = entry.at("folds").items();
      if (entry.at("subject") == subject.at("subject") && !folds.empty())
        subject["fold"] = folds.back();
    }
  }
}

void write_table(const TableRecipe& table, const ResultsOf& results_of, const fs::path& folder) {
  const TextTable whole = lay_out(table, table.panels, results_of);
  std::vector<TextTable> pages = {whole};
  // A page is too narrow for all the panels of a table of subjects.
  if (table.rows.empty() && table.panels.size() > 1) {
    pages.clear();
    for (const Panel& panel : table.panels)
      pages.push_back(lay_out(table, {&panel, 1}, results_of));
  }
  std::vector<std::string> markdown;
  std::vector<std::string> latex;
  for (const TextTable& page : pages) {
    markdown.push_back(to_markdown(page));
    latex.push_back(to_latex(page));
  }
  write_file(folder / (table.name + ".csv"), to_csv(whole));
  write_file(folder / (table.name + ".md"), join(markdown, "\n"));
  write_file(folder / (table.name + ".tex"), join(latex, "\n"));
}

}  // namespace

std::string plan_tables(const TableOptions& options, const DataOptions& data) {
  std::vector<TableRecipe> tables = read_recipe(options);
  const std::vector<std::string> others = keep_suitable(tables, options, data);
  std::map<std::string, double> hours_of;
  std::set<std::string> trainings;
  std::string text;
  double total_s = 0;
  for (const TableRecipe& table : tables) {
    const std::size_t before = trainings.size();
    double core_s = 0;
    for_each_experiment(table, [&](const Experiment& experiment) {
      for (const SettingGroup& group : expand_grid(experiment.config, experiment.grid)) {
        const auto [features, is_new] = hours_of.try_emplace(Workspace::feature_key(group.config));
        if (is_new) {
          features->second =
              describe_cohort(group.config, data).at("totals").get<double>("recorded_seconds") /
              hours(1).seconds;
          core_s += features->second * experiment.feature_cost;
        }
        if (trainings.insert(Workspace::training_key(group.config)).second)
          core_s += features->second * experiment.training_cost;
      }
    });
    const double time_s = core_s / thread_limit();
    text += fmt::format("{}: {} more trainings, about {}\n", table.name, trainings.size() - before,
                        rough_time(time_s));
    total_s += time_s;
  }
  text += fmt::format("Estimated time on {} threads: {}. It can be out by a factor of three.\n",
                      thread_limit(), rough_time(total_s));
  if (total_s > hours(12).seconds && !options.small) text += "--small uses smaller grids.\n";
  if (!others.empty())
    text += fmt::format("Left out, as they are of another dataset: {}\n", join(others));
  return text;
}

Json write_tables(const TableOptions& options, const DataOptions& data,
                  const OutputOptions& output) {
  std::vector<TableRecipe> tables = read_recipe(options);
  keep_suitable(tables, options, data);
  std::vector<std::string> names = {"tables.json", "work"};
  for (const TableRecipe& table : tables) {
    for (const char* extension : {".csv", ".md", ".tex"}) names.push_back(table.name + extension);
  }
  const OutputClaim claim(
      output, "tables",
      experiment_of(
          Json::Array{options.recipe.filename().string(), options.settings, options.small}, data),
      names);

  Workspace workspace(data, output);
  std::map<std::string, Json> results;
  const ResultsOf results_of = [&](const Experiment& experiment) -> const Json& {
    if (!results.contains(experiment.key)) {
      const Search search = try_settings(
          workspace, expand_grid(workspace.completed(experiment.config), experiment.grid));
      Json best = best_results(workspace, search, experiment.criterion, experiment.whom,
                               experiment.rescoring);
      add_last_folds(best);
      results[experiment.key] = std::move(best);
    }
    return results[experiment.key];
  };

  Json::Array written;
  std::set<std::string> subjects;
  Json::Array failed;
  for (const TableRecipe& table : tables) {
    log_info(fmt::format("working on {}", table.name));
    at_place(table.name, [&] { write_table(table, results_of, output.folder); });
    Json::Array experiments;
    for_each_experiment(table, [&](const Experiment& experiment) {
      const Json& own = experiments.emplace_back(results_of(experiment));
      for (const Json& subject : own.at("subjects").items())
        subjects.insert(subject.get<std::string>("subject"));
      for (const Json& failure : own.at("failed").items()) {
        if (std::ranges::count(failed, failure) == 0) failed.push_back(failure);
      }
    });
    written.push_back(Json::object({{"name", table.name}, {"results", experiments}}));
  }
  Json document = new_document("tables");
  document["small"] = options.small;
  document["settings"] = options.settings;
  document["subjects"] = std::vector(subjects.begin(), subjects.end());
  document["failed"] = failed;
  document["tables"] = std::move(written);
  write_file(output.folder / "tables.json", document.pretty());
  return document;
}

}  // namespace prodrome
