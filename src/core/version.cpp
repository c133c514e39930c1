#include "prodrome/core/version.hpp"

#include <fmt/core.h>
#include <hwy/targets.h>

#include "prodrome/core/error.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {
namespace {

std::string_view choose_instruction_set() {
  static constexpr std::int64_t kPortable = HWY_SCALAR | HWY_EMU128;
  const std::int64_t usable = hwy::SupportedTargets() & HWY_TARGETS;
  const std::int64_t best = usable & -usable;  // Highway gives better targets lower bits
  // Asking for the supported targets resets Highway's choice to all that the processor has.
  hwy::GetChosenTarget().Update(usable);
  return (best & kPortable) != 0 ? "portable" : hwy::TargetName(best);
}

/// Kept, because choosing lifts a limit for a moment, in which another thread could run a kernel
/// that is wider than its buffers.
std::string_view& chosen_instruction_set() {
  static std::string_view name = choose_instruction_set();
  return name;
}

}  // namespace

std::string_view tool_version() { return PRODROME_VERSION; }

std::string_view instruction_set() { return chosen_instruction_set(); }

void limit_instruction_set(std::string_view name) {
  const std::string wanted = to_lower(name);
  if (wanted != "avx3" && wanted != "avx2" && wanted != "portable") {
    throw UsageError(fmt::format("unknown instruction set {}", quote(name)),
                     "Use AVX3 (which is AVX-512), AVX2 or portable.");
  }
  const std::int64_t best = wanted == "avx3" ? HWY_AVX3 : wanted == "avx2" ? HWY_AVX2 : HWY_EMU128;
  hwy::DisableTargets(best - 1);
  chosen_instruction_set() = choose_instruction_set();
}

}  // namespace prodrome
