// Colours that stay apart under the common kinds of colour blindness. Shapes repeat what they say.
#pragma once

#include <string>
#include <string_view>

#include "report/drawing/svg.hpp"

namespace prodrome {

// Okabe and Ito's.
inline constexpr std::string_view kBlue = "#0072b2";
inline constexpr std::string_view kSkyBlue = "#56b4e9";
inline constexpr std::string_view kGreen = "#009e73";
inline constexpr std::string_view kOrange = "#e69f00";
inline constexpr std::string_view kVermilion = "#d55e00";
inline constexpr std::string_view kPurple = "#cc79a7";

inline constexpr std::string_view kInk = "#222222";
inline constexpr std::string_view kGrey = "#6b6b6b";
inline constexpr std::string_view kLightGrey = "#c4c4c4";

struct SeriesStyle {
  std::string_view colour;
  Shape shape;
};

/// The look of the run at this position. The first thirty differ.
SeriesStyle series_style(std::size_t index);

/// From pale yellow at 0 to dark blue at 1, ever darker, so that it also reads in grey.
std::string sequential_colour(double share);

}  // namespace prodrome
