// A recipe: which experiments make which tables.
#pragma once

#include <map>
#include <optional>

#include "pipeline/commands/sweep/search.hpp"
#include "pipeline/commands/tables/figure_recipe.hpp"
#include "prodrome/pipeline/tables.hpp"

namespace prodrome {

/// An experiment, or a grid of them of which the best counts.
struct Experiment {
  Config config;
  std::vector<GridAxis> grid;
  Criterion criterion = Criterion::gain;
  ChooseFor whom = ChooseFor::subject;
  Rescoring rescoring;
  /// Whether its model is timed on the test windows.
  bool timed = false;
  /// If the recipe states them, core seconds for each recorded hour: to compute the features, and
  /// for one training.
  std::optional<double> feature_cost;
  std::optional<double> training_cost;
  /// Those of --subject that the config has too. Empty for the config's own.
  std::vector<std::string> subjects;
  /// Equal for experiments that are the same, and for those that try the same settings.
  std::string key;
  std::string search_key;
};

/// Whose metrics a column shows.
enum class Side : std::uint8_t { both, paper, twin };
enum class Total : std::uint8_t { mean, sum, none };

struct RecipeColumn {
  std::string title;
  /// Paths into a subject's results, or quotients of two. The largest counts.
  std::vector<std::string> values;
  double scale = 1;
  std::optional<int> decimals;
  bool with_sd = false;
  bool with_interval = false;
  Total total = Total::mean;
  Side side = Side::both;

  void declare(Options& options);
};

/// What lies behind one row of one panel.
struct RecipeCell {
  Experiment paper;
  std::optional<Experiment> twin;
  /// Put in front of the columns' paths.
  std::string part;
};

struct Panel {
  std::string title;
  std::vector<RecipeColumn> columns;
  /// One for each of the table's rows, or one for all its subjects.
  std::vector<RecipeCell> cells;
};

/// The column's heading in its table, and in the file of published metrics.
std::string title_of(const Panel& panel, const RecipeColumn& column);

struct TableRecipe {
  std::string name;
  std::string caption;
  std::string citation;
  /// The layout of the paper's dataset.
  std::string source;
  /// What the rows are, and their titles. Without titles, they are the subjects.
  std::string row_heading = "Case";
  std::vector<std::string> rows;
  std::vector<Panel> panels;
  bool transposed = false;
  /// The paper's metrics as it prints them, by the folded names of row and column.
  std::map<std::string, std::map<std::string, std::string>> published;
  /// The subjects that the paper's metrics are of.
  std::vector<std::string> cohort;
  /// How the runs differ from the paper's.
  std::vector<std::string> notes;
  std::vector<FigureRecipe> figures;
};

/// In the order of tables.json.
template <class Table, class Visit>
void for_each_experiment(Table& table, Visit visit) {
  for (auto& panel : table.panels) {
    for (auto& cell : panel.cells) {
      visit(cell.paper);
      if (cell.twin) visit(*cell.twin);
    }
  }
}

struct Recipe {
  /// The wanted ones.
  std::vector<TableRecipe> tables;
  /// Of all its tables, in its order.
  std::vector<std::string> names;
  /// What is left out, and why.
  std::vector<std::string> remarks;
};

/// With every config checked. Throws UsageError.
Recipe read_recipe(const TableOptions& options);

}  // namespace prodrome
