#include "report/cycles/figure.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "report/cycles/wording.hpp"
#include "report/wording.hpp"
#include "scoring/metrics.hpp"

namespace prodrome {
namespace {

constexpr double kHeight = 130;
constexpr double kRadius = 54;
constexpr Stroke kReference = {kInk, 0.8};
constexpr Stroke kGuide = {kLightGrey, 0.5};

void draw_period_axis(Svg& svg, const Plot& plot) {
  const double base = plot.box.bottom();
  svg.line({plot.box.left, base}, {plot.box.right(), base}, {kInk, 0.7});
  for (const double period_h : {6, 12, 24, 48, 96, 168, 336, 672}) {
    const double period_s = hours(period_h).seconds;
    const double value = std::log(period_s);
    if (value < plot.x.low || value > plot.x.high) continue;
    svg.line({plot.x_at(value), base}, {plot.x_at(value), base + 3}, {kInk, 0.7});
    svg.text({plot.x_at(value), base + 10}, period_text(period_s), {Anchor::middle});
  }
  svg.text({plot.box.left + plot.box.width / 2, base + 24}, "Period", {Anchor::middle});
}

/// Of the tested periods that share one unit of the figure's width, the one nearest to its limit.
std::vector<const SpectrumPoint*> thinned(const std::vector<SpectrumPoint>& spectrum,
                                          const Plot& plot) {
  std::vector<const SpectrumPoint*> kept;
  double column = -1;
  for (const SpectrumPoint& point : spectrum) {
    if (!point.limit) continue;
    const double own = std::floor(plot.x_at(std::log(point.period_s)));
    if (own != column) {
      kept.push_back(&point);
    } else if (point.beyond_day * *kept.back()->limit > kept.back()->beyond_day * *point.limit) {
      kept.back() = &point;
    }
    column = own;
  }
  return kept;
}

void draw_spectrum(Svg& svg, const Box& box, const Cycles& cycles) {
  const std::vector<SpectrumPoint>& spectrum = cycles.spectrum;
  Plot plot{box, {std::log(spectrum.front().period_s), std::log(spectrum.back().period_s) + 0.01}};
  const std::vector<const SpectrumPoint*> kept = thinned(spectrum, plot);
  double most = 0;
  for (const SpectrumPoint& point : spectrum)
    most = std::max({most, point.resultant, point.beyond_day});
  // The limit is cut off where it lies far above every resultant.
  double highest_limit = 0;
  for (const SpectrumPoint* point : kept) highest_limit = std::max(highest_limit, *point->limit);
  plot.y = axis_around(0, std::clamp(highest_limit, most, 2 * most), "Resultant length", 4);

  std::vector<Point> resultants(kept.size());
  std::vector<Point> limits(kept.size());
  for (std::size_t i = 0; i < kept.size(); ++i) {
    resultants[i] = plot.at(std::log(kept[i]->period_s), kept[i]->beyond_day);
    limits[i] = plot.at(std::log(kept[i]->period_s), *kept[i]->limit);
  }
  svg.polyline(limits, {kGrey, 0.7});
  svg.polyline(resultants, {kBlue, 0.8});
  for (const SpectrumPoint& point : spectrum) {
    const double x = std::log(point.period_s);
    if (std::abs(std::remainder(kSecondsPerDay, point.period_s)) < kTimeTolerance) {
      svg.line(plot.at(x, 0), plot.at(x, point.resultant), {kOrange, 1.2});
      svg.marker(plot.at(x, point.resultant), Shape::square, kOrange, 2.4);
    }
    if (point.period_s == cycles.strongest->period_s)
      svg.marker(plot.at(x, point.beyond_day), Shape::circle, kBlue, 2.8);
  }
  plot.draw_heading(svg, "Each period");
  plot.draw_y_axis(svg);
  draw_period_axis(svg, plot);
}

/// Clockwise from the top.
Point on_dial(Point centre, double turns, double radius) {
  const double angle = 2 * std::numbers::pi * turns;
  return {centre.x + radius * std::sin(angle), centre.y - radius * std::cos(angle)};
}

/// The outline of sectors whose areas are in proportion to the counts.
std::vector<Point> rose(Point centre, const std::vector<double>& counts, double most) {
  const std::size_t steps = 48 / counts.size();
  std::vector<Point> points;
  points.reserve(counts.size() * (steps + 1) + 1);
  for (std::size_t bin = 0; bin < counts.size(); ++bin) {
    for (std::size_t step = 0; step <= steps; ++step) {
      points.push_back(on_dial(centre, static_cast<double>(bin * steps + step) / 48,
                               kRadius * std::sqrt(std::max(0.0, counts[bin]) / most)));
    }
  }
  points.push_back(points.front());
  return points;
}

struct Dial {
  std::string heading;
  std::string_view colour;
  /// At each quarter of the period.
  std::array<std::string, 4> labels;
};

void draw_dial(Svg& svg, Point centre, const Locking& locking, const Dial& dial) {
  const double most =
      std::ceil(std::max(std::ranges::max(locking.counts), std::ranges::max(locking.expected)));
  svg.polygon(rose(centre, locking.counts, most), dial.colour);
  svg.polyline(rose(centre, {most}, most), kGuide);
  svg.polyline(rose(centre, locking.expected, most), kReference);
  for (std::size_t quarter = 0; quarter < dial.labels.size(); ++quarter) {
    const double turns = static_cast<double>(quarter) / 4;
    const Anchor side = quarter == 1 ? Anchor::start : Anchor::end;
    svg.line(on_dial(centre, turns, kRadius), on_dial(centre, turns, kRadius + 3), kReference);
    svg.text(on_dial(centre, turns, kRadius + (quarter % 2 == 0 ? 9 : 5)), dial.labels[quarter],
             {.anchor = quarter % 2 == 0 ? Anchor::middle : side, .size = 9});
  }
  if (locking.p < kChanceLevel) {
    svg.marker(on_dial(centre, locking.peak_s / locking.period_s, kRadius), Shape::diamond, kInk,
               2.6);
  }
  svg.text({centre.x, centre.y - kHeight / 2 - 15}, dial.heading,
           {.anchor = Anchor::middle, .bold = true});
  const double base = centre.y + kHeight / 2;
  svg.text({centre.x, base + 12},
           fmt::format("R = {:.2f}, p = {}", locking.resultant, p_text(locking.p)),
           {Anchor::middle});
  svg.text({centre.x, base + 24}, "Rim: " + counted(most, "seizure"), {Anchor::middle, kGrey});
}

Dial day_dial(const Cycles& cycles) {
  if (cycles.has_wall_clock) return {"The day", kOrange, {"00:00", "06:00", "12:00", "18:00"}};
  return {"The day, without a clock", kOrange, {"0 h", "6 h", "12 h", "18 h"}};
}

}  // namespace

Figure cycle_figure(const Case& shown) {
  const Cycles& cycles = *shown.subject.cycles;
  FigureSheet sheet(shown.label + ": cycles in the whole record", {&shown.run});
  const Box box{50, sheet.top + 20, 320, kHeight};
  const double middle = box.top + kHeight / 2;
  std::vector<LegendEntry> legend;
  if (cycles.day) {
    draw_dial(sheet.svg, {470, middle}, *cycles.day, day_dial(cycles));
    legend.push_back({"The day and its harmonics", kOrange, Shape::square, {}});
  }
  if (cycles.strongest) {
    draw_spectrum(sheet.svg, box, cycles);
    draw_dial(sheet.svg, {642, middle}, *cycles.strongest,
              {"Strongest other: " + period_text(cycles.strongest->period_s),
               kSkyBlue,
               {"0", "¼", "½", "¾"}});
    legend.push_back({"Other periods", kBlue, Shape::circle, ""});
    legend.push_back({"Their limit for p < 0.05", kGrey, {}, ""});
  }
  legend.push_back({"Expected without a cycle", kInk, Shape::ring, {}});
  legend.push_back({"Peak, if p < 0.05", kInk, Shape::diamond, {}});
  sheet.top = box.bottom() + 34;
  sheet.legend(legend);
  return sheet.finish(
      "cycles",
      fmt::format(
          "How strongly {} lock to each period. In the polar plots, time runs clockwise, "
          "and a sector's area is in proportion to its seizures. The dot marks the strongest other "
          "period, which is drawn even where its p is high.",
          counted(cycles.seizures, "lead seizure")));
}

}  // namespace prodrome
