#include "pipeline/commands/tables/layout.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace prodrome {
namespace {

using Line = std::vector<std::string>;

/// A column of a panel.
using Measure = std::pair<const Panel*, const RecipeColumn*>;

std::vector<Measure> measures_of(const Cells& cells) {
  std::vector<Measure> measures;
  for (const Panel& panel : cells.table().panels) {
    for (const RecipeColumn& column : panel.columns) {
      if (std::ranges::any_of(kSources,
                              [&](Source source) { return cells.has(panel, column, source); }))
        measures.emplace_back(&panel, &column);
    }
  }
  return measures;
}

/// One measure from one source, in each row.
Line values_of(const Cells& cells, const Measure& measure, Source source) {
  Line values;
  for (std::size_t row = 0; row < cells.rows().size(); ++row)
    values.push_back(cells.text(row, *measure.first, *measure.second, source));
  return values;
}

Line after(Line start, const Line& rest) {
  start.insert(start.end(), rest.begin(), rest.end());
  return start;
}

}  // namespace

TextTable flat_table(const Cells& cells) {
  const TableRecipe& recipe = cells.table();
  std::vector<Line> lines = {after({recipe.row_heading}, cells.rows())};
  for (const Measure& measure : measures_of(cells)) {
    for (const Source source : kSources) {
      if (!cells.has(*measure.first, *measure.second, source)) continue;
      const std::string title =
          fmt::format("{} ({})", title_of(*measure.first, *measure.second), name_of(source));
      lines.push_back(after({title}, values_of(cells, measure, source)));
    }
  }
  if (!recipe.transposed) {
    std::vector<Line> turned(lines.front().size());
    for (const Line& line : lines) {
      for (std::size_t i = 0; i < line.size(); ++i) turned[i].push_back(line[i]);
    }
    lines = std::move(turned);
  }
  return {lines.front(), {lines.begin() + 1, lines.end()}, recipe.caption, cells.notes()};
}

GroupedTable grouped_table(const Cells& cells) {
  const TableRecipe& recipe = cells.table();
  const std::vector<Measure> measures = measures_of(cells);
  GroupedTable table{{{recipe.row_heading, ""}, {}, recipe.caption, cells.notes()}, {"", ""}};
  const auto add = [&](std::string name, const std::function<Line(Source)>& values) {
    for (const Source source : kSources) {
      const Line line = values(source);
      if (std::ranges::count(line, "") < std::ssize(line))
        table.rows.push_back(after({std::exchange(name, {}), name_of(source)}, line));
    }
  };
  if (recipe.transposed) {
    table.header = after(table.header, cells.rows());
    table.groups.resize(table.header.size());
    for (const Measure& measure : measures)
      add(title_of(*measure.first, *measure.second),
          [&](Source source) { return values_of(cells, measure, source); });
    return table;
  }
  for (const auto& [panel, column] : measures) {
    table.header.push_back(column->title);
    table.groups.push_back(panel->title);
  }
  for (std::size_t row = 0; row < cells.rows().size(); ++row) {
    add(cells.rows()[row], [&](Source source) {
      Line line;
      for (const auto& [panel, column] : measures)
        line.push_back(cells.text(row, *panel, *column, source));
      return line;
    });
  }
  return table;
}

}  // namespace prodrome
