#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "models/neural/packed_weights.hpp"
#include "prodrome/core/matrix.hpp"
#include "prodrome/core/random.hpp"

namespace prodrome::models {

/// LSTM layers, then ReLU layers on the last step's output, then one logit. Without LSTM layers it
/// is a multilayer perceptron.
struct Architecture {
  std::size_t inputs = 0;
  std::vector<int> recurrent;
  std::vector<int> dense;
};

/// Where a layer's parameters lie in the network's one vector of them: `inputs` × `width` weights,
/// then `width` biases, then in an LSTM layer `units` × `width` recurrent weights.
struct Layer {
  std::size_t inputs = 0;
  std::size_t units = 0;
  bool is_recurrent = false;
  std::size_t offset = 0;

  [[nodiscard]] std::size_t width() const { return is_recurrent ? 4 * units : units; }
  [[nodiscard]] std::size_t bias_offset() const { return offset + inputs * width(); }
  [[nodiscard]] std::size_t recurrent_offset() const { return bias_offset() + width(); }
  [[nodiscard]] std::size_t end() const {
    return recurrent_offset() + (is_recurrent ? units * width() : 0);
  }
};

std::vector<Layer> layers_of(const Architecture& architecture);

/// Uniform weights (Glorot and Bengio 2010), and zero biases but for a forget gate's 1.
std::vector<float> initial_parameters(std::span<const Layer> layers, Random random);

/// Sequences that go through the network together.
struct Batch {
  /// Standardised windows.
  MatrixView windows;
  std::size_t size = 0;
  /// The row of `windows` for step t of sequence i is at t × size + i. Empty if the rows are in
  /// that order already, which `backward` needs. Otherwise a shared window is projected only once.
  std::span<const std::size_t> order;
};

/// One way through the network and back, with its buffers, which later batches reuse.
class Pass {
 public:
  /// `parameters` may change between batches.
  Pass(std::span<const Layer> layers, std::span<const float> parameters);

  /// One logit per sequence. With `dropout`, that share of each hidden layer's output is zeroed.
  std::span<const float> forward(const Batch& batch, float dropout = 0, Random* random = nullptr);
  /// Writes the gradient of a loss by the parameters, given that by the logits of the last batch.
  void backward(std::span<const float> logit_gradient, std::span<float> gradient);

 private:
  struct Buffers {
    MatrixView input;
    /// Weighted sums, then activations, then on the way back the gradient by the sums.
    Matrix sums;
    /// Of an LSTM layer, with a first step of zeros.
    Matrix states;
    Matrix outputs;
    PackedWeights recurrent;
    PackedWeights recurrent_transposed;
    /// With dropout: the factor on each value handed on, and the result.
    Matrix mask;
    Matrix dropped;
  };

  [[nodiscard]] MatrixView weights(const Layer& layer) const;
  [[nodiscard]] MatrixView recurrent_weights(const Layer& layer) const;
  void project(const Layer& layer, MatrixView input, Matrix& sums) const;
  MatrixView recur(const Layer& layer, Buffers& buffers) const;
  void recur_backward(const Layer& layer, Buffers& buffers, std::span<float> gradient);

  std::span<const Layer> layers_;
  std::span<const float> parameters_;
  std::vector<Buffers> buffers_;
  std::size_t batch_size_ = 0;
  bool has_dropout_ = false;
  /// The gradient by what the current layer handed on.
  Matrix upstream_;
};

}  // namespace prodrome::models
