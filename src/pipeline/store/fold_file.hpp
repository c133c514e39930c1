#pragma once

#include <filesystem>
#include <span>

#include "prodrome/core/matrix.hpp"

namespace prodrome {

/// Writes folds/<subject>.npy: for each window its stored row, and then its row of `roles`. It is
/// float32 where that holds every row number exactly, and otherwise float64.
void write_folds(const std::filesystem::path& path, std::span<const std::size_t> stored_rows,
                 MatrixView roles);

}  // namespace prodrome
