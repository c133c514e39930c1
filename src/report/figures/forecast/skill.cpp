#include <algorithm>

#include "report/figures/forecast/figures.hpp"
#include "report/figures/rows.hpp"

namespace prodrome {
namespace {

struct Line {
  std::size_t row = 0;
  std::size_t run = 0;
  const ForecastMetrics* metrics = nullptr;
};

struct Skill {
  const char* title;
  Metric ForecastMetrics::*value;
  std::optional<Bounds> ForecastMetrics::*interval;
};

/// The cohort's row comes after those of the `names`.
std::vector<Line> lines_of(const std::vector<RunContent>& runs,
                           const std::vector<std::string>& names) {
  std::vector<Line> lines;
  for (std::size_t r = 0; r < runs.size(); ++r) {
    if (!runs[r].is_forecast()) continue;
    for (std::size_t s = 0; s < names.size(); ++s) {
      const SubjectContent* subject = runs[r].find(names[s]);
      if (subject != nullptr && subject->result.forecast)
        lines.push_back({s, r, &*subject->result.forecast});
    }
    if (runs[r].subjects.size() > 1)
      lines.push_back({names.size(), r, &*runs[r].results.cohort.mean_over_subjects.forecast});
  }
  return lines;
}

Axis axis_of(const Skill& skill, const std::vector<Line>& lines) {
  Bounds range;
  for (const Line& line : lines) {
    const double value = (line.metrics->*skill.value).value_or(0);
    const Bounds own = (line.metrics->*skill.interval).value_or(Bounds{value, value});
    range = {std::min(range.low, own.low), std::max(range.high, own.high)};
  }
  return axis_around(range.low, range.high, skill.title, 6);
}

}  // namespace

std::vector<Figure> skill_figure(const std::vector<RunContent>& runs) {
  using M = ForecastMetrics;
  std::vector<std::string> names = subject_names(runs);
  const std::size_t mean_row = names.size();
  const std::vector<Line> lines = lines_of(runs, names);
  std::vector<Skill> skills = {
      {"Brier skill that the features add", &M::skill_added, &M::skill_added_interval},
      {"Brier skill over the base rate", &M::skill_over_base_rate, &M::skill_interval}};
  std::erase_if(skills, [&](const Skill& skill) {
    return std::ranges::none_of(
        lines, [&](const Line& line) { return (line.metrics->*skill.value).has_value(); });
  });
  if (skills.empty()) return {};
  if (std::ranges::count(lines, mean_row, &Line::row) > 0) names.emplace_back("mean");

  RowFigure rows(runs, "Skill by subject", names);
  Svg& svg = rows.sheet.svg;
  const double pitch = (kFigureWidth - rows.left + 20) / static_cast<double>(skills.size());
  for (std::size_t i = 0; i < skills.size(); ++i) {
    const Skill& skill = skills[i];
    const Plot plot =
        rows.panel(rows.left + pitch * static_cast<double>(i), pitch - 44, axis_of(skill, lines));
    svg.line(plot.at(0, 0), plot.at(0, 1), {kInk, 0.9, "3 2"});
    for (const Line& line : lines) {
      const Metric value = line.metrics->*skill.value;
      if (!value) continue;
      const SeriesStyle style = series_style(line.run);
      const bool is_mean = line.row == mean_row;
      const Point at{plot.x_at(*value), rows.y_of(line.row, line.run)};
      if (const auto& bounds = line.metrics->*skill.interval) {
        svg.line({plot.x_at(bounds->low), at.y}, {plot.x_at(bounds->high), at.y},
                 {style.colour, is_mean ? 2.0 : 1.0});
      }
      if (is_mean) svg.marker(at, style.shape, kInk, 4);
      svg.marker(at, style.shape, style.colour);
    }
  }
  rows.legend(
      {{"95 % interval", runs.size() > 1 ? kGrey : kBlue, {}, ""}, {"No gain", kInk, {}, "3 2"}});
  return {
      rows.sheet.finish("skill",
                        "The values of the table. A gain is shown only where the whole interval "
                        "lies to the right of the dashed line.")};
}

}  // namespace prodrome
