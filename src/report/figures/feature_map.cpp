#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "report/figures/figures.hpp"

namespace prodrome {

std::vector<Figure> feature_map_figure(const Case& shown) {
  if (!shown.subject.feature_map) return {};
  const FeatureMap& map = *shown.subject.feature_map;
  constexpr double kSide = 270;
  // The palest shades would not show as dots.
  constexpr double kFirstShade = 0.2;

  // One scale for both directions, so that distances compare.
  std::array<std::pair<double, double>, 2> ranges;
  for (std::size_t d = 0; d < 2; ++d) {
    ranges[d] = {map.points(0, d), map.points(0, d)};
    for (std::size_t i = 0; i < map.points.rows(); ++i) {
      ranges[d] = {std::min<double>(ranges[d].first, map.points(i, d)),
                   std::max<double>(ranges[d].second, map.points(i, d))};
    }
  }
  const double reach = 0.53 * std::max({ranges[0].second - ranges[0].first,
                                        ranges[1].second - ranges[1].first, 1e-6});
  const auto axis = [&](std::size_t d) {
    const double middle = (ranges[d].first + ranges[d].second) / 2;
    return Axis{middle - reach, middle + reach};
  };

  FigureSheet sheet(shown.label + ": t-SNE map of the features", {&shown.run});
  Svg& svg = sheet.svg;
  const Plot by_label{{30, sheet.top + 20, kSide, kSide}, axis(0), axis(1)};
  const Plot by_time{{kSide + 75, sheet.top + 20, kSide, kSide}, axis(0), axis(1)};
  by_label.draw_heading(svg, "a  By label");
  by_time.draw_heading(svg, "b  The same windows, by time");
  for (const Box& box : {by_label.box, by_time.box}) {
    svg.outline(box, {kGrey, 0.7});
    svg.text({box.left + kSide / 2, box.bottom() + 11}, "t-SNE 1 (no unit)", {Anchor::middle});
    svg.text({box.left - 11, box.top + kSide / 2}, "t-SNE 2 (no unit)",
             {.anchor = Anchor::middle, .angle = -90});
  }
  const Axis hours = axis_around(std::ranges::min(map.times_s) / 3600,
                                 std::ranges::max(map.times_s) / 3600, "Time (h)", 8);
  for (std::size_t i = 0; i < map.points.rows(); ++i) {
    const bool preictal = map.labels[i] == Label::preictal;
    const Shape shape = preictal ? Shape::triangle : Shape::circle;
    const double share = (map.times_s[i] / 3600 - hours.low) / (hours.high - hours.low);
    svg.marker(by_label.at(map.points(i, 0), map.points(i, 1)), shape,
               preictal ? kVermilion : kSkyBlue, 2.2);
    svg.marker(by_time.at(map.points(i, 0), map.points(i, 1)), shape,
               sequential_colour(std::lerp(kFirstShade, 1.0, share)), 2.2);
  }
  draw_colour_bar(svg, {by_time.box.right() + 12, by_time.box.top, 10, kSide}, hours, kFirstShade);
  sheet.top = by_label.box.bottom() + 22;
  sheet.legend(
      {{"Preictal", kVermilion, Shape::triangle}, {"Interictal", kSkyBlue, Shape::circle}});
  svg.text({kFigureWidth - 8, sheet.top - 9.5},
           "Windows cluster by time: separation is no evidence of prediction.",
           {Anchor::end, kGrey});

  const auto preictal = std::ranges::count(map.labels, Label::preictal);
  return {sheet.finish(
      "tsne",
      fmt::format(
          "This map is no evidence of prediction. Neighbouring windows resemble each other, so "
          "windows cluster by time, and any few short periods would stand apart as the preictal "
          "ones may: compare panel b. It shows {} preictal and {} interictal windows, evenly "
          "spaced within each class over training and test time, in {}, standardised; perplexity "
          "{:.3g}.",
          preictal, std::ssize(map.labels) - preictal, map.basis, map.perplexity))};
}

}  // namespace prodrome
