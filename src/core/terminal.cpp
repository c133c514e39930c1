#include "prodrome/core/terminal.hpp"

#include <sys/ioctl.h>
#include <unicode/uchar.h>
#include <unicode/unistr.h>
#include <unistd.h>

#include <algorithm>
#include <utility>

#include "prodrome/core/encoding.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {
namespace {

std::optional<std::size_t> chosen_width;

/// Under the second of two columns, as in a list of options, or else two further in than the line.
std::size_t hanging_indent(std::string_view line, std::size_t width) {
  const std::size_t indent = line.find_first_not_of(' ');
  const std::size_t gap = line.find("  ", indent);
  const std::size_t second = line.find_first_not_of(' ', gap);
  return second < width / 2 ? second : std::min(indent + 2, width / 2);
}

std::string fit_line(std::string_view line, std::size_t width) {
  if (columns_of(line) <= width || trim(line).empty()) return std::string(line);
  const std::size_t indent = hanging_indent(line, width);
  // A command that is copied must still be one.
  const std::string end = trim(line).starts_with("prodrome ") ? " \\\n" : "\n";
  std::string lines;
  std::string last;
  for (const std::string_view word : split(line, ' ')) {
    if (!trim(last).empty() && columns_of(last) + columns_of(word) + end.size() - 1 > width) {
      lines += last.substr(0, last.find_last_not_of(' ') + 1) + end;
      last.assign(indent, ' ');
    }
    last.append(word).append(" ");
  }
  last.pop_back();
  return lines + last;
}

bool steers_terminal(UChar32 c) {
  return (U_GET_GC_MASK(c) & (U_GC_CC_MASK | U_GC_ZL_MASK | U_GC_ZP_MASK)) != 0 ||
         u_hasBinaryProperty(c, UCHAR_BIDI_CONTROL) != 0;
}

}  // namespace

std::string printable(std::string_view text) {
  if (std::ranges::all_of(text, [](char c) { return c >= ' ' && c <= '~'; }))
    return std::string(text);
  icu::UnicodeString wide = icu::UnicodeString::fromUTF8(to_utf8(text));
  // Each such character is a single unit of UTF-16.
  for (std::int32_t i = 0; i < wide.length(); ++i) {
    if (steers_terminal(wide.charAt(i))) wide.setCharAt(i, u'?');
  }
  std::string shown;
  wide.toUTF8String(shown);
  return shown;
}

std::string printable_lines(std::string_view text) {
  std::string shown;
  for (std::size_t end = 0; (end = text.find_first_of("\n\t")) != std::string_view::npos;) {
    const bool is_cr_lf = text.substr(0, end + 1).ends_with("\r\n");
    shown += printable(text.substr(0, is_cr_lf ? end - 1 : end)) + text[end];
    text.remove_prefix(end + 1);
  }
  return shown + printable(text);
}

std::optional<std::size_t> terminal_width(int descriptor) {
  if (isatty(descriptor) == 0) return std::nullopt;
  winsize size{};
  const bool is_known = ioctl(descriptor, TIOCGWINSZ, &size) == 0 && size.ws_col > 0;
  return is_known ? std::max<std::size_t>(size.ws_col, 40) : 80;
}

std::optional<std::size_t> layout_width() { return chosen_width; }
void set_layout_width(std::optional<std::size_t> width) { chosen_width = width; }

std::size_t columns_of(std::string_view text) {
  return std::ranges::count_if(text, [](unsigned char c) { return (c & 0xC0U) != 0x80; });
}

std::vector<std::string> wrap_words(std::string_view text,
                                    const std::function<bool(const std::string&)>& fits) {
  std::vector<std::string> lines(1);
  for (const std::string_view word : split(text, ' ')) {
    std::string longer = lines.back() + (lines.back().empty() ? "" : " ") + std::string(word);
    if (lines.back().empty() || fits(longer)) {
      lines.back() = std::move(longer);
    } else {
      lines.emplace_back(word);
    }
  }
  return lines;
}

std::string wrapped_to(std::string_view text, std::size_t width, std::size_t indent) {
  const auto fits = [&](const std::string& line) { return indent + columns_of(line) <= width; };
  std::string lines;
  for (const std::string& line : wrap_words(text, fits))
    lines.append(indent, ' ').append(line).append("\n");
  return lines;
}

std::string fit_lines(std::string_view text, std::size_t width) {
  std::vector<std::string> lines;
  for (const std::string_view line : split(text, '\n')) lines.push_back(fit_line(line, width));
  return join(lines, "\n");
}

}  // namespace prodrome
