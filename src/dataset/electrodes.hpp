#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "prodrome/dataset/subject.hpp"

namespace prodrome {

/// On the unit sphere: x to the right, y to the nose, z to the vertex.
using Position = std::array<double, 3>;

/// Where the 10-10 system puts an electrode, named in canonical spelling, on an ideal head.
std::optional<Position> electrode_position(std::string_view electrode);

/// A channel as the potential of one electrode less that of another. A referential channel's second
/// electrode is a made-up name for its reference.
struct Lead {
  std::size_t channel = 0;
  std::string plus;
  std::string minus;
};

/// The leads of the EEG channels. Of two with one label, only the first counts.
std::vector<Lead> leads_of(const std::vector<Channel>& channels);

}  // namespace prodrome
