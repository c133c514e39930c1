#include "pipeline/commands/tables/recipe.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "pipeline/commands/tables/value_paths.hpp"
#include "pipeline/config/sections.hpp"
#include "prodrome/core/names.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/formats/document.hpp"
#include "prodrome/formats/table.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

/// The keys that a recipe, a table, a panel and a row may each give. The later ones win.
const std::vector<std::string> kInherited = {
    "config",  "twin",   "features_of", "set",      "paper_set", "twin_set",
    "grid",    "choose", "choose_for",  "rescore",  "part",      "cost",
    "columns", "panels", "source",      "citation", "small",     "timed"};

void require_known(const Json& object, std::vector<std::string> own) {
  own.insert(own.end(), kInherited.begin(), kInherited.end());
  for (const auto& member : object.members()) {
    if (std::ranges::count(own, member.first) == 0)
      throw Error(fmt::format("unknown key {}", quote(member.first)), suggest(member.first, own));
  }
}

/// Objects merge, `depth` levels down.
void overlay(Json& base, const Json& change, int depth) {
  for (const auto& [key, value] : change.members()) {
    Json& old = base[key];
    if (depth > 0 && old.is_object() && value.is_object()) {
      overlay(old, value, key == "small" ? depth : depth - 1);
    } else {
      old = value;
    }
  }
}

Json overlaid(Json base, const Json& change) {
  overlay(base, change, 1);
  return base;
}

std::vector<std::string> settings_in(const Json& spec, const char* key) {
  const Json* object = spec.find(key);
  return object != nullptr ? settings_of(*object) : std::vector<std::string>();
}

class RecipeReader {
 public:
  explicit RecipeReader(const TableOptions& options) : options_(options) {}

  TableRecipe read_table(const Json& recipe, const Json& json) {
    require_known(json, {"name", "caption", "published", "row_heading", "rows", "transposed",
                         "notes", "figures"});
    const Json spec = overlaid(recipe, json);
    TableRecipe table{json.get<std::string>("name"), json.get<std::string>("caption"),
                      spec.get<std::string>("citation"), spec.get<std::string>("source")};
    check_path_component(table.name);
    table.row_heading = json.get_optional<std::string>("row_heading").value_or(table.row_heading);
    table.transposed = json.get_optional<bool>("transposed").value_or(false);
    if (json.find("notes") != nullptr) table.notes = json.get_vector<std::string>("notes");
    if (const auto file = json.get_optional<std::string>("published"))
      read_published(options_.recipe.parent_path() / *file, table);

    const Json::Array rows = parts_of(json, "rows");
    for (const Json& row : rows) {
      if (json.find("rows") != nullptr) table.rows.push_back(row.get<std::string>("title"));
    }
    for (const Json& part : parts_of(spec, "panels")) {
      const Json of_panel = overlaid(spec, part);
      Panel& panel =
          table.panels.emplace_back(Panel{part.get_optional<std::string>("title").value_or("")});
      for (const Json& column : of_panel.at("columns").items()) {
        at_key("columns", [&] { options_of(panel.columns.emplace_back()).read(column); });
      }
      for (const Json& row : rows) panel.cells.push_back(read_cell(overlaid(of_panel, row), table));
      check_values(panel);
    }
    if (const Json* figures = json.find("figures")) {
      for (const Json& figure : figures->items())
        at_key("figures", [&] { read_figure(figure, table); });
    }
    if (!options_.settings.empty())
      table.notes.push_back("Changed from the paper's settings: " + join(options_.settings, " ") +
                            ".");
    return table;
  }

