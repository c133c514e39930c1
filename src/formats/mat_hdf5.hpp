// matio 1.5.23 cannot read version 7.3 files from Python's hdf5storage: it cuts the last
// letter off their class names, which are padded strings and not terminated ones as MATLAB's are.
#pragma once

#include <filesystem>

namespace prodrome {

/// Stops HDF5 from printing its errors, on this thread.
void silence_hdf5();

/// Rewrites each class name in the file with room for a terminator. False if that fails.
bool widen_class_names(const std::filesystem::path& path);

}  // namespace prodrome
