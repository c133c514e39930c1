#include "pipeline/commands/tables/figures.hpp"

#include <algorithm>

#include "pipeline/commands/tables/value_paths.hpp"
#include "prodrome/core/names.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {
namespace {

/// As in "97.14 ± 5.71" or "15 min".
std::optional<double> leading_number(std::string_view text) {
  return parse_number(text.substr(0, text.find(' ')));
}

bool is_among(const std::vector<std::string>& titles, const std::string& title) {
  return titles.empty() || std::ranges::count(titles, title) > 0;
}

/// The table's own values, along its rows. Either the panels or the sources share a chart.
class ValueCharts {
 public:
  explicit ValueCharts(const FigureInput& input) : figure_(input.figure), cells_(input.cells) {
    x_.title = cells_.table().row_heading;
    const auto is_number = [](const std::string& row) { return leading_number(row).has_value(); };
    if (figure_.kind == FigureKind::bars || !std::ranges::all_of(cells_.rows(), is_number)) {
      x_.categories = cells_.rows();
    } else if (const std::size_t space = cells_.rows().front().find(' ');
               space != std::string::npos) {
      x_.title += " (" + cells_.rows().front().substr(space + 1) + ")";
    }
    for (const std::string& subject :
         figure_.per_subject ? cells_.subjects() : std::vector<std::string>(1)) {
      for (const Panel& panel : cells_.table().panels) {
        for (const RecipeColumn& column : panel.columns) {
          if (!is_among(figure_.panels, panel.title) || !is_among(figure_.columns, column.title))
            continue;
          for (const Source source : {Source::ours, Source::prospective, Source::published})
            add(subject, panel, column, source);
        }
      }
    }
  }

  std::vector<Chart> charts;

 private:
  void add(const std::string& subject, const Panel& panel, const RecipeColumn& column,
           Source source) {
    const bool is_lines = figure_.kind == FigureKind::lines;
    Series series{figure_.series_are_panels ? panel.title : name_of(source),
                  is_lines ? Mark::marked_line : Mark::bars};
    for (std::size_t row = 0; row < cells_.rows().size(); ++row) {
      const double x =
          x_.categories.empty() ? *leading_number(cells_.rows()[row]) : static_cast<double>(row);
      if (const auto y = leading_number(cells_.text(row, panel, column, source, subject)))
        series.points.push_back({x, *y});
    }
    if (series.points.empty()) return;
    // The papers print few of their curves' values, so those stand as rings beside ours.
    const bool is_ringed = is_lines && source == Source::published;
    if (is_ringed) series.mark = Mark::rings;
    std::vector<std::string> parts = {subject, figure_.series_are_panels
                                                   ? name_of(is_ringed ? Source::ours : source)
                                                   : panel.title};
    std::erase(parts, "");
    const std::string heading = join(parts);
    auto chart = std::ranges::find_if(
        charts, [&](const Chart& c) { return c.heading == heading && c.y.title == column.title; });
    if (chart == charts.end())
      chart = charts.insert(chart, {heading, x_, {column.title}, {}, {}, figure_.levels});
    chart->series.push_back(std::move(series));
  }

