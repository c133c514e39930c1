#pragma once

#include <array>
#include <optional>
#include <string_view>

namespace prodrome {

/// On the unit sphere: x to the right, y to the nose, z to the vertex.
using Position = std::array<double, 3>;

/// Where the 10-10 system puts an electrode, named in canonical spelling, on an ideal head.
std::optional<Position> electrode_position(std::string_view electrode);

}  // namespace prodrome
