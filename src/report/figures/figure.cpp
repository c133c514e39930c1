#include "report/figures/figure.hpp"

#include <fmt/core.h>

#include "prodrome/core/text.hpp"
#include "report/markup.hpp"

namespace prodrome {
namespace {

constexpr double kMargin = 8;
constexpr double kTitleSize = 11.5;
constexpr double kTitleHeight = 18;

std::vector<std::string> wrapped(const std::string& text, double width) {
  std::vector<std::string> lines(1);
  for (const std::string_view word : split(text, ' ')) {
    if (text_width(lines.back()) + text_width(word) > width) lines.emplace_back();
    lines.back().append(lines.back().empty() ? "" : " ").append(word);
  }
  return lines;
}

}  // namespace

Sheet::Sheet(std::string title, std::vector<const RunContent*> runs)
    : top(kTitleHeight + 6), title_(std::move(title)), runs_(std::move(runs)) {}

void Sheet::legend(const std::vector<LegendEntry>& entries) {
  top = draw_legend(svg, top, entries) + 2;
}

Figure Sheet::finish(std::string kind, std::string caption) {
  for (const RunContent* run : runs_) {
    std::string caveats = run->caveats();
    if (caveats.empty()) continue;
    if (runs_.size() > 1) caveats.insert(0, shorten(run->name, 40) + ": ");
    for (const std::string& line : wrapped(caveats, 0.85 * kFigureWidth)) {
      svg.text({kMargin, top + 8}, line, {.colour = "#a33f00", .bold = true});
      top += 13;
    }
  }
  std::string untitled = svg_document(svg, top + 6, title_, kTitleHeight);
  svg.text({kMargin, 12}, shorten(title_, 90), {.bold = true, .size = kTitleSize});
  return {std::move(kind), svg_document(svg, top + 6, title_), std::move(caption),
          std::move(untitled)};
}

std::string repeat_remark(const SubjectContent& subject) {
  return subject.repeats() > 1
             ? fmt::format(" The first of {} repeats is shown.", subject.repeats())
             : "";
}

}  // namespace prodrome
