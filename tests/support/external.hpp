#pragma once

#include <filesystem>
#include <string>

#include "prodrome/core/json.hpp"

namespace prodrome::test {

/// The `model` section for programs/external_model.cpp, with these options.
inline Json external_model(const std::string& options = "{}") {
  const auto folder = std::filesystem::read_symlink("/proc/self/exe").parent_path();
  return Json::object({{"type", "external"},
                       {"command", Json::Array(1, (folder / "external_model").string())},
                       {"options", Json::parse(options)}});
}

/// A model of the catalog, with its defaults as far as it has them.
inline Json default_model(const std::string& type) {
  return type == "external" ? external_model() : Json(type);
}

}  // namespace prodrome::test
