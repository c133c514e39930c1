#pragma once

#include <span>

#include "simd/lanes.hpp"

namespace prodrome::dsp {

/// In each lane, the least-squares slope of log y against x, over the points whose y is above zero.
/// It is `otherwise` where fewer than two are.
Lanes log_slope(std::span<const double> x, std::span<const Lanes> y, double otherwise);

}  // namespace prodrome::dsp
