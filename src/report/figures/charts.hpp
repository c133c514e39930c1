// Charts of plain numbers, several to a figure, for the papers' recipes.
#pragma once

#include "report/figures/figure.hpp"

namespace prodrome {

enum class Mark { line, marked_line, dots, rings, bars };

struct Series {
  /// Series of one label look alike in all of a figure's charts.
  std::string label;
  Mark mark = Mark::line;
  /// On an axis of categories, a value is a category's number.
  std::vector<Point> points;
  /// If given, one for each point, by which it is coloured.
  std::vector<double> shades;
};

struct ChartAxis {
  /// Axes of one title have the same range in all of a figure's charts.
  std::string title;
  std::vector<std::string> categories;
};

struct Chart {
  std::string heading;
  ChartAxis x;
  ChartAxis y;
  std::vector<Series> series;
  /// Dashed lines at these values of x and of y.
  std::vector<double> uprights;
  std::vector<double> levels;
  /// What the shades stand for.
  std::string shade_title;
};

/// Draws them in lines of `across`, and one legend.
void draw_charts(FigureSheet& sheet, std::span<const Chart> charts, std::size_t across);

}  // namespace prodrome
