// A comparison as text for a terminal, and as JUnit XML for a CI server.

#include <fmt/core.h>

#include <algorithm>

#include "prodrome/core/text.hpp"
#include "prodrome/report/differences.hpp"
#include "report/markup.hpp"

namespace prodrome {
namespace {

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

/// Text from a user's file must not steer the terminal.
std::string line(std::string text) {
  std::ranges::replace_if(
      text, [](unsigned char c) { return c < 0x20 || c == 0x7f; }, '?');
  return text + '\n';
}

std::string block(const std::string& title, const std::vector<std::string>& lines) {
  constexpr std::size_t kMostLines = 20;
  if (lines.empty()) return "";
  std::string text = line(title);
  for (std::size_t i = 0; i < std::min(lines.size(), kMostLines); ++i)
    text += line("  " + lines[i]);
  if (lines.size() > kMostLines) text += fmt::format("  and {} more\n", lines.size() - kMostLines);
  return text + '\n';
}

}  // namespace

std::string comparison_text(const Comparison& comparison) {
  std::string text;
  std::size_t values = 0;
  for (const ComparedPart& part : comparison.parts) {
    text += block(part.name, part.differences);
    values += part.values;
  }
  const std::size_t differences = comparison.differences();
  return text + block("Not counted as differences:", comparison.context) +
         fmt::format("{}; {} compared.\n",
                     differences == 0 ? "No difference" : counted(differences, "difference"),
                     counted(values, "value"));
}

std::string comparison_junit(const Comparison& comparison, const std::string& suite) {
  const std::string name = escape_markup(suite);
  std::string cases;
  std::size_t failures = 0;
  for (const ComparedPart& part : comparison.parts) {
    cases +=
        fmt::format(R"(    <testcase classname="{}" name="{}")", name, escape_markup(part.name));
    if (part.differences.empty()) {
      cases += "/>\n";
      continue;
    }
    ++failures;
    cases += fmt::format(">\n      <failure message=\"{}\">{}</failure>\n    </testcase>\n",
                         counted(part.differences.size(), "difference"),
                         escape_markup(join(part.differences, "\n")));
  }
  return fmt::format(R"(<?xml version="1.0" encoding="UTF-8"?>
<testsuites>
  <testsuite name="{}" tests="{}" failures="{}" errors="0">
{}    <system-out>{}</system-out>
  </testsuite>
</testsuites>
)",
                     name, comparison.parts.size(), failures, cases,
                     escape_markup(join(comparison.context, "\n")));
}

}  // namespace prodrome
