#pragma once

#include <algorithm>
#include <filesystem>
#include <string>

#include "prodrome/formats/npy.hpp"

namespace prodrome::test {

/// For each window of a subject in the output of `train`: its stored row, its label, and its role
/// in each fold. It follows docs/formats.md.
inline Matrix fold_table(const std::filesystem::path& out, const std::string& subject) {
  const Matrix windows = NpyReader(out / "folds" / (subject + ".windows.npy")).read_all();
  const Matrix blocks = NpyReader(out / "folds" / (subject + ".roles.npy")).read_all();
  const auto at = [&](std::size_t r, std::size_t c) {
    return static_cast<std::size_t>(blocks(r, c));
  };
  std::size_t folds = 0;
  for (std::size_t b = 0; b < blocks.rows(); ++b) folds = std::max(folds, at(b, 1));
  Matrix table(windows.rows(), 2 + folds);
  for (std::size_t row = 0; row < windows.rows(); ++row)
    std::ranges::copy(windows.row(row), table.row(row).begin());
  for (std::size_t b = 0; b < blocks.rows(); ++b) {
    for (std::size_t row = at(b, 2); row < at(b, 3); ++row) {
      for (std::size_t fold = at(b, 0); fold < at(b, 1); ++fold)
        table(row, 2 + fold) += blocks(b, 4);
    }
  }
  return table;
}

}  // namespace prodrome::test
