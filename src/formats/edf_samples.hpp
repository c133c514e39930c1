#pragma once

#include <cstddef>

namespace prodrome {

/// gain * digital + offset, for the little-endian integers of EDF and of BDF.
void decode_16(const char* bytes, std::size_t count, double gain, double offset, float* samples);
void decode_24(const char* bytes, std::size_t count, double gain, double offset, float* samples);

}  // namespace prodrome
