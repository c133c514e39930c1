#include "report/text/layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "prodrome/core/text.hpp"

namespace prodrome::terminal {
namespace {

std::size_t width_of(const std::string& text) {
  return std::count_if(text.begin(), text.end(),
                       [](unsigned char c) { return (c & 0xC0U) != 0x80; });
}

}  // namespace

std::string printable(std::string text) {
  std::replace_if(
      text.begin(), text.end(), [](unsigned char c) { return c < 0x20 || c == 0x7f; }, '?');
  return text;
}

std::string wrapped(const std::string& text) {
  constexpr std::size_t kWidth = 80;
  std::string lines;
  std::string line;
  for (const std::string_view word : split(text, ' ')) {
    if (!line.empty() && width_of(line) + 1 + word.size() > kWidth)
      lines += std::exchange(line, {}) + "\n";
    line += (line.empty() ? "" : " ") + printable(std::string(word));
  }
  return lines + line + "\n";
}

std::string aligned(const std::vector<Row>& rows) {
  std::vector<std::size_t> widths;
  for (const Row& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t c = 0; c < row.size(); ++c) widths[c] = std::max(widths[c], width_of(row[c]));
  }
  std::string text;
  for (const Row& row : rows) {
    for (std::size_t c = 0; c < row.size(); ++c) {
      const std::string padding(widths[c] - width_of(row[c]), ' ');
      text += c == 0 ? printable(row[c]) + padding : "  " + padding + printable(row[c]);
    }
    text.erase(text.find_last_not_of(' ') + 1) += '\n';
  }
  return text;
}

std::string section(const std::string& title, const std::vector<std::string>& lines) {
  std::string text = lines.empty() ? "" : "\n" + title + "\n";
  for (const std::string& line : lines) text += "  " + printable(line) + "\n";
  return text;
}

std::string brief(const Json& value) {
  constexpr std::size_t kLongest = 200;
  const std::string text = value.is_string() ? value.as<std::string>() : value.dump();
  if (text.size() <= kLongest || value.is_string()) return printable(text);
  return value.is_array() ? fmt::format("{} items (see --json)", value.items().size())
                          : "see --json";
}

std::vector<std::string> reasons(const std::vector<Exclusion>& exclusions,
                                 const std::string& prefix) {
  std::vector<std::string> lines;
  lines.reserve(exclusions.size());
  for (const Exclusion& item : exclusions) lines.push_back(prefix + item.name + ": " + item.reason);
  return lines;
}

std::string synthetic_banner(const Caveats& caveats) {
  return caveats.synthetic
             ? "The data is synthetic: these figures say nothing about real seizures.\n\n"
             : "";
}

std::string caveats_text(const Caveats& caveats) {
  return section("Not evaluated:", reasons(caveats.not_evaluated)) +
         section("Failed:", reasons(caveats.failed)) + section("Notes:", caveats.notes);
}

}  // namespace prodrome::terminal
