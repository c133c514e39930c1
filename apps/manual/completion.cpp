#include <fmt/core.h>

#include "manual/manual.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/pipeline/config.hpp"
#include "prodrome/pipeline/reference.hpp"

namespace prodrome {
namespace {

constexpr const char* kScript = R"script(# shellcheck shell=bash
# Completion of prodrome's commands, options, presets and topics. Anything else completes as a file.
_prodrome() {{
  local word=${{COMP_WORDS[COMP_CWORD]}} before=${{COMP_WORDS[COMP_CWORD - 1]}} words=''
  local options='' arguments='' presets='{presets}'
  if ((COMP_CWORD == 1)) || [[ ${{COMP_WORDS[1]}} == help ]]; then
    words='{commands} --help --version'
  else
    case ${{COMP_WORDS[1]}} in
{cases}    esac
    case "${{COMP_WORDS[1]}} $before" in
{values}      *=) ;;
      *) if [[ $word == -* ]]; then words=$options; else words=$arguments; fi ;;
    esac
  fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
  # A config may be a file as well as a preset.
  if [[ $words == "$presets" ]]; then
    compopt -o filenames 2>/dev/null
    mapfile -t -O "${{#COMPREPLY[@]}}" COMPREPLY < <(compgen -f -- "$word")
  fi
}}
complete -o default -F _prodrome prodrome
)script";

}  // namespace

std::string bash_completion(const Manual& manual) {
  std::vector<std::string> names;
  std::string cases;
  std::string values;
  for (const CommandHelp& command : manual) {
    names.push_back(command.name);
    std::vector<std::string> options;
    std::string arguments;
    for (const Parameter& parameter : command.parameters) {
      if (parameter.is_option()) options.push_back(parameter.name);
      if (parameter.name == "CONFIG") arguments = "$presets";
      if (parameter.name == "TOPIC") arguments = join(topics(), " ");
      if (parameter.value.empty()) continue;
      values += fmt::format("      '{} {}') words='{}' ;;\n", command.name, parameter.name,
                            join(parameter.choices, " "));
    }
    cases += fmt::format("      {}) options='{}' arguments=\"{}\" ;;\n", command.name,
                         join(options, " "), arguments);
  }
  std::vector<std::string> preset_names;
  for (const Preset& preset : presets()) preset_names.push_back(preset.name);
  return fmt::format(kScript, fmt::arg("presets", join(preset_names, " ")),
                     fmt::arg("commands", join(names, " ")), fmt::arg("cases", cases),
                     fmt::arg("values", values));
}

}  // namespace prodrome