  const FigureRecipe& figure_;
  const Cells& cells_;
  ChartAxis x_;
};

/// For each row, every setting of its grid, as means over the subjects.
std::vector<Chart> setting_charts(const FigureInput& input) {
  const TableRecipe& table = input.cells.table();
  std::vector<Chart> charts;
  for (std::size_t row = 0; row < table.panels.front().cells.size(); ++row) {
    const Experiment& experiment = table.panels.front().cells[row].paper;
    const Search& search = input.runs.search(experiment);
    std::set<std::pair<double, double>> places;
    Series chosen{"The chosen setting", Mark::rings};
    for (const Tried& tried : search.tried) {
      Point sum;
      double count = 0;
      for (const std::optional<BriefResult>& result : tried.results) {
        if (!result || !result->sensitivity || !result->false_alarms_per_hour) continue;
        sum = {sum.x + *result->false_alarms_per_hour, sum.y + 100 * *result->sensitivity};
        ++count;
      }
      if (count == 0) continue;
      places.emplace(sum.x / count, sum.y / count);
      if (search.setting(tried) == input.runs.results(experiment).at("setting"))
        chosen.points.push_back({sum.x / count, sum.y / count});
    }
    Series all{"Each setting", Mark::dots};
    for (const auto& [x, y] : places) all.points.push_back({x, y});
    charts.push_back({table.rows.empty() ? "" : table.rows[row],
                      {"False alarms per hour"},
                      {"Sensitivity %"},
                      {all, chosen}});
  }
  return charts;
}

/// The best value of the tuning metric at each number of columns.
std::vector<Chart> size_charts(const FigureInput& input) {
  std::vector<Chart> charts;
  for (const Json* subject : input.subjects()) {
    const Json tuned = at_path(*subject, "fold.tuned");
    const Json* by_size = tuned.find("by_size");
    if (by_size == nullptr) continue;
    const auto columns = by_size->get_vector<double>("columns");
    const auto values = by_size->get_vector<double>("values");
    Series curve{"The best setting of each size", Mark::line};
    for (std::size_t i = 0; i < columns.size(); ++i)
      curve.points.push_back({columns[i], values[i]});
    const Series chosen{"The chosen size",
                        Mark::rings,
                        {{tuned.get<double>("columns"), tuned.get<double>("value")}}};
    charts.push_back({subject->get<std::string>("subject"),
                      {"Columns"},
                      {tuned.get<std::string>("metric")},
                      {curve, chosen}});
  }
  return charts;
}

/// How often each feature is selected, on any channel.
std::vector<Chart> count_charts(const FigureInput& input) {
  std::map<std::string, double> counts;
  for (const Json* subject : input.subjects()) {
    const Json selected = at_path(*subject, "fold.selected");
    if (!selected.is_array()) continue;
    for (const Json& column : selected.items())
      ++counts[feature_and_channel(column.as<std::string>()).first];
  }
  std::vector<std::pair<std::string, double>> ranked(counts.begin(), counts.end());
  std::ranges::stable_sort(ranked, std::greater(), &std::pair<std::string, double>::second);
  Chart chart{"", {}, {"Times selected"}, {{"", Mark::bars}}};
  for (const auto& [feature, count] : ranked) {
    chart.series[0].points.push_back({static_cast<double>(chart.x.categories.size()), count});
    chart.x.categories.push_back(feature);
  }
  return counts.empty() ? std::vector<Chart>() : std::vector{chart};
}

std::vector<Chart> charts_of(const FigureInput& input) {
  switch (input.figure.kind) {
    case FigureKind::settings:
      return setting_charts(input);
    case FigureKind::scores:
      return score_charts(input);
    case FigureKind::sizes:
      return size_charts(input);
    case FigureKind::columns:
      return column_charts(input);
    case FigureKind::counts:
      return count_charts(input);
    case FigureKind::tsne:
      return tsne_charts(input);
    case FigureKind::traces:
      return trace_charts(input);
    default:
      return input.cells.rows().empty() ? std::vector<Chart>() : ValueCharts(input).charts;
  }
}

}  // namespace

std::vector<const Json*> FigureInput::subjects() const {
  std::vector<const Json*> all;
  std::vector<const Json*> named;
  for (const Json& subject : runs.results(experiment()).at("subjects").items()) {
    all.push_back(&subject);
    if (std::ranges::count(figure.subjects, fold_name(subject.get<std::string>("subject")),
                           fold_name) > 0)
      named.push_back(&subject);
  }
  if (!figure.subjects.empty()) all.resize(std::min(all.size(), figure.subjects.size()));
  return named.empty() ? all : named;
}

std::pair<std::string, std::string> feature_and_channel(const std::string& column) {
  const auto parts = split(column, '/');
  if (parts.size() != 3) return {column, ""};
  return {std::string(parts[1]), std::string(parts[2])};
}

std::optional<std::string> draw_figure(const FigureInput& input) {
  const std::vector<Chart> charts = charts_of(input);
  if (charts.empty()) return std::nullopt;
  const FigureRecipe& figure = input.figure;
  // "Figure 3. Title. More." has its title up to the second point.
  FigureSheet sheet(
      figure.caption.substr(0, figure.caption.find(". ", figure.caption.find(". ") + 1)), {});
  const bool is_wide = charts.front().x.categories.size() > 10;
  const bool in_threes = charts.size() > 4 && charts.front().x.categories.empty() &&
                         !figure.per_subject && figure.kind != FigureKind::traces;
  draw_charts(sheet, charts, is_wide ? 1 : in_threes ? 3 : 2);
  if (const std::string caveats = input.cells.caveats(figure.kind <= FigureKind::bars);
      !caveats.empty())
    sheet.caveat(caveats);
  return sheet.finish(figure.name, figure.caption).svg;
}

}  // namespace prodrome
