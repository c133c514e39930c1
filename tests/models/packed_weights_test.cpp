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

TEST(PackedWeights, AddsTheProductAtAnySizeAndEitherWayRound) {
  on_every_instruction_set([] {
    Random random(1);
    models::PackedWeights packed;
    for (const std::size_t columns : {70, 1, 16, 33, 64}) {
      const Matrix a = small_integers(1 + columns % 13, 7, random);
      const Matrix weights = small_integers(7, columns, random);
      const Matrix start = small_integers(a.rows(), columns, random);
      Matrix expected = start;
      for (std::size_t r = 0; r < a.rows(); ++r) {
        for (std::size_t c = 0; c < columns; ++c) {
          for (std::size_t k = 0; k < a.columns(); ++k) expected(r, c) += a(r, k) * weights(k, c);
        }
      }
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
