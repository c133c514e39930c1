#include <fmt/core.h>

#include <algorithm>

#include "prodrome/scoring/chance.hpp"
#include "report/figures/figures.hpp"
#include "report/markup.hpp"
#include "report/statistics/roc.hpp"

namespace prodrome {
namespace {

constexpr double kSide = 180;
constexpr std::string_view kChanceDashes = "4 3";
constexpr Stroke kChance = {kGrey, 0.9, kChanceDashes};
constexpr std::string_view kChanceBand = "#e4e4e4";

Axis percent(std::string title) { return {0, 100, 25, std::move(title)}; }

void draw_frame(Svg& svg, const Plot& plot, std::string_view heading) {
  plot.draw_x_axis(svg);
  plot.draw_y_axis(svg);
  plot.draw_heading(svg, heading);
}

void say(Svg& svg, const Plot& plot, std::string_view why) {
  svg.text({plot.box.left + kSide / 2, plot.box.top + kSide / 4}, why, {Anchor::middle, kGrey});
}

bool has_rates(const Case& shown) {
  const auto& trace = shown.subject.trace;
  return trace && trace->events.lead_seizures > 0 && trace->events.interictal_s > 0;
}

/// The sensitivities that random alarms exceed at most one time in twenty.
void draw_chance_band(Svg& svg, const Plot& plot, const SubjectContent& subject) {
  const std::size_t seizures = subject.trace->events.lead_seizures;
  std::vector<CurvePoint> curve = curve_points(subject);
  std::ranges::stable_sort(curve, {}, &CurvePoint::false_alarms_per_hour);
  std::vector<Point> edge = {plot.at(0, 0)};
  std::size_t reached = 0;
  for (const CurvePoint& point : curve) {
    while (reached < seizures &&
           binomial_tail(reached + 1, seizures, std::min(point.chance_sensitivity / 100, 1.0)) >=
               kChanceLevel)
      ++reached;
    edge.push_back(plot.at(point.false_alarms_per_hour,
                           100 * static_cast<double>(reached) / static_cast<double>(seizures)));
  }
  edge.push_back(plot.at(curve.back().false_alarms_per_hour, 0));
  svg.polygon(edge, kChanceBand);
}

void draw_operating_curve(Svg& svg, const Plot& plot, const Case& shown, bool is_alone) {
  const std::vector<CurvePoint> curve = curve_points(shown.subject);
  std::vector<Point> points(curve.size());
  std::vector<Point> chance(curve.size());
  for (std::size_t i = 0; i < curve.size(); ++i) {
    points[i] = plot.at(curve[i].false_alarms_per_hour, curve[i].sensitivity);
    chance[i] = plot.at(curve[i].false_alarms_per_hour, curve[i].chance_sensitivity);
  }
  const SeriesStyle style = series_style(shown.position);
  svg.polyline(chance, is_alone ? kChance : Stroke{style.colour, kChance.width, kChanceDashes});
  svg.polyline(points, {style.colour, 0.6});
  for (const Point& point : points) svg.marker(point, style.shape, style.colour, 1.5);
  const CurvePoint reported = curve_point(shown.subject.trace->events, shown.subject.scoring);
  const Point at = plot.at(reported.false_alarms_per_hour, reported.sensitivity);
  svg.marker(at, style.shape, kInk, 5);
  svg.marker(at, style.shape, style.colour, 3.8);
}

/// Returns whether it has a band. Each run has its own chance, so several share none.
bool draw_operating_curves(Svg& svg, const Box& box, const std::vector<Case>& cases) {
  std::vector<const Case*> drawn;
  double highest = 0;
  for (const Case& shown : cases) {
    if (!has_rates(shown)) continue;
    drawn.push_back(&shown);
    const SubjectContent& subject = shown.subject;
    highest = std::max(highest,
                       curve_point(subject.trace->events, subject.scoring).false_alarms_per_hour);
    for (const CurvePoint& point : curve_points(subject))
      highest = std::max(highest, point.false_alarms_per_hour);
  }
  const Plot plot{box, axis_around(0, highest, "False alarms (per hour)"),
                  percent("Seizures predicted (%)")};
  // Extended warnings become fewer as they grow, so one rate can stand for two thresholds.
  const bool has_band = drawn.size() == 1 && !drawn[0]->run.scoring.retrigger;
  if (has_band) draw_chance_band(svg, plot, drawn[0]->subject);
  draw_frame(svg, plot, "a  Operating curve");
  if (drawn.empty()) say(svg, plot, "No scores or no seizures");
  for (const Case* shown : drawn) draw_operating_curve(svg, plot, *shown, drawn.size() == 1);
  return has_band;
}

void draw_roc(Svg& svg, const Box& box, const std::vector<Case>& cases) {
  const Plot plot{box, percent("Interictal windows positive (%)"),
                  percent("Preictal windows positive (%)")};
  draw_frame(svg, plot, "b  ROC");
  svg.line(plot.at(0, 0), plot.at(100, 100), kChance);
  std::vector<std::pair<SeriesStyle, double>> areas;
  for (const Case& shown : cases) {
    const auto area = shown.subject.first_repeat().window_auc;
    if (!shown.subject.trace || !area) continue;
    std::vector<Point> points;
    for (const RocPoint& point :
         roc_curve(shown.subject.trace->scores, shown.subject.trace->labels))
      points.push_back(plot.at(100 * point.false_positive_share, 100 * point.sensitivity));
    areas.emplace_back(series_style(shown.position), *area);
    svg.polyline(points, {areas.back().first.colour, 1.3});
  }
  if (areas.empty()) say(svg, plot, "No scores of both classes");
  for (std::size_t i = 0; i < areas.size(); ++i) {
    const double y = box.bottom() + 2 - 12 * static_cast<double>(areas.size() - i);
    if (cases.size() > 1)
      svg.marker({box.right() - 64, y}, areas[i].first.shape, areas[i].first.colour);
    svg.text({box.right(), y}, fmt::format("AUC {:.3f}", areas[i].second), {Anchor::end});
  }
}

void draw_reliability(Svg& svg, const Box& box, const std::vector<Case>& cases) {
  const Plot plot{box, {0, 1, 0.25, "Mean score (no unit)"}, percent("Preictal windows (%)")};
  draw_frame(svg, plot, "c  Reliability");
  svg.line(plot.at(0, 0), plot.at(1, 100), {kGrey, 0.9, "1 2"});
  bool any = false;
  for (const Case& shown : cases) {
    const auto& bins = shown.subject.result.reliability;
    if (!bins) continue;
    const SeriesStyle style = series_style(shown.position);
    std::vector<Point> points;
    for (const ReliabilityBin& bin : *bins) {
      points.push_back(plot.at(bin.mean_score, 100 * bin.preictal_share));
      const double windows = bin.windows / static_cast<double>(shown.subject.repeats());
      svg.marker(points.back(), style.shape, style.colour, windows < 100 ? 1.6 : 3);
      any = true;
    }
    svg.polyline(points, {style.colour, 1});
  }
  if (!any) say(svg, plot, "No labelled probabilities");
}

}  // namespace

std::vector<Figure> curve_figure(const std::vector<Case>& cases, bool name_runs) {
  // A table of alarms has no threshold to vary.
  if (std::ranges::all_of(cases,
                          [](const Case& shown) { return shown.run.results.is_of_alarms(); }))
    return {};
  std::vector<const RunContent*> runs;
  std::vector<LegendEntry> legend;
  bool repeats = false;
  for (const Case& shown : cases) {
    runs.push_back(&shown.run);
    const SeriesStyle style = series_style(shown.position);
    if (name_runs) legend.push_back({shorten(shown.run.name, 40), style.colour, style.shape, ""});
    repeats = repeats || shown.subject.repeats() > 1;
  }
  FigureSheet sheet(cases[0].subject.name + ": against chance", runs);
  const auto panel = [&](double i) { return Box{48 + 238 * i, sheet.top + 22, kSide, kSide}; };
  const bool has_band = draw_operating_curves(sheet.svg, panel(0), cases);
  draw_roc(sheet.svg, panel(1), cases);
  draw_reliability(sheet.svg, panel(2), cases);
  sheet.top = panel(0).bottom() + 34;
  legend.push_back({"Chance", kGrey, {}, kChanceDashes});
  if (has_band) legend.push_back({"Within chance (95 %)", kChanceBand});
  legend.push_back({"Perfect calibration", kGrey, {}, "1 2"});
  sheet.legend(legend);

  std::string caption =
      "a: the alarm rule at up to 100 thresholds; the large marker is the reported result. A "
      "better point picked from the curve would be tuned on the test data. The dashed line is what "
      "random alarms predict with the same time in warning as each threshold.";
  if (cases[0].run.scoring.retrigger)
    caption +=
        " Warnings are extended, so a low threshold gives few and long ones: go by the time in "
        "warning.";
  if (has_band)
    caption +=
        " At any one threshold they stay within the shaded area at least 95 % of the time. The "
        "area allows for random timing alone, and the table's p for everything else too.";
  caption +=
      " b: the labelled windows of all folds together. c: those windows in ten bins of score; "
      "small "
      "markers have fewer than 100. A model trained on balanced classes tends to lie below the "
      "diagonal.";
  if (repeats) caption += " a and b show the first repeat, and c all of them.";
  return {sheet.finish("curves", caption)};
}

}  // namespace prodrome
