#include "prodrome/core/names.hpp"

#include <utf8proc.h>

#include <cstdlib>
#include <memory>

#include "prodrome/core/encoding.hpp"

namespace prodrome {
namespace {

std::string skeleton(std::string_view name) {
  std::string kept;
  bool in_number = false;
  for (const char c : fold_name(name)) {
    const bool is_digit = c >= '0' && c <= '9';
    if (c == '0' && !in_number) continue;
    in_number = is_digit;
    if (is_digit || (c >= 'a' && c <= 'z') || static_cast<unsigned char>(c) >= 0x80) kept += c;
  }
  return kept;
}

}  // namespace

std::string fold_name(std::string_view name) {
  const std::string text = to_utf8(name);
  const std::unique_ptr<utf8proc_uint8_t, decltype(&std::free)> folded(
      utf8proc_NFKC_Casefold(reinterpret_cast<const utf8proc_uint8_t*>(text.c_str())), std::free);
  return folded ? reinterpret_cast<const char*>(folded.get()) : text;
}

bool look_alike(std::string_view a, std::string_view b) { return skeleton(a) == skeleton(b); }

}  // namespace prodrome
