#pragma once

#include <cstdint>
#include <span>

// The inner loops of the models, each compiled for several instruction sets.

namespace prodrome::models {

/// On the instruction set in use.
std::size_t floats_per_vector();

float sum_of_squares(std::span<const float> values);

/// The dot product, summed in double precision.
double precise_dot(std::span<const float> a, std::span<const float> b);

/// Turns each a·b in `values` into |a − b|², given |a|² and each |b|².
void products_to_distances(float squared_norm, std::span<const float> squared_norms,
                           std::span<float> values);

/// exp(−gamma d) for each d, such as a squared distance. The exponent must not exceed 80.
void gaussian_kernel(float gamma, std::span<const float> squared_distances, std::span<float> out);

/// `sums` −= `factor` × `values`.
void subtract_scaled(double factor, std::span<const float> values, std::span<double> sums);

/// `sums` −= `factor` × the Gaussian kernel.
void subtract_gaussians(float gamma, std::span<const float> squared_distances, double factor,
                        std::span<double> sums);

/// The number of bits that are set in both.
std::uint64_t count_common_bits(std::span<const std::uint64_t> a, std::span<const std::uint64_t> b);

/// One time step of one sequence in an LSTM layer. `gates` has 4 × `units` values, in the order
/// input, forget, candidate, output; the others have `units`.
struct LstmCell {
  std::size_t units;
  float* gates;
  const float* previous_state;
  float* state;
};

/// Replaces the gates' sums by their activations, and writes the state and `output`.
void lstm_forward(const LstmCell& cell, float* output);
/// Replaces the gates' activations by the gradients of their sums, and the state's gradient by the
/// previous state's.
void lstm_backward(const LstmCell& cell, const float* output_gradient, float* state_gradient);

struct AdamStep {
  /// The learning rate over 1 − β1^t.
  float rate;
  /// 1 / (1 − β2^t).
  float variance_correction;
  /// Applied to the gradient first, to clip it.
  float gradient_factor;
};

inline constexpr float kAdamBeta1 = 0.9F;
inline constexpr float kAdamBeta2 = 0.999F;

/// Algorithm 1 of Kingma and Ba 2015, arXiv:1412.6980.
void adam_update(const AdamStep& step, std::span<const float> gradient, std::span<float> mean,
                 std::span<float> variance, std::span<float> parameters);

/// `sum` += `factor` × `values`.
void add_scaled(float factor, std::span<const float> values, std::span<float> sum);
/// `values` ×= `factors`, one by one.
void multiply_by(std::span<const float> factors, std::span<float> values);

}  // namespace prodrome::models
