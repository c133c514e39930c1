#include "models/neural/packed_weights.hpp"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "models/neural/packed_weights.cpp"
#include <hwy/foreach_target.h>

#include "simd/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace prodrome::models::HWY_NAMESPACE {
namespace {

using namespace dsp::HWY_NAMESPACE;  // NOLINT(google-build-using-namespace)

constexpr std::size_t kWidth = 2 * kLanes;

/// Adds kRows rows of `a` times a panel to the first `width` values of those rows of `sum`.
template <std::size_t kRows>
HWY_INLINE void add_block(MatrixView a, const float* panel, std::size_t width, float* sum,
                          std::size_t stride) {
  Floats sums[kRows][2];
  PRODROME_UNROLL
  for (auto& row : sums) row[0] = row[1] = zeros();
  _Pragma("GCC unroll 2") for (std::size_t k = 0; k < a.columns; ++k) {
    PRODROME_UNROLL
    for (std::size_t r = 0; r < kRows; ++r) {
      sums[r][0] = MulAdd(splat(a(r, k)), load(panel, 2 * k), sums[r][0]);
      sums[r][1] = MulAdd(splat(a(r, k)), load(panel, 2 * k + 1), sums[r][1]);
    }
  }
  PRODROME_UNROLL
  for (std::size_t r = 0; r < kRows; ++r) {
    float* row = sum + r * stride;
    HWY_ALIGN float narrow_row[kWidth];
    float* whole = width == kWidth ? row : narrow_row;
    store(sums[r][0] + (width == kWidth ? load(row, 0) : zeros()), whole, 0);
    store(sums[r][1] + (width == kWidth ? load(row, 1) : zeros()), whole, 1);
    for (std::size_t c = 0; width < kWidth && c < width; ++c) row[c] += narrow_row[c];
  }
}

void add_product(MatrixView a, const float* panels, std::size_t columns, float* sum) {
  constexpr std::size_t kRows = 5;
  for (std::size_t first = 0; first < columns; first += kWidth) {
    const float* panel = panels + first * a.columns;
    const std::size_t width = HWY_MIN(kWidth, columns - first);
    std::size_t r = 0;
    for (; r + kRows <= a.rows; r += kRows)
      add_block<kRows>(a.slice_rows(r, kRows), panel, width, sum + r * columns + first, columns);
    for (; r < a.rows; ++r)
      add_block<1>(a.slice_rows(r, 1), panel, width, sum + r * columns + first, columns);
  }
}

/// `weights` are `rows` by `columns` once any transposing is done.
void pack(const Factor& weights, std::size_t rows, std::size_t columns, float* panels) {
  const MatrixView source = weights.matrix;
  for (std::size_t first = 0; first < columns; first += kWidth) {
    float* panel = panels + first * rows;
    const std::size_t width = HWY_MIN(kWidth, columns - first);
    for (std::size_t k = 0; k < rows; ++k, panel += kWidth) {
      if (weights.is_transposed) {
        for (std::size_t c = 0; c < width; ++c) panel[c] = source(first + c, k);
      } else {
        std::copy_n(&source.row(k)[first], width, panel);
      }
    }
  }
}

}  // namespace
}  // namespace prodrome::models::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace prodrome::models {

HWY_EXPORT(add_product);
HWY_EXPORT(pack);

void PackedWeights::assign(const Factor& weights) {
  const MatrixView source = weights.matrix;
  const std::size_t rows = weights.is_transposed ? source.columns : source.rows;
  const std::size_t columns = weights.is_transposed ? source.rows : source.columns;
  if (rows != rows_ || columns != columns_) {
    rows_ = rows;
    columns_ = columns;
    panels_ = dsp::FloatBuffer(rows * (columns + 2 * dsp::kMaxLanes));
  }
  HWY_DYNAMIC_DISPATCH(pack)(weights, rows_, columns_, panels_.data());
}

void PackedWeights::multiply_add(MatrixView a, std::span<float> sum) const {
  HWY_DYNAMIC_DISPATCH(add_product)(a, panels_.data(), columns_, sum.data());
}

}  // namespace prodrome::models
#endif
