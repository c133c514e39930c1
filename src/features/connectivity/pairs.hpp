#pragma once

#include "features/shared/channel_buffers.hpp"
#include "features/windows.hpp"

namespace prodrome::dsp {

/// The position of the pair of channels a < b among all pairs.
inline std::size_t pair_index(std::size_t a, std::size_t b, std::size_t channels) {
  return a * (2 * channels - a - 1) / 2 + b - a - 1;
}

/// Columns that repeat values which some shared work holds.
std::unique_ptr<Columns> pair_columns(const Windows& windows, const std::string& label,
                                      const std::vector<Lanes>& values);

}  // namespace prodrome::dsp
