// The units of voltage that headers give.

#include <unicode/normalizer2.h>
#include <unicode/unistr.h>

#include <algorithm>
#include <array>
#include <map>

#include "prodrome/core/encoding.hpp"
#include "prodrome/formats/edf.hpp"

namespace prodrome {
namespace {

/// EDF asks for ASCII, but recorders write the micro sign in their country's code page.
constexpr std::array kCodePages = {"UTF-8",        "Shift_JIS", "GBK",          "Big5",   "EUC-KR",
                                   "windows-1253", "ibm-437",   "windows-1251", "ibm-866"};

std::optional<double> microvolts_as_spelled(const icu::UnicodeString& unit) {
  // A question mark or U+FFFD stands for a lost character, and micro is the only prefix outside
  // ASCII. The Cyrillic prefixes are those of Russian.
  static const std::map<std::string, double, std::less<>> kPrefixes = {
      {"", 1e6}, {"m", 1e3},          {"milli", 1e3}, {"\u043C", 1e3}, {"u", 1},      {"mc", 1},
      {"mk", 1}, {"mu", 1},           {"\u03BC", 1},  {"micro", 1},    {"mikro", 1},  {"?", 1},
      {"??", 1}, {"\u043C\u043A", 1}, {"\uFFFD", 1},  {"n", 1e-3},     {"nano", 1e-3}};
  // This folds letter case, the micro sign, full-width letters and the one-character units of CJK.
  UErrorCode status = U_ZERO_ERROR;
  const icu::Normalizer2* folder = icu::Normalizer2::getNFKCCasefoldInstance(status);
  if (U_FAILURE(status) != 0) return std::nullopt;
  std::string name;
  folder->normalize(unit, status).toUTF8String(name);
  std::erase_if(name,
                [](char c) { return std::string_view(" \t.-_[]()").find(c) != std::string::npos; });
  // The field has eight bytes, so "microvolts" is cut short.
  for (const std::string_view volt : {"v", "vo", "vol", "volt", "volts", "\u0432"}) {
    if (!name.ends_with(volt)) continue;
    const auto prefix = kPrefixes.find(name.substr(0, name.size() - volt.size()));
    if (prefix != kPrefixes.end()) return prefix->second;
  }
  return std::nullopt;
}

}  // namespace

std::optional<double> microvolts_per(std::string_view unit) {
  const icu::UnicodeString text = icu::UnicodeString::fromUTF8(to_utf8(unit));
  if (const auto size = microvolts_as_spelled(text)) return size;
  // What was not UTF-8 has been read as Windows-1252, which gives the header's bytes back.
  std::array<char, 16> bytes{};
  const int count = text.extract(0, text.length(), bytes.data(), bytes.size(), "windows-1252");
  if (count > std::ssize(bytes) ||
      std::ranges::all_of(bytes, [](unsigned char c) { return c < 0x80; }))
    return std::nullopt;
  for (const char* code_page : kCodePages) {
    const icu::UnicodeString decoded(bytes.data(), count, code_page);
    // A character that this code page lacks only shows that it is the wrong one.
    if (decoded.indexOf(u'\uFFFD') >= 0) continue;
    if (const auto size = microvolts_as_spelled(decoded)) return size;
  }
  return std::nullopt;
}

}  // namespace prodrome
