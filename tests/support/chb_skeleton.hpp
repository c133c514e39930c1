#pragma once

#include <filesystem>

namespace prodrome::test {

/// Builds CHB-MIT from the shared data in `root`: its real annotations, and sparse EDF files of the
/// real sizes, start times and labels. `bids` gets the same files under the real BIDS sidecars.
void make_chb_skeleton(const std::filesystem::path& root, const std::filesystem::path& bids = {});

}  // namespace prodrome::test
