#include <fmt/core.h>

#include <algorithm>

#include "manual/manual.hpp"

namespace prodrome {
namespace {

std::string cell(const std::string& text) {
  std::string escaped;
  for (const char c : text) escaped += c == '|' ? std::string("\\|") : std::string(1, c);
  return escaped;
}

std::string table(const std::vector<Parameter>& parameters) {
  std::string text = "| argument | meaning |\n|---|---|\n";
  for (const Parameter& parameter : parameters)
    text += fmt::format("| `{}` | {} |\n", cell(parameter.spelling()), cell(parameter.help));
  return text;
}

}  // namespace

std::string markdown_page(const Manual& manual) {
  const auto is_common = [&](const Parameter& parameter) {
    return std::ranges::all_of(manual, [&](const CommandHelp& command) {
      return std::ranges::count(command.parameters, parameter) > 0;
    });
  };
  std::string page =
      "# Commands\n\nEvery command and its arguments. The build writes this page from the programs "
      "themselves.\n\n| command | does |\n|---|---|\n";
  for (const CommandHelp& command : manual)
    page += fmt::format("| [`{0}`](#{0}) | {1} |\n", command.name, cell(command.summary));
  std::vector<Parameter> common = manual.front().parameters;
  std::erase_if(common, [&](const Parameter& parameter) { return !is_common(parameter); });
  page += fmt::format("\nThe exit status is {}\n\nEach command takes:\n\n{}", kExitStatuses,
                      table(common));
  for (const CommandHelp& command : manual) {
    std::vector<Parameter> own = command.parameters;
    std::erase_if(own, is_common);
    page +=
        fmt::format("\n## {0}\n\n{1}.\n\n`prodrome {0} {2}`\n\n{3}\n```sh\n{4}\n```\n",
                    command.name, command.summary, command.synopsis(), table(own), command.example);
  }
  return page;
}

}  // namespace prodrome
