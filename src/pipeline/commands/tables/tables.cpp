#include <fmt/core.h>

#include <algorithm>
#include <chrono>

#include "pipeline/commands/tables/figures.hpp"
#include "pipeline/commands/tables/layout.hpp"
#include "pipeline/commands/tables/page.hpp"
#include "pipeline/commands/tables/plan/text.hpp"
#include "pipeline/commands/tables/wanted.hpp"
#include "pipeline/job/output_folder.hpp"
#include "prodrome/core/log.hpp"
#include "prodrome/formats/document.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

/// Returns its object in tables.json.
Json write_table(const TableRecipe& table, Runs& runs, const fs::path& folder) {
  const Cells cells(table, runs);
  const GroupedTable grouped = grouped_table(cells);
  write_file(folder / (table.name + ".csv"), to_csv(flat_table(cells)));
  write_file(folder / (table.name + ".md"), to_markdown_parts(grouped));
  write_file(folder / (table.name + ".tex"), to_latex_parts(grouped));
  Json::Array figures;
  for (const FigureRecipe& figure : table.figures) {
    const fs::path path = folder / "figures" / (figure.name + ".svg");
    const auto svg = at_place(figure.name, [&] { return draw_figure({figure, cells, runs}); });
    fs::remove(path);
    if (svg) write_file(path, *svg);
    figures.push_back(Json::object(
        {{"name", figure.name}, {"caption", figure.caption}, {"drawn", svg.has_value()}}));
  }
  Json entry = Json::object({{"name", table.name}, {"results", Json::Array()}});
  for_each_experiment(table, [&](const Experiment& experiment) {
    entry["results"].items().push_back(runs.results(experiment));
  });
  entry["layout"] = grouped.to_json();
  entry["figures"] = std::move(figures);
  return entry;
}

/// The tables that earlier calls for the same experiment wrote, by name.
std::map<std::string, Json> earlier_tables(const fs::path& path) {
  std::map<std::string, Json> entries;
  if (!fs::exists(path)) return entries;
  Json document = read_document(path, "tables");
  at_place(path.string(), [&] {
    for (Json& entry : document["tables"].items()) {
      const auto name = entry.get<std::string>("name");
      entries[name] = std::move(entry);
    }
  });
  return entries;
}

/// With the entries in the recipe's order.
Json document_of(const TableOptions& options, const Recipe& recipe,
                 const std::map<std::string, Json>& entries) {
  Json::Array tables;
  std::set<std::string> subjects;
  Json::Array failed;
  for (const std::string& name : recipe.names) {
    if (!entries.contains(name)) continue;
    for (const Json& results : tables.emplace_back(entries.at(name)).at("results").items()) {
      for (const Json& subject : results.at("subjects").items())
        subjects.insert(subject.get<std::string>("subject"));
      for (const Json& failure : results.at("failed").items()) {
        if (std::ranges::count(failed, failure) == 0) failed.push_back(failure);
      }
    }
  }
  Json document = new_document("tables");
  document["small"] = options.small;
  document["settings"] = options.settings;
  document["subjects"] = std::vector(subjects.begin(), subjects.end());
  document["failed"] = failed;
  document["tables"] = std::move(tables);
  return document;
}

/// Later calls add other tables to the same folder, so this goes by the whole recipe: the data is
/// read as its first experiment reads it, for the subjects of any experiment.
DataIdentity identity_of(TableOptions options, const DataOptions& data,
                         const OutputOptions& output) {
  options.names.clear();
  options.twins = true;
  std::optional<Config> reading;
  std::set<std::string> subjects;
  bool takes_all = false;
  for (const TableRecipe& table : read_recipe(options).tables) {
    for_each_experiment(table, [&](const Experiment& experiment) {
      const std::vector<std::string>& own = experiment.config.dataset.subjects;
      if (!reading) reading = experiment.config;
      subjects.insert(own.begin(), own.end());
      takes_all = takes_all || own.empty();
    });
  }
  if (!reading) return {};
  if (takes_all) subjects.clear();
  reading->dataset.subjects.assign(subjects.begin(), subjects.end());
  return Workspace(data, output).identity(*reading);
}

}  // namespace

Json write_tables(const TableOptions& options, const DataOptions& data, const OutputOptions& output,
                  const Json& plan) {
  const Recipe recipe = wanted_tables(options, data);
  // A claim removes the first, which is not tables.json, as earlier tables are to outlast a kill.
  std::vector<std::string> names = {kTablesPage, "tables.json", kTablesLatex, "work"};
  for (const TableRecipe& table : recipe.tables) {
    for (const char* extension : {".csv", ".md", ".tex"}) names.push_back(table.name + extension);
    for (const FigureRecipe& figure : table.figures)
      names.push_back("figures/" + figure.name + ".svg");
  }
  const ExperimentIdentity experiment = experiment_of(
      Json::Array{options.recipe.filename().string(), options.settings, options.small}, data,
      identity_of(options, data, output));
  const fs::path listing = output.folder / "tables.json";
  const FolderLock lock = reserve_output(output, "tables", experiment, names);
  if (last_writer(output, "tables", experiment, names) == LastWriter::other) fs::remove(listing);
  const OutputClaim claim(output, "tables", experiment, names);

  std::map<std::string, Json> entries = earlier_tables(listing);
  Runs runs(data, output);
  Json document;
  const auto start = std::chrono::steady_clock::now();
  for (std::size_t done = 0; const TableRecipe& table : recipe.tables) {
    const std::chrono::duration<double> took = std::chrono::steady_clock::now() - start;
    log_info(
        fmt::format("working on {}{}", table.name, time_left_text(plan, done++, took.count())));
    entries[table.name] =
        at_place(table.name, [&] { return write_table(table, runs, output.folder); });
    document = document_of(options, recipe, entries);
    write_file(listing, document.pretty());
    write_pages(document, table.citation, output.folder);
  }
  return document;
}

}  // namespace prodrome
