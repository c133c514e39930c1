#include <fmt/core.h>

#include <algorithm>

#include "report/figures/figures.hpp"
#include "report/markup.hpp"

namespace prodrome {
namespace {

constexpr std::size_t kAcross = 6;
constexpr double kPitch = (kFigureWidth - 50) / kAcross;
constexpr double kSide = kPitch - 24;

void draw_curve(Svg& svg, const Plot& plot, const SubjectContent& subject, SeriesStyle style) {
  const EventCounts& events = subject.trace->events;
  if (events.lead_seizures == 0 || events.outside_clusters_s <= 0) return;
  const std::vector<CurvePoint> curve = curve_points(subject);
  std::vector<Point> points(curve.size());
  std::vector<Point> chance(curve.size());
  for (std::size_t i = 0; i < curve.size(); ++i) {
    points[i] = plot.at(curve[i].time_in_warning, curve[i].sensitivity);
    chance[i] = plot.at(curve[i].time_in_warning, curve[i].chance_sensitivity);
  }
  svg.polyline(chance, {kGrey, 0.9, "4 3"});
  svg.polyline(points, {style.colour, 1.2});
  const CurvePoint reported = curve_point(events, subject.scoring);
  const Point at = plot.at(reported.time_in_warning, reported.sensitivity);
  svg.marker(at, style.shape, kInk, 3.6);
  svg.marker(at, style.shape, style.colour, 2.6);
}

}  // namespace

std::vector<Figure> warning_figure(const std::vector<RunContent>& runs) {
  std::vector<const RunContent*> shown;
  std::vector<LegendEntry> legend;
  for (const RunContent& run : runs) {
    if (!run.scoring.retrigger) continue;
    const SeriesStyle style = series_style(&run - runs.data());
    shown.push_back(&run);
    legend.push_back(
        {runs.size() > 1 ? shorten(run.name, 40) : "Every threshold, and the reported one",
         style.colour, style.shape, ""});
  }
  const std::vector<std::string> names = subject_names(runs);
  if (shown.empty() || names.empty()) return {};
  Sheet sheet("Sensitivity against time in warning", shown);
  for (std::size_t s = 0; s < names.size(); ++s) {
    const bool is_lowest = s + kAcross >= names.size();
    const Plot plot{{50 + kPitch * static_cast<double>(s % kAcross), sheet.top + 18, kSide, kSide},
                    {0, 100, 50, is_lowest ? "In warning (%)" : ""},
                    {0, 100, 50, "Predicted (%)"}};
    sheet.svg.outline(plot.box, {kLightGrey, 0.5});
    plot.draw_x_axis(sheet.svg);
    if (s % kAcross == 0) plot.draw_y_axis(sheet.svg);
    plot.draw_heading(sheet.svg, shorten(names[s], 14));
    for (const RunContent* run : shown) {
      const SubjectContent* subject = run->find(names[s]);
      if (subject != nullptr && subject->trace)
        draw_curve(sheet.svg, plot, *subject, series_style(run - runs.data()));
    }
    if ((s + 1) % kAcross == 0 || s + 1 == names.size())
      sheet.top = plot.box.bottom() + (is_lowest ? 34 : 18);
  }
  legend.push_back({"Random alarms with the same time in warning", kGrey, {}, "4 3"});
  sheet.legend(legend);
  return {sheet.finish("time-in-warning",
                       "The share of each subject's seizures that is predicted, against the share "
                       "of the time that is spent in warning, as the alarm rule's threshold falls. "
                       "A better point picked from a curve would be tuned on the test data.")};
}

}  // namespace prodrome
