#include "report/figures/panels.hpp"

#include <algorithm>

#include "report/markup.hpp"

namespace prodrome {
namespace {

constexpr double kLeft = 50;
constexpr double kLargestSide = 240;

}  // namespace

Panels::Panels(FigureSheet& sheet, std::size_t count)
    : svg_(sheet.svg),
      count_(count),
      across_(std::clamp<std::size_t>(count, 1, 6)),
      top_(sheet.top + 18) {
  sheet.top = box_of(count - 1).bottom() + 34;
}

Box Panels::box_of(std::size_t index) const {
  constexpr double kGap = 30;
  const double side = std::min(
      (kFigureWidth - kLeft + kGap - 14) / static_cast<double>(across_) - kGap, kLargestSide);
  const std::size_t row = index / across_;
  return {kLeft + (side + kGap) * static_cast<double>(index % across_),
          top_ + (side + 38) * static_cast<double>(row), side, side};
}

Plot Panels::draw(std::size_t index, const std::string& heading, Axis x, Axis y) const {
  if (index + across_ < count_) x.title.clear();
  if (index % across_ != 0) y.title.clear();
  Plot plot{box_of(index), std::move(x), std::move(y)};
  svg_.outline(plot.box, {kLightGrey, 0.5});
  plot.draw_x_axis(svg_);
  plot.draw_y_axis(svg_);
  plot.draw_heading(svg_, shorten(heading, static_cast<std::size_t>(plot.box.width / 6)));
  return plot;
}

}  // namespace prodrome
