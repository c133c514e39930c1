// An EDF export of a signal that looks ahead says so in its header, or reading it as a new dataset
// would wash the flag out.
#pragma once

#include <string_view>

#include "prodrome/dataset/subject.hpp"

namespace prodrome {

/// It follows the name of the equipment.
inline constexpr std::string_view kLooksAheadMark = "-looks-ahead";

/// Whether the recording has that mark.
bool was_exported_looking_ahead(const Recording& recording);

}  // namespace prodrome
