#pragma once

// Only command.cpp includes this, as CLI11 is slow to compile.
#include <CLI/CLI.hpp>

#include "prodrome/core/json.hpp"

namespace prodrome {

/// Adds a hidden --help-json, which ends the parse with the command's arguments as JSON on stdout.
/// The man pages, the completion and docs/commands.md are made from that.
inline void add_json_help(CLI::App& app) {
  const auto describe = [&app] {
    const Json options = Json::array_of(app.get_options(), [](const CLI::Option* option) {
      return Json::object({{"name", option->get_name()},
                           {"value", option->get_expected_min() > 0 ? option->get_type_name() : ""},
                           {"required", option->get_required()},
                           {"several", option->get_expected_max() > 1},
                           {"help", option->get_description()}});
    });
    const Json all = Json::object({{"footer", app.get_footer()}, {"options", options}});
    throw CLI::CallForVersion(all.dump(), 0);
  };
  // At once, since later versions of CLI11 would first miss the required arguments.
  app.add_flag_callback("--help-json", describe)->trigger_on_parse()->group("");
}

}  // namespace prodrome
