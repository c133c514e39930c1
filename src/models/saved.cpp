#include "models/saved.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>

namespace prodrome::models {
namespace {

void check_column(std::string_view key, std::size_t column, std::size_t columns) {
  if (column < columns) return;
  require_sound(false,
                fmt::format("\"{}\" names column {}, but there are only {}", key, column, columns));
}

}  // namespace

void require_sound(bool sound, std::string_view cause) {
  if (sound) return;
  throw Error(fmt::format("the model is damaged: {}", cause), "Copy it again, or train it again.");
}

Json save_floats(std::span<const float> values) {
  return Json::Array(values.begin(), values.end());
}

std::vector<float> load_floats(const Json& saved, std::string_view key, std::size_t count) {
  std::vector<float> values = saved.get_vector<float>(key);
  require_sound(values.size() == count,
                fmt::format("\"{}\" has {} values instead of {}", key, values.size(), count));
  return values;
}

std::vector<float> load_probabilities(const Json& saved, std::string_view key, std::size_t count) {
  std::vector<float> values = load_floats(saved, key, count);
  require_sound(std::all_of(values.begin(), values.end(), [](float p) { return p >= 0 && p <= 1; }),
                fmt::format("\"{}\" has a value that is not between 0 and 1", key));
  return values;
}

std::vector<float> load_rising(const Json& saved, std::string_view key) {
  std::vector<float> values = saved.get_vector<float>(key);
  require_sound(
      std::adjacent_find(values.begin(), values.end(), std::greater_equal()) == values.end(),
      fmt::format("\"{}\" is not in rising order", key));
  return values;
}

Matrix load_matrix(const Json& saved, std::string_view key, std::size_t columns) {
  const std::vector<float> values = saved.get_vector<float>(key);
  require_sound(!values.empty() && columns > 0 && values.size() % columns == 0,
                fmt::format("\"{}\" does not hold rows of {} values", key, columns));
  Matrix matrix(values.size() / columns, columns);
  std::copy(values.begin(), values.end(), matrix.values().begin());
  return matrix;
}

std::size_t load_column(const Json& saved, std::string_view key, std::size_t columns) {
  const auto column = saved.get<std::size_t>(key);
  check_column(key, column, columns);
  return column;
}

std::vector<std::size_t> load_columns(const Json& saved, std::string_view key,
                                      std::size_t columns) {
  auto list = saved.get_vector<std::size_t>(key);
  require_sound(!list.empty(), fmt::format("\"{}\" is empty", key));
  for (const std::size_t column : list) check_column(key, column, columns);
  return list;
}

}  // namespace prodrome::models
