// Reading back what a figure has drawn.
#pragma once

#include <sstream>
#include <string>
#include <vector>

#include "report/drawing/svg.hpp"

namespace prodrome::test {

/// The elements named `tag` whose text holds `style`.
inline std::vector<std::string> elements_in(const std::string& svg, const std::string& tag,
                                            const std::string& style) {
  std::vector<std::string> found;
  for (auto at = svg.find("<" + tag); at != std::string::npos; at = svg.find("<" + tag, at + 1)) {
    std::string element = svg.substr(at, svg.find('>', at) - at);
    if (element.find(style) != std::string::npos) found.push_back(std::move(element));
  }
  return found;
}

inline double attribute_of(const std::string& element, const std::string& name) {
  return std::stod(element.substr(element.find(" " + name + "=\"") + name.size() + 3));
}

/// The points of the first line whose element holds `style`.
inline std::vector<Point> line_in(const std::string& svg, const std::string& style) {
  const std::string element = elements_in(svg, "polyline", style).at(0);
  std::istringstream points(element.substr(element.find('"') + 1));
  std::vector<Point> found;
  char comma = 0;
  for (Point point; points >> point.x >> comma >> point.y;) found.push_back(point);
  return found;
}

}  // namespace prodrome::test
