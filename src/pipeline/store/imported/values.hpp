// The numbers of imported features, and their columns' names.
#pragma once

#include "pipeline/store/imported/window_list.hpp"
#include "prodrome/core/matrix.hpp"

namespace prodrome::imported {

struct Values {
  /// A row for each window of the list. A missing value is NaN, and none is infinite.
  Matrix matrix;
  std::vector<std::string> columns;
};

/// `path` is an NPY file or a table, which may be the one that `list` was read from.
Values read_values(const std::filesystem::path& path, const WindowList& list);

}  // namespace prodrome::imported
