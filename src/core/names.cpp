#include "prodrome/core/names.hpp"

#include <unicode/bytestream.h>
#include <unicode/normalizer2.h>

#include <algorithm>

#include "prodrome/core/encoding.hpp"
#include "prodrome/core/text.hpp"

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
  if (std::ranges::all_of(name, [](unsigned char c) { return c < 0x80; })) return to_lower(name);
  std::string folded;
  icu::StringByteSink<std::string> sink(&folded);
  UErrorCode status = U_ZERO_ERROR;
  icu::Normalizer2::getNFKCCasefoldInstance(status)->normalizeUTF8(0, to_utf8(name), sink, nullptr,
                                                                   status);
  return folded;
}

std::string settled_name(std::string_view written) { return std::string(trim(to_utf8(written))); }

bool look_alike(std::string_view a, std::string_view b) { return skeleton(a) == skeleton(b); }

}  // namespace prodrome
