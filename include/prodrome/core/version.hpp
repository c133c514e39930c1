#pragma once

#include <string_view>

namespace prodrome {

std::string_view tool_version();

/// The instruction set that the kernels use on this machine, such as "AVX2". Results repeat to the
/// byte on one instruction set.
std::string_view instruction_set();

/// Keeps the kernels to `name` ("AVX3", "AVX2" or "portable") or below, so that a mixed cluster
/// gives the same bytes everywhere. Call it before any work starts.
void limit_instruction_set(std::string_view name);

}  // namespace prodrome
