// The paths into a subject's results by which a recipe's columns name their values.
#pragma once

#include "pipeline/commands/tables/recipe.hpp"

namespace prodrome {

/// Null where the path leads nowhere. Keys are parted by points, and may hold some. In a list, -1
/// is the last item.
Json at_path(const Json& json, std::string_view path);

/// The one or two paths of a column's formula, within the cell's `part`.
std::vector<std::string> paths_of(const std::string& formula, const std::string& part);

/// Throws for a column whose value no results of its panel could have.
void check_values(const Panel& panel);

}  // namespace prodrome
