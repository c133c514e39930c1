#pragma once

// Sorting every lane at once. There must be room for the next power of two of samples.

#include <cstddef>
#include <span>

namespace prodrome::dsp {

void sort_lanes(float* lanes, std::size_t samples);

/// Writes the samples that would have these `ranks` once sorted. `work` may be `lanes`.
void select_ranks(const float* lanes, std::size_t samples, float* work,
                  std::span<const std::size_t> ranks, float* out);

}  // namespace prodrome::dsp