 private:
  void read_figure(const Json& json, TableRecipe& table) const {
    FigureRecipe& figure = table.figures.emplace_back();
    options_of(figure).read(json);
    figure.settings.insert(figure.settings.end(), options_.settings.begin(),
                           options_.settings.end());
    std::vector<std::string> panels;
    std::vector<std::string> columns;
    for (const Panel& panel : table.panels) {
      panels.push_back(panel.title);
      for (const RecipeColumn& column : panel.columns) columns.push_back(column.title);
    }
    const auto require = [](const std::vector<std::string>& named,
                            const std::vector<std::string>& known) {
      for (const std::string& title : named) {
        if (std::ranges::count(known, title) == 0)
          throw Error("the table has no " + quote(title), suggest(title, known));
      }
    };
    require(figure.columns, columns);
    if (!options_.small) require(figure.panels, panels);
    if (figure.kind == FigureKind::traces)
      static_cast<void>(
          with_settings(table.panels.front().cells.front().paper.config, figure.settings));
  }

  /// The listed rows or panels, or one that changes nothing.
  [[nodiscard]] Json::Array parts_of(const Json& table, const char* key) const {
    if (table.find(key) == nullptr) return {Json::object()};
    Json::Array parts = table.at(key).items();
    for (const Json& part : parts) at_key(key, [&] { require_known(part, {"title", "in_small"}); });
    std::erase_if(parts, [&](const Json& part) {
      return options_.small && !part.get_optional<bool>("in_small").value_or(true);
    });
    if (parts.empty()) throw Error(fmt::format("it has no {}", key), "List at least one.");
    return parts;
  }

  [[nodiscard]] Json load(const std::string& name) const {
    const fs::path beside = options_.recipe.parent_path() / name;
    return load_config(fs::is_regular_file(beside) ? beside.string() : name).given;
  }

  RecipeCell read_cell(Json spec, TableRecipe& table) const {
    if (const Json* small = spec.find("small"); small != nullptr && options_.small) {
      const Json change = *small;
      require_known(change, {"note"});
      spec = overlaid(spec, change);
      const std::string note = "Smaller than in the paper: " + change.get<std::string>("note");
      if (std::ranges::count(table.notes, note) == 0) table.notes.push_back(note);
    }
    RecipeCell cell{read_experiment(spec, "paper", table)};
    if (options_.twins && spec.get_optional<std::string>("twin"))
      cell.twin = read_experiment(spec, "twin", table);
    cell.part = spec.get_optional<std::string>("part").value_or("");
    return cell;
  }

  Experiment read_experiment(const Json& spec, const std::string& side, TableRecipe& table) const {
    const bool is_twin = side == "twin";
    Json json = load(spec.get<std::string>(is_twin ? "twin" : "config"));
    if (const auto other = spec.get_optional<std::string>("features_of"))
      json["features"] = load(*other).at("features");
    json = apply_settings(apply_settings(json, settings_in(spec, "set")),
                          settings_in(spec, (side + "_set").c_str()));
    if (const Json* dataset = json.find("dataset");
        !is_twin && dataset != nullptr && dataset->find("subjects") != nullptr) {
      table.cohort = dataset->get_vector<std::string>("subjects");
    }
    Experiment experiment{Config(apply_settings(json, options_.settings))};
    Json::Array identity = {experiment.config.resolved()};
    // A twin chooses nothing on test data.
    if (const Json* grid = spec.find("grid"); grid != nullptr && !is_twin) {
      for (const auto& [key, values] : grid->members()) {
        if (!values.is_null()) experiment.grid.emplace_back(key, values);
      }
      experiment.criterion =
          criterion_named(spec.get_optional<std::string>("choose").value_or("gain"));
      const std::string whom = spec.get_optional<std::string>("choose_for").value_or("subject");
      if (whom != "subject" && whom != "cohort")
        throw Error("choose_for", quote(whom) + " is unknown", "Use subject or cohort.");
      experiment.whom = whom == "cohort" ? ChooseFor::cohort : ChooseFor::subject;
      identity.push_back(*grid);
    }
    experiment.rescoring = settings_in(spec, "rescore");
    experiment.timed = spec.get_optional<bool>("timed").value_or(false);
    experiment.search_key = Json(identity).dump();
    experiment.key =
        Json(Json::Array{identity, static_cast<int>(experiment.criterion),
                         static_cast<int>(experiment.whom), experiment.rescoring, experiment.timed})
            .dump();
    if (const Json* cost = spec.find("cost")) {
      experiment.feature_cost = cost->get_optional<double>("features");
      experiment.training_cost = cost->get_optional<double>(side);
    }
    return experiment;
  }

