#include "prodrome/core/matrix.hpp"

#include <algorithm>

namespace prodrome {

Matrix gather_rows(MatrixView source, std::span<const std::size_t> rows) {
  Matrix result(rows.size(), source.columns);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    std::copy_n(source.row(rows[i]).data(), source.columns, result.row(i).data());
  }
  return result;
}

void transpose(MatrixView source, Matrix& target) {
  constexpr std::size_t kTile = 32;  // keeps both sides in the first-level cache
  target.reshape(source.columns, source.rows);
  for (std::size_t top = 0; top < source.rows; top += kTile) {
    const std::size_t bottom = std::min(top + kTile, source.rows);
    for (std::size_t c = 0; c < source.columns; ++c) {
      for (std::size_t r = top; r < bottom; ++r) target(c, r) = source(r, c);
    }
  }
}

}  // namespace prodrome
