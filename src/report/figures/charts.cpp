#include "report/figures/charts.hpp"

#include <algorithm>
#include <cmath>

#include "report/markup.hpp"

namespace prodrome {
namespace {

constexpr std::size_t kLongestCategory = 30;
constexpr Stroke kDashed = {kGrey, 0.9, "4 3"};

double widest(const std::vector<std::string>& categories) {
  double width = 0;
  for (const std::string& name : categories)
    width = std::max(width, text_width(shorten(name, kLongestCategory)));
  return width;
}

/// Over all the charts that share the title.
Axis axis_of(std::span<const Chart> charts, const Chart& own, ChartAxis Chart::*which,
             double parts) {
  const ChartAxis& axis = own.*which;
  if (!axis.categories.empty())
    return {-0.5, static_cast<double>(axis.categories.size()) - 0.5, 1, axis.title};
  const bool is_y = which == &Chart::y;
  std::vector<double> values = is_y ? own.levels : own.uprights;
  for (const Chart& chart : charts) {
    if ((chart.*which).title != axis.title) continue;
    for (const Series& series : chart.series) {
      if (is_y && series.mark == Mark::bars) values.push_back(0);
      for (const Point& point : series.points) values.push_back(is_y ? point.y : point.x);
    }
  }
  if (values.empty()) values.push_back(0);
  const auto [low, high] = std::ranges::minmax(values);
  const double room = low == high ? std::abs(low) / 100 : 0;
  return axis_around(low - room, high + room, axis.title, parts);
}

/// Returns how far below the plot it reaches.
double draw_x_axis(Svg& svg, const Plot& plot, const std::vector<std::string>& categories) {
  if (categories.empty()) {
    plot.draw_x_axis(svg);
    return 34;
  }
  const Box& box = plot.box;
  svg.line({box.left, box.bottom()}, {box.right(), box.bottom()}, {kInk, 0.7});
  const bool turns = widest(categories) > box.width / static_cast<double>(categories.size());
  for (std::size_t i = 0; i < categories.size(); ++i) {
    const double x = plot.x_at(static_cast<double>(i));
    svg.text({x, box.bottom() + (turns ? 4 : 10)}, shorten(categories[i], kLongestCategory),
             {.anchor = turns ? Anchor::end : Anchor::middle, .angle = turns ? -90.0 : 0});
  }
  const double below = turns ? 0.9 * widest(categories) + 12 : 24;
  svg.text({box.left + box.width / 2, box.bottom() + below}, plot.x.title, {Anchor::middle});
  return below + 10;
}

void draw_y_axis(Svg& svg, const Plot& plot, const std::vector<std::string>& categories) {
  if (categories.empty()) return plot.draw_y_axis(svg);
  for (std::size_t i = 0; i < categories.size(); ++i) {
    const double y = plot.y_at(static_cast<double>(i));
    svg.line({plot.box.left, y}, {plot.box.right(), y}, {kLightGrey, 0.4});
    svg.text({plot.box.left - 4, y}, shorten(categories[i], kLongestCategory), {Anchor::end});
  }
}

/// The legend's entries give each label its look.
class Painter {
 public:
  explicit Painter(Svg& svg) : svg_(svg) {}

  void draw(const Chart& chart, const Plot& plot) {
    const auto bars =
        static_cast<double>(std::ranges::count(chart.series, Mark::bars, &Series::mark));
    double bar = 0;
    for (const Series& series : chart.series) {
      const SeriesStyle style = style_of(series);
      std::vector<Point> places;
      places.reserve(series.points.size());
      for (const Point& point : series.points) places.push_back(plot.at(point.x, point.y));
      if (!series.shades.empty()) {
        draw_shaded(chart, plot, series, places);
      } else if (series.mark == Mark::bars) {
        draw_bars(plot, series, style.colour, bar++, bars);
      } else {
        draw_marks(series.mark, places, style);
      }
    }
    for (const double x : chart.uprights)
      svg_.line(plot.at(x, plot.y.low), plot.at(x, plot.y.high), kDashed);
    for (const double y : chart.levels)
      svg_.line(plot.at(plot.x.low, y), plot.at(plot.x.high, y), kDashed);
  }

