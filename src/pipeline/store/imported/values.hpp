// The numbers of imported features, and their columns' names.
#pragma once

#include "pipeline/store/imported/column_roles.hpp"
#include "pipeline/store/imported/window_list.hpp"
#include "prodrome/core/matrix.hpp"

namespace prodrome::imported {

struct Values {
  /// A row for each window of the list. A missing value is NaN, and so is a column of text.
  Matrix matrix;
  std::vector<std::string> columns;
  std::vector<ColumnRole> roles;
  std::filesystem::path path;
};

/// `path` is an NPY file or a table, which may be the one that `list` was read from.
Values read_values(const std::filesystem::path& path, const WindowList& list);

/// Throws if a column is the answer, if a feature is infinite, or if there is no feature.
void check_values(const Values& values);

}  // namespace prodrome::imported
