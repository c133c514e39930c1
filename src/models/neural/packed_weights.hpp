#pragma once

#include "models/products.hpp"
#include "simd/lanes.hpp"

namespace prodrome::models {

/// The right side of many small products, as in the steps of a recurrent layer. It is laid out for
/// the kernel once, where oneDNN would do that for every product, and take up to twice as long.
class PackedWeights {
 public:
  void assign(const Factor& weights);
  /// `sum` += a weights, row after row without padding.
  void multiply_add(MatrixView a, std::span<float> sum) const;

 private:
  std::size_t rows_ = 0;
  std::size_t columns_ = 0;
  /// Panels that are two vectors wide, each with all its rows together. Zeros fill up the last.
  dsp::FloatBuffer panels_;
};

}  // namespace prodrome::models