  [[nodiscard]] std::vector<LegendEntry> legend() const {
    std::vector<LegendEntry> entries = legend_;
    std::erase_if(entries, [](const LegendEntry& entry) { return entry.label.empty(); });
    return entries;
  }

 private:
  SeriesStyle style_of(const Series& series) {
    const auto known = std::ranges::find(legend_, series.label, &LegendEntry::label);
    const SeriesStyle style = series_style(known - legend_.begin());
    if (known != legend_.end()) return style;
    LegendEntry& entry = legend_.emplace_back(LegendEntry{series.label, style.colour});
    if (series.mark == Mark::line || series.mark == Mark::marked_line) entry.dashes = "";
    if (series.mark == Mark::marked_line || series.mark == Mark::dots) entry.shape = style.shape;
    if (series.mark == Mark::rings) entry.shape = Shape::ring;
    return style;
  }

  void draw_marks(Mark mark, std::span<const Point> places, SeriesStyle style) {
    if (mark == Mark::line || mark == Mark::marked_line) svg_.polyline(places, {style.colour, 1.2});
    if (mark == Mark::line) return;
    for (const Point& place : places) {
      svg_.marker(place, mark == Mark::rings ? Shape::ring : style.shape, style.colour,
                  mark == Mark::rings  ? 4.5
                  : mark == Mark::dots ? 1.6
                                       : 2.6);
    }
  }

  /// On an axis of numbers, bars are evenly spaced.
  void draw_bars(const Plot& plot, const Series& series, std::string_view colour, double place,
                 double bars) {
    const bool has_categories = plot.x.low == -0.5 && plot.x.step == 1;
    const double pitch =
        has_categories || series.points.size() < 2 ? 1 : series.points[1].x - series.points[0].x;
    for (const Point& point : series.points) {
      const double from = point.x + pitch * 0.8 * (place / bars - 0.5);
      Box box = plot.between(from, from + pitch * 0.8 / bars);
      box.top = plot.y_at(std::max(point.y, 0.0));
      box.height = plot.y_at(std::min(point.y, 0.0)) - box.top;
      svg_.rectangle(box, colour);
    }
  }

  /// The least value is the darkest, as for a rank.
  void draw_shaded(const Chart& chart, const Plot& plot, const Series& series,
                   std::span<const Point> places) {
    const auto [lowest, highest] = std::ranges::minmax(series.shades);
    const double fading = highest > lowest ? 0.7 / (highest - lowest) : 0;
    for (std::size_t i = 0; i < places.size(); ++i)
      svg_.marker(places[i], Shape::square,
                  sequential_colour(1 - fading * (series.shades[i] - lowest)), 4.5);
    svg_.text({plot.box.right(), plot.box.top - 11}, chart.shade_title, {Anchor::end, kGrey});
  }

  Svg& svg_;
  std::vector<LegendEntry> legend_;
};

}  // namespace

void draw_charts(FigureSheet& sheet, std::span<const Chart> charts, std::size_t across) {
  across = std::min(across, charts.size());
  const double pitch = kFigureWidth / static_cast<double>(across);
  Painter painter(sheet.svg);
  double bottom = sheet.top;
  for (std::size_t i = 0; i < charts.size(); ++i) {
    const Chart& chart = charts[i];
    if (i % across == 0) sheet.top = bottom;
    const std::vector<std::string>& rows = chart.y.categories;
    const double margin = rows.empty() ? 58 : widest(rows) + 8;
    const double height =
        rows.empty() ? (across > 2 ? 120 : 160) : 11 * static_cast<double>(rows.size());
    const Plot plot{{pitch * static_cast<double>(i % across) + margin, sheet.top + 22,
                     pitch - margin - 14, height},
                    axis_of(charts, chart, &Chart::x, across > 2 ? 5 : 10),
                    axis_of(charts, chart, &Chart::y, 5)};
    plot.draw_heading(sheet.svg,
                      shorten(chart.heading, static_cast<std::size_t>(plot.box.width / 5.6)));
    draw_y_axis(sheet.svg, plot, rows);
    painter.draw(chart, plot);
    bottom = std::max(bottom, plot.box.bottom() + draw_x_axis(sheet.svg, plot, chart.x.categories));
  }
  sheet.top = bottom;
  if (const auto legend = painter.legend(); !legend.empty()) sheet.legend(legend);
}

}  // namespace prodrome
