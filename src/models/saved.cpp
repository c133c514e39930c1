#include "models/saved.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace prodrome::models {

void require_sound(bool sound, std::string_view cause) {
  if (sound) return;
  throw Error(fmt::format("the model is damaged: {}", cause), "Copy it again, or train it again.");
}

float load_float(const Json& saved, std::string_view key) {
  const auto value = saved.get<float>(key);
  require_sound(std::isfinite(value), fmt::format("\"{}\" is not finite", key));
  return value;
}

std::vector<float> load_floats(const Json& saved, std::string_view key,
                               std::optional<std::size_t> count) {
  std::vector<float> values = saved.get_vector<float>(key);
  const std::size_t expected = count.value_or(values.size());
  require_sound(values.size() == expected,
                fmt::format("\"{}\" has {} values instead of {}", key, values.size(), expected));
  require_sound(std::all_of(values.begin(), values.end(), [](float x) { return std::isfinite(x); }),
                fmt::format("\"{}\" has a value that is not finite", key));
  return values;
}

std::size_t load_index(const Json& saved, std::string_view key, std::size_t limit) {
  const auto index = saved.get<std::size_t>(key);
  require_sound(index < limit,
                fmt::format("\"{}\" is {}, but must be below {}", key, index, limit));
  return index;
}

}  // namespace prodrome::models
