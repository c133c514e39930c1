#include "models/products.hpp"

#include "models/neural/packed_weights.hpp"
#include "prodrome/core/random.hpp"
#include "support/support.hpp"

namespace prodrome::test {
namespace {

/// Their products and sums are exact.
Matrix small_integers(std::size_t rows, std::size_t columns, Random& random) {
  Matrix matrix(rows, columns);
  for (float& value : matrix.values()) value = static_cast<float>(random.below(9)) - 4;
  return matrix;
}

Matrix plus_product(Matrix sum, const Matrix& a, MatrixView b) {
  for (std::size_t r = 0; r < a.rows(); ++r) {
    for (std::size_t c = 0; c < b.columns; ++c) {
      for (std::size_t k = 0; k < a.columns(); ++k) sum(r, c) += a(r, k) * b(k, c);
    }
  }
  return sum;
}

TEST(Products, RowsThatLieAPowerOfTwoApartGiveTheSameProduct) {
  on_every_instruction_set([] {
    Random random(1);
    const Matrix a = small_integers(40, 7, random);
    const Matrix whole = small_integers(7, 512, random);
    for (const MatrixView b : {whole.view(), whole.view().slice_columns(8, 100)}) {
      Matrix sum = small_integers(a.rows(), b.columns, random);
      const Matrix expected = plus_product(sum, a, b);
      models::multiply_add(a.view(), b, sum.values());
      EXPECT_TRUE(std::ranges::equal(sum.values(), expected.values())) << b.columns;
    }
  });
}

TEST(PackedWeights, AddsTheProductAtAnySizeAndEitherWayRound) {
  on_every_instruction_set([] {
    Random random(1);
    models::PackedWeights packed;
    for (const std::size_t columns : {70, 1, 16, 33, 64}) {
      const Matrix a = small_integers(1 + columns % 13, 7, random);
      const Matrix weights = small_integers(7, columns, random);
      const Matrix start = small_integers(a.rows(), columns, random);
      const Matrix expected = plus_product(start, a, weights.view());
      Matrix turned;
      transpose(weights.view(), turned);
      for (const models::Factor& factor :
           {models::Factor(weights.view()), models::transposed(turned.view())}) {
        Matrix sum = start;
        packed.assign(factor);
        packed.multiply_add(a.view(), sum.values());
        EXPECT_TRUE(std::ranges::equal(sum.values(), expected.values())) << columns;
      }
    }
  });
}

}  // namespace
}  // namespace prodrome::test
