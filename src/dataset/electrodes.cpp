#include "dataset/electrodes.hpp"

#include <cmath>
#include <map>
#include <numbers>
#include <string>
#include <vector>

namespace prodrome {
namespace {

/// `polar` is from the vertex and `azimuth` from the nose to the right, both in degrees.
Position on_sphere(double polar, double azimuth) {
  const double theta = polar * std::numbers::pi / 180;
  const double phi = azimuth * std::numbers::pi / 180;
  return {std::sin(theta) * std::sin(phi), std::sin(theta) * std::cos(phi), std::cos(theta)};
}

/// The point `share` of the way from `middle`, on the midline, to `end`, on the equator, along the
/// circle that also passes through `end`'s mirror image.
Position along_row(const Position& middle, const Position& end, double share) {
  const double dy = middle[1] - end[1];
  const double dz = middle[2] - end[2];
  const double height = std::hypot(dy, dz);
  const double radius = (height * height + end[0] * end[0]) / (2 * height);
  const double angle = share * std::atan2(end[0], radius - height);
  const double drop = radius * (1 - std::cos(angle)) / height;
  return {radius * std::sin(angle), middle[1] - drop * dy, middle[2] - drop * dz};
}

// Oostenveld and Praamstra 2001, with Fpz, T7, Oz and T8 on the equator.
std::map<std::string, Position, std::less<>> build_positions() {
  struct Row {
    std::string inner;
    std::string outer;
  };
  const std::vector<Row> rows = {{"AF", "AF"}, {"F", "F"}, {"FC", "FT"}, {"C", "T"},
                                 {"CP", "TP"}, {"P", "P"}, {"PO", "PO"}};
  std::map<std::string, Position, std::less<>> positions = {
      {"FPZ", on_sphere(90, 0)}, {"OZ", on_sphere(90, 180)}, {"IZ", on_sphere(112.5, 180)}};
  const auto add_pair = [&](const std::string& row, int right_number, Position right) {
    positions[row + std::to_string(right_number)] = right;
    positions[row + std::to_string(right_number - 1)] = {-right[0], right[1], right[2]};
  };
  add_pair("FP", 2, on_sphere(90, 18));
  add_pair("O", 2, on_sphere(90, 162));
  double step = 0;
  for (const Row& row : rows) {
    const double azimuth = 36 + 18 * step;
    const Position middle = on_sphere(67.5 - 22.5 * step++, 0);
    const Position end = on_sphere(90, azimuth);
    positions[row.inner + "Z"] = middle;
    for (int i = 1; i <= 3; ++i) add_pair(row.inner, 2 * i, along_row(middle, end, i / 4.0));
    add_pair(row.outer, 8, end);
    add_pair(row.outer, 10, on_sphere(112.5, azimuth));
  }
  return positions;
}

}  // namespace

std::optional<Position> electrode_position(std::string_view electrode) {
  static const auto positions = build_positions();
  const auto found = positions.find(electrode);
  return found == positions.end() ? std::nullopt : std::optional(found->second);
}

}  // namespace prodrome
