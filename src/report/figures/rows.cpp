#include "report/figures/rows.hpp"

#include <algorithm>

#include "report/markup.hpp"

namespace prodrome {
namespace {

/// Between the lines of one row.
constexpr double kLinePitch = 7;

std::vector<const RunContent*> pointers(std::span<const RunContent> runs) {
  std::vector<const RunContent*> all;
  all.reserve(runs.size());
  for (const RunContent& run : runs) all.push_back(&run);
  return all;
}

}  // namespace

RowFigure::RowFigure(std::span<const RunContent> runs, std::string title,
                     std::vector<std::string> names, std::size_t longest_name)
    : sheet(std::move(title), pointers(runs)),
      runs_(runs),
      names_(std::move(names)),
      pitch_(std::max(kLinePitch * static_cast<double>(runs.size()) + 7,
                      std::min(60 / static_cast<double>(names_.size()), 30.0))),
      top_(sheet.top + 6) {
  for (const std::string& name : names_)
    left = std::max(left, text_width(shorten(name, longest_name)) + 18);
  for (std::size_t s = 0; s < names_.size(); ++s)
    sheet.svg.text({left - 8, middle(s)}, shorten(names_[s], longest_name), {Anchor::end});
}

Plot RowFigure::panel(double from, double width, Axis axis) {
  Plot plot{{from, top_, width, pitch_ * static_cast<double>(names_.size())}, std::move(axis)};
  for (std::size_t s = 0; s < names_.size(); s += 2)
    sheet.svg.rectangle({from, middle(s) - pitch_ / 2, width, pitch_}, "#f3f3f3");
  plot.draw_x_axis(sheet.svg);
  sheet.top = plot.box.bottom() + 34;
  return plot;
}

double RowFigure::y_of(std::size_t row, std::size_t run) const {
  return middle(row) +
         kLinePitch * (static_cast<double>(run) - static_cast<double>(runs_.size() - 1) / 2);
}

void RowFigure::legend(const std::vector<LegendEntry>& more) {
  std::vector<LegendEntry> entries;
  for (std::size_t r = 0; runs_.size() > 1 && r < runs_.size(); ++r)
    entries.push_back({shorten(runs_[r].name, 40), series_style(r).colour, series_style(r).shape});
  entries.insert(entries.end(), more.begin(), more.end());
  sheet.legend(entries);
}

double RowFigure::middle(std::size_t row) const {
  return top_ + pitch_ * (static_cast<double>(row) + 0.5);
}

}  // namespace prodrome
