#pragma once

#include "prodrome/dataset/subject.hpp"

namespace prodrome {

/// Warns of each channel that is used or left out on doubtful grounds, and then throws if one
/// recording is on another scale than the others. It is for a subject whose sidecars have been read
/// and whose excluded recordings are gone.
void check_channels(Subject& subject);

}  // namespace prodrome
