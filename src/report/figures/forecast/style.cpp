#include "report/figures/forecast/style.hpp"

#include <array>

namespace prodrome {

std::string_view level_colour(RiskLevel level) {
  static constexpr std::array<std::string_view, 4> kColours = {kLightGrey, "#bfe0f5", "#f2b84b",
                                                               "#b23a00"};
  return kColours.at(static_cast<std::size_t>(level));
}

std::vector<LegendEntry> level_legend() {
  return {{"Low risk", level_colour(RiskLevel::low)},
          {"Medium risk", level_colour(RiskLevel::medium)},
          {"High risk", level_colour(RiskLevel::high)}};
}

Axis probability_axis(double mean, double highest, std::string title, double parts) {
  constexpr double kSmall = 0.1;
  return mean < kSmall ? root_axis(100 * highest, std::move(title), parts)
                       : axis_around(0, 100 * highest, std::move(title), parts);
}

}  // namespace prodrome
