// The pieces into which another tool may have cut a subject's windows, to treat each by itself.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "prodrome/dataset/subject.hpp"

namespace prodrome::imported {

struct Partition {
  /// Such as "in each hour".
  std::string where;
  /// For each piece, the position after its last window.
  std::vector<std::size_t> ends;
};

/// Recordings, groups, unbroken stretches, hours, days and the whole. No two are the same, and the
/// finest comes first. `windows` are in the order of their ends.
std::vector<Partition> partitions_of(const Subject& subject, std::span<const Interval> windows);

}  // namespace prodrome::imported
