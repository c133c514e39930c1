#include "signal/names.hpp"

#include <fmt/core.h>

#include "prodrome/core/error.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome::dsp {

void check_plain_name(std::string_view name) {
  constexpr std::string_view kAllowed = "abcdefghijklmnopqrstuvwxyz0123456789_-";
  if (name.empty() || name.size() > 64 ||
      to_lower(name).find_first_not_of(kAllowed) != std::string::npos) {
    throw UsageError(fmt::format("{} cannot be a name", quote(name)),
                     R"(Use up to 64 letters, digits, "_" and "-".)");
  }
}

}  // namespace prodrome::dsp
