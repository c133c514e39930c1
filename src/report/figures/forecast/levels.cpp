#include <fmt/core.h>

#include "report/figures/forecast/figures.hpp"
#include "report/figures/forecast/style.hpp"
#include "report/figures/rows.hpp"

namespace prodrome {
namespace {

using Levels = std::vector<RiskLevelMetrics>;

/// One bar, from low risk on the left to high risk on the right.
void draw_shares(Svg& svg, const Plot& plot, double y, const Levels& levels,
                 Metric RiskLevelMetrics::*share) {
  constexpr double kHeight = 11;
  double from = 0;
  for (std::size_t i = 0; i < levels.size(); ++i) {
    const auto level = static_cast<RiskLevel>(i + 1);
    const double percent = 100 * (levels[i].*share).value_or(0);
    const Box part = plot.between(from, from + percent);
    from += percent;
    if (part.width <= 0) continue;
    svg.rectangle({part.left, y - kHeight / 2, part.width, kHeight}, level_colour(level));
    const std::string label = fmt::format("{:.0f}", percent);
    if (text_width(label, 9) + 2 > part.width) continue;
    svg.text({part.left + part.width / 2, y}, label,
             {.anchor = Anchor::middle,
              .colour = level == RiskLevel::high ? "#ffffff" : kInk,
              .size = 9});
  }
}

}  // namespace

std::vector<Figure> level_figure(const RunContent& run, bool name_run) {
  std::vector<std::string> names;
  std::vector<const Levels*> levels;
  const auto add = [&](const std::string& name, const Metrics& metrics) {
    if (!metrics.risk_levels) return;
    names.push_back(name);
    levels.push_back(&*metrics.risk_levels);
  };
  for (const SubjectContent& subject : run.subjects) add(subject.name, subject.result);
  if (names.empty()) return {};
  if (names.size() > 1) add("pooled", run.results.cohort.pooled);

  RowFigure rows({&run, 1},
                 "Time and seizures by level of risk" + (name_run ? ": " + run.name : ""), names);
  const double pitch = (kFigureWidth - rows.left + 14) / 2;
  const Plot time = rows.panel(rows.left, pitch - 30, {0, 100, 25, "Share of the time (%)"});
  const Plot seizures =
      rows.panel(rows.left + pitch, pitch - 30, {0, 100, 25, "Share of the lead seizures (%)"});
  for (std::size_t s = 0; s < names.size(); ++s) {
    const double y = rows.y_of(s, 0);
    draw_shares(rows.sheet.svg, time, y, *levels[s], &RiskLevelMetrics::time_share);
    draw_shares(rows.sheet.svg, seizures, y, *levels[s], &RiskLevelMetrics::seizure_share);
  }
  rows.legend(level_legend());
  return {rows.sheet.finish(
      "risk-levels",
      "Levels that know nothing divide the seizures as they divide the time. Useful ones have more "
      "of the seizures than of the time at high risk, and fewer at low risk.")};
}

}  // namespace prodrome
