#include "report/drawing/palette.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace prodrome {

SeriesStyle series_style(std::size_t index) {
  constexpr std::array kColours = {kBlue, kOrange, kGreen, kPurple, kSkyBlue, kVermilion};
  constexpr std::array kShapes = {Shape::circle, Shape::square, Shape::triangle, Shape::diamond,
                                  Shape::down_triangle};
  return {kColours[index % kColours.size()], kShapes[index % kShapes.size()]};
}

std::string sequential_colour(double share) {
  // From ColorBrewer's YlGnBu.
  constexpr std::array<std::array<double, 3>, 5> kStops = {
      {{255, 255, 217}, {199, 233, 180}, {65, 182, 196}, {34, 94, 168}, {8, 29, 88}}};
  const double position = std::clamp(share, 0.0, 1.0) * (kStops.size() - 1);
  const std::size_t below = std::min(static_cast<std::size_t>(position), kStops.size() - 2);
  const auto part = [&](std::size_t c) {
    return std::lround(
        std::lerp(kStops[below][c], kStops[below + 1][c], position - static_cast<double>(below)));
  };
  return fmt::format("#{:02x}{:02x}{:02x}", part(0), part(1), part(2));
}

}  // namespace prodrome
