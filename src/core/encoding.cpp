#include "prodrome/core/encoding.hpp"

#include <unicode/ucnv.h>
#include <unicode/ucnv_cb.h>
#include <unicode/ucsdet.h>
#include <unicode/unistr.h>

#include <algorithm>
#include <array>

#include "prodrome/core/error.hpp"
#include "prodrome/core/files.hpp"

namespace prodrome {
namespace {

using namespace std::string_view_literals;

/// ICU calls this for each byte that is no character of the text's encoding.
void read_as_windows_1252(const void* /*context*/, UConverterToUnicodeArgs* arguments,
                          const char* bytes, std::int32_t count, UConverterCallbackReason reason,
                          UErrorCode* status) {
  if (reason > UCNV_IRREGULAR) return;
  *status = U_ZERO_ERROR;
  const icu::UnicodeString text(bytes, count, "windows-1252");
  ucnv_cbToUWriteUChars(arguments, text.getBuffer(), text.length(), 0, status);
}

std::string convert(std::string_view bytes, const char* encoding) {
  UErrorCode status = U_ZERO_ERROR;
  const icu::LocalUConverterPointer from(ucnv_open(encoding, &status));
  const icu::LocalUConverterPointer to(ucnv_open("UTF-8", &status));
  ucnv_setToUCallBack(from.getAlias(), read_as_windows_1252, nullptr, nullptr, nullptr, &status);
  // ICU counts in 32 bits, and a table can be larger, so it gets a piece at a time.
  constexpr std::size_t kPiece = std::size_t{1} << 16U;
  std::string text;
  text.reserve(bytes.size());
  std::string piece(3 * std::min(bytes.size(), kPiece) + 16, '\0');
  std::array<UChar, 1024> pivot{};
  UChar* pivot_start = pivot.data();
  UChar* pivot_end = pivot.data();
  for (std::size_t at = 0; at < bytes.size(); at += kPiece) {
    const std::string_view part = bytes.substr(at, kPiece);
    const char* source = part.data();
    char* target = piece.data();
    ucnv_convertEx(to.getAlias(), from.getAlias(), &target, piece.data() + piece.size(), &source,
                   part.data() + part.size(), pivot.data(), &pivot_start, &pivot_end,
                   pivot.data() + pivot.size(), 0, at + kPiece >= bytes.size() ? 1 : 0, &status);
    text.append(piece.data(), target);
  }
  if (U_FAILURE(status) != 0) throw Error("its text cannot be read", "Save it as UTF-8.");
  return text;
}

}  // namespace

std::string to_utf8(std::string_view bytes) { return convert(bytes, "UTF-8"); }

std::string decode_text(std::string_view bytes) {
  // ICU is certain of UTF-16 and UTF-32 from their first characters. Its guesses among the other
  // encodings need prose, which a table is not.
  const std::string_view start = bytes.substr(0, 30);
  UErrorCode status = U_ZERO_ERROR;
  const icu::LocalUCharsetDetectorPointer detector(ucsdet_open(&status));
  ucsdet_setText(detector.getAlias(), start.data(), static_cast<int>(start.size()), &status);
  const UCharsetMatch* match = ucsdet_detect(detector.getAlias(), &status);
  const bool is_certain = match != nullptr && ucsdet_getConfidence(match, &status) == 100;
  std::string text = convert(bytes, is_certain ? ucsdet_getName(match, &status) : "UTF-8");

  constexpr std::string_view kMark = "\xEF\xBB\xBF";
  while (text.starts_with(kMark)) text.erase(0, kMark.size());
  // DOS ends a file with Ctrl-Z, and some tools pad it with NULs.
  text.erase(text.find_last_not_of("\x1A\0"sv) + 1);
  if (text.find('\0') != std::string::npos) {
    throw Error("it is not a text file", "Export it as text, such as CSV from a spreadsheet.");
  }
  if (text.find('\r') == std::string::npos) return text;

  std::size_t kept = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '\r' && text[i + 1] == '\n') continue;
    text[kept++] = text[i] == '\r' ? '\n' : text[i];
  }
  text.resize(kept);
  return text;
}

std::string read_text_file(const std::filesystem::path& path) {
  return at_place(path.string(), [&] { return decode_text(read_file(path)); });
}

}  // namespace prodrome
