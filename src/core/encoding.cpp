#include "prodrome/core/encoding.hpp"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <optional>

#include "prodrome/core/error.hpp"
#include "prodrome/core/files.hpp"

namespace prodrome {
namespace {

using namespace std::string_view_literals;

/// The bytes in another encoding, or nothing if they are not valid in `from`.
std::optional<std::string> convert(std::string_view bytes, const char* from, const char* to) {
  iconv_t converter = iconv_open(to, from);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    throw Error(fmt::format("this system cannot convert {} text", from), "Save it as UTF-8.");
  }
  std::string result(3 * bytes.size(), '\0');
  char* input = const_cast<char*>(bytes.data());  // iconv's signature lacks the const
  char* output = result.data();
  std::size_t input_left = bytes.size();
  std::size_t output_left = result.size();
  const std::size_t status = iconv(converter, &input, &input_left, &output, &output_left);
  iconv_close(converter);
  if (status == static_cast<std::size_t>(-1)) return std::nullopt;
  result.resize(result.size() - output_left);
  return result;
}

/// The name of the wide encoding that `bytes` are in, or nullptr.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  if (bytes.size() < 2 || (bytes[0] == '\0') == (bytes[1] == '\0')) return nullptr;
  return bytes[0] == '\0' ? "UTF-16BE" : "UTF-16LE";
}

}  // namespace

std::string to_utf8(std::string_view bytes) {
  const bool ascii =
      std::all_of(bytes.begin(), bytes.end(), [](unsigned char c) { return c < 0x80; });
  if (ascii || convert(bytes, "UTF-8", "UTF-16LE")) return std::string(bytes);
  // Five bytes mean nothing in Windows-1252. Latin-1 has a character for every byte.
  if (auto text = convert(bytes, "WINDOWS-1252", "UTF-8")) return std::move(*text);
  return convert(bytes, "ISO-8859-1", "UTF-8").value();
}

std::string decode_text(std::string_view bytes) {
  constexpr std::string_view kMark = "\xEF\xBB\xBF";
  std::string text;
  if (const char* encoding = wide_encoding(bytes)) {
    auto converted = convert(bytes, encoding, "UTF-8");
    if (!converted) {
      throw Error(fmt::format("it starts like {} text but is not", encoding),
                  "Save it again as UTF-8 text.");
    }
    text = std::move(*converted);
  } else {
    text = to_utf8(bytes.starts_with(kMark) ? bytes.substr(kMark.size()) : bytes);
  }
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