  static void read_published(const fs::path& path, TableRecipe& table) {
    Table file(path, {{"row"}});
    file.keep_totals();
    const std::size_t first = file.column({"row"});
    while (file.next()) {
      const auto [row, is_new] = table.published.try_emplace(fold_name(file.text(first)));
      if (!is_new)
        file.fail(fmt::format("the row {} is there twice", quote(file.text(first))), "Remove one.");
      for (std::size_t c = 0; c < file.header().size(); ++c) {
        if (c != first && !file.is_missing(c))
          row->second[fold_name(file.header()[c])] = file.text(c);
      }
    }
  }

  const TableOptions& options_;
};

/// A published column that the table lacks would be left out without a word.
void check_published(const TableRecipe& table) {
  std::vector<std::string> titles;
  for (const Panel& panel : table.panels) {
    for (const RecipeColumn& column : panel.columns) titles.push_back(title_of(panel, column));
  }
  for (const auto& row : table.published) {
    for (const auto& cell : row.second) {
      if (std::ranges::count(titles, cell.first, fold_name) == 0) {
        throw Error(fmt::format("the published column {} is not in the table", quote(cell.first)),
                    suggest(cell.first, titles));
      }
    }
  }
}

}  // namespace

void RecipeColumn::declare(Options& options) {
  options.add("title", title, "The heading.").required();
  options
      .add({"value", "A path into a subject's results, a quotient of two, or a list of those.",
            Json::object(),
            [this](const Json& json) {
              values = json.is_string() ? std::vector{json.as<std::string>()}
                                        : json.as_vector<std::string>();
            },
            [this] { return Json(values); }})
      .required();
  options.add("scale", scale, "A factor on the value.");
  options.add("decimals", decimals, "Null for three significant digits.").at_least(0).at_most(12);
  options.add("sd", with_sd, "Add the standard deviation over the runs, or over the subjects.");
  options.add("interval", with_interval, "Add to the total the half width of its 95 % interval.");
  options.add_enum("total", total, {"mean", "sum", "none"}, "What stands for all the subjects.");
  options.add_enum("side", side, {"both", "paper", "twin"}, "Whose figures are shown.");
}

std::string title_of(const Panel& panel, const RecipeColumn& column) {
  return panel.title.empty() ? column.title : panel.title + ": " + column.title;
}

Recipe read_recipe(const TableOptions& options) {
  return as_usage_error([&] {
    Json recipe = read_json_file(options.recipe);
    return at_place(options.recipe.string(), [&] {
      require_known(recipe, {"tables"});
      const Json listed = recipe.at("tables");
      recipe.erase("tables");
      std::vector<std::string> names;
      std::vector<TableRecipe> tables;
      for (const Json& json : listed.items()) {
        const std::string& name = names.emplace_back(json.get<std::string>("name"));
        if (!options.names.empty() && std::ranges::count(options.names, name) == 0) continue;
        at_place(name, [&] {
          tables.push_back(RecipeReader(options).read_table(recipe, json));
          if (!options.small) check_published(tables.back());
        });
      }
      for (const std::string& name : options.names) {
        if (std::ranges::count(names, name) == 0)
          throw Error(fmt::format("it has no table {}", quote(name)), suggest(name, names));
      }
      if (tables.empty()) throw Error("it lists no table", "Add one under `tables`.");
      return Recipe{std::move(tables), std::move(names)};
    });
  });
}

}  // namespace prodrome
