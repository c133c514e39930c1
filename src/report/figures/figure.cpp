#include "report/figures/figure.hpp"

#include <fmt/core.h>

#include "prodrome/core/terminal.hpp"
#include "report/markup.hpp"
#include "scoring/event_metrics.hpp"

namespace prodrome {
namespace {

constexpr double kMargin = 8;
constexpr double kTitleSize = 11.5;
constexpr double kTitleHeight = 18;

}  // namespace

FigureSheet::FigureSheet(std::string title, std::vector<const RunContent*> runs)
    : top(kTitleHeight + 6), title_(std::move(title)), runs_(std::move(runs)) {}

void FigureSheet::legend(const std::vector<LegendEntry>& entries) {
  top = draw_legend(svg, top, entries) + 2;
}

void FigureSheet::caveat(const std::string& text) {
  const auto fits = [](const std::string& line) { return text_width(line) <= 0.85 * kFigureWidth; };
  for (const std::string& line : wrap_words(text, fits)) {
    svg.text({kMargin, top + 8}, line, {.colour = "#a33f00", .bold = true});
    top += 13;
  }
}

Figure FigureSheet::finish(std::string kind, std::string caption) {
  for (const RunContent* run : runs_) {
    std::string caveats = run->caveats();
    if (caveats.empty()) continue;
    if (runs_.size() > 1) caveats.insert(0, shorten(run->name, 40) + ": ");
    caveat(caveats);
  }
  std::string untitled = svg_document(svg, top + 6, title_, kTitleHeight);
  svg.text({kMargin, 12}, shorten(title_, 90), {.bold = true, .size = kTitleSize});
  return {std::move(kind), svg_document(svg, top + 6, title_), std::move(caption),
          std::move(untitled)};
}

CurvePoint curve_point(const EventCounts& counts, const ScoringOptions& scoring) {
  const EventMetrics metrics = event_metrics(counts, scoring);
  return {metrics.false_alarms_per_hour.value_or(0), 100 * metrics.time_in_warning.value_or(0),
          100 * metrics.sensitivity.value_or(0), 100 * metrics.chance_sensitivity.value_or(0)};
}

std::vector<CurvePoint> curve_points(const SubjectContent& subject) {
  const std::vector<OperatingPoint>& curve = subject.trace->operating_curve;
  std::vector<CurvePoint> points(curve.size() + 1);
  for (std::size_t i = 0; i < curve.size(); ++i)
    points[i] = curve_point(curve[i].counts, subject.scoring);
  return points;
}

std::string repeat_remark(const SubjectContent& subject) {
  return subject.repeats() > 1
             ? fmt::format(" The first of {} repeats is shown.", subject.repeats())
             : "";
}

}  // namespace prodrome
