// Axes, legends and colour bars.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "report/drawing/palette.hpp"

namespace prodrome {

struct Axis {
  double low = 0;
  double high = 1;
  /// Between ticks, which lie on its multiples.
  double step = 0.25;
  /// With the unit.
  std::string title;
  /// Whether lengths follow the square root of the value. `step` is then the least share of the
  /// axis between ticks.
  bool is_root = false;

  [[nodiscard]] std::vector<double> ticks() const;
};

/// The least of 1, 2 or 5 times a power of ten that divides `range` into at most `parts`.
double round_step(double range, double parts);
/// An axis that holds `low` and `high`, and ends on ticks.
Axis axis_around(double low, double high, std::string title, double parts = 5);
/// An axis from 0 that holds `high` and spreads out small values, with at most `parts` between its
/// ticks.
Axis root_axis(double high, std::string title, double parts = 5);

/// A rectangle of a figure with a scale in each direction.
struct Plot {
  Box box;
  Axis x;
  Axis y;

  /// Values beyond an axis land on its end.
  [[nodiscard]] double x_at(double value) const;
  [[nodiscard]] double y_at(double value) const;
  [[nodiscard]] Point at(double x_value, double y_value) const {
    return {x_at(x_value), y_at(y_value)};
  }
  /// The full height between two values of x, at least `least_width` wide.
  [[nodiscard]] Box between(double from, double to, double least_width = 0) const;

  void draw_x_axis(Svg& svg) const;
  void draw_y_axis(Svg& svg) const;
  /// Above its left corner.
  void draw_heading(Svg& svg, std::string_view heading) const;
};

struct LegendEntry {
  std::string label;
  std::string_view colour;
  /// A marker, a line, both, or with neither a patch.
  std::optional<Shape> shape;
  std::optional<std::string_view> dashes;
};

/// Lays the entries out in lines from `top` on, and returns where they end.
double draw_legend(Svg& svg, double top, const std::vector<LegendEntry>& entries);

/// An upright key to sequential_colour, from the share `first_share` of it on.
void draw_colour_bar(Svg& svg, const Box& box, const Axis& axis, double first_share = 0);

}  // namespace prodrome
