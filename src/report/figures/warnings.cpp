#include <algorithm>

#include "report/figures/figures.hpp"
#include "report/figures/panels.hpp"
#include "report/markup.hpp"

namespace prodrome {
namespace {

bool has_curve(const SubjectContent& subject) {
  const auto& trace = subject.trace;
  return trace && trace->events.lead_seizures > 0 && trace->events.outside_clusters_s > 0;
}

void draw_curve(Svg& svg, const Plot& plot, const SubjectContent& subject, SeriesStyle style) {
  const EventCounts& events = subject.trace->events;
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
    if (!run.scoring.retrigger || std::ranges::none_of(run.subjects, has_curve)) continue;
    const SeriesStyle style = series_style(&run - runs.data());
    shown.push_back(&run);
    legend.push_back(
        {runs.size() > 1 ? shorten(run.name, 40) : "Every threshold, and the reported one",
         style.colour, style.shape, ""});
  }
  if (shown.empty()) return {};
  const std::vector<std::string> names = subject_names(runs);
  FigureSheet sheet("Sensitivity against time in warning", shown);
  const Panels panels(sheet, names.size());
  for (std::size_t s = 0; s < names.size(); ++s) {
    const double step = panels.is_large() ? 25 : 50;
    const Plot plot = panels.draw(s, names[s], {0, 100, step, "In warning (%)"},
                                  {0, 100, step, "Sensitivity (%)"});
    for (const RunContent* run : shown) {
      const SubjectContent* subject = run->find(names[s]);
      if (subject != nullptr && has_curve(*subject))
        draw_curve(sheet.svg, plot, *subject, series_style(run - runs.data()));
    }
  }
  legend.push_back({"Random warnings for the same share of the time", kGrey, {}, "4 3"});
  sheet.legend(legend);
  std::string caption =
      "The share of each subject's lead seizures that came during a warning, against the share of "
      "the time in warning, as the alarm rule's threshold falls. The marker is the reported "
      "result. A better point picked from a curve would be tuned on the test data.";
  if (std::ranges::all_of(shown, &ScoringOptions::skips_lead_gap, &RunContent::scoring))
    caption += " Only time in which a lead seizure can begin counts.";
  if (std::ranges::any_of(shown, &RunContent::has_repeats))
    caption += " The first repeat is shown.";
  return {sheet.finish("time-in-warning", caption)};
}

}  // namespace prodrome
