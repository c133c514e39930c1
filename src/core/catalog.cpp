#include "prodrome/core/catalog.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "prodrome/core/text.hpp"

namespace prodrome::detail {

std::size_t find_type(const Json& spec, const std::string& fallback,
                      const std::vector<std::string>& types) {
  const std::string type = as_usage_error([&] {
    if (spec.is_string()) return spec.as<std::string>();
    if (spec.is_object() && spec.find("type") == nullptr) return fallback;
    return spec.get<std::string>("type");
  });
  const auto found = std::find(types.begin(), types.end(), type);
  if (found != types.end()) return found - types.begin();
  throw UsageError(
      type.empty() ? R"(the key "type" is missing)" : fmt::format("unknown type {}", quote(type)),
      suggest(type, types));
}

Json configure(Component& component, const std::string& type, const Json& spec) {
  Options options;
  std::string name = type;
  options.add("type", name, "");
  component.declare(options);
  options.read(spec.is_string() ? Json::object() : spec);
  return options.write();
}

}  // namespace prodrome::detail
