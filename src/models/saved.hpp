#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "prodrome/core/json.hpp"

// A saved model comes from a file, so nothing in it is trusted until it has been checked.

namespace prodrome::models {

/// Throws the Error of a damaged model, with `cause`, unless `sound`.
void require_sound(bool sound, std::string_view cause);

/// The finite number under `key`.
float load_float(const Json& saved, std::string_view key);
/// The finite numbers under `key`, of which there must be `count` if that is given.
std::vector<float> load_floats(const Json& saved, std::string_view key,
                               std::optional<std::size_t> count = {});
/// The position under `key`, which must be below `limit`.
std::size_t load_index(const Json& saved, std::string_view key, std::size_t limit);

}  // namespace prodrome::models
