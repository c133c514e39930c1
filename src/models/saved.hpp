#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "prodrome/core/json.hpp"
#include "prodrome/core/matrix.hpp"

// A saved model comes from a file, so nothing in it is trusted until it has been checked.

namespace prodrome::models {

/// Throws the Error of a damaged model, with `cause`, unless `sound`.
void require_sound(bool sound, std::string_view cause);

Json save_floats(std::span<const float> values);
/// The `count` numbers under `key`.
std::vector<float> load_floats(const Json& saved, std::string_view key, std::size_t count);
/// The same for numbers that must lie in [0, 1].
std::vector<float> load_probabilities(const Json& saved, std::string_view key, std::size_t count);
/// The numbers under `key`, each above the one before.
std::vector<float> load_rising(const Json& saved, std::string_view key);
/// A matrix of at least one row, saved row after row under `key`.
Matrix load_matrix(const Json& saved, std::string_view key, std::size_t columns);
/// The column under `key`, which must be one of `columns`.
std::size_t load_column(const Json& saved, std::string_view key, std::size_t columns);
/// The same for a list of at least one column.
std::vector<std::size_t> load_columns(const Json& saved, std::string_view key, std::size_t columns);

}  // namespace prodrome::models
