#pragma once

#include <vector>

#include "models/common.hpp"

namespace prodrome::models {

/// The decision value of x is the bias plus the sum of coefficient × K(row, x) over training rows.
struct Solution {
  std::vector<float> coefficients;
  float bias = 0;
  /// Whether any coefficient is held back by C. If none is, a larger C changes nothing.
  bool is_bounded = false;
};

/// A solution is final when no two rows violate optimality by this much. It is LIBSVM's default.
inline constexpr double kSvmTolerance = 1e-3;

/// The SVM's dual problem for a grid of settings, by LIBSVM's algorithm (Fan, Chen and Lin 2005) in
/// vector instructions. LIBSVM itself cannot share a kernel in single precision, or start from an
/// earlier solution, and takes several times as long.
class DenseSolver {
 public:
  /// `data` is standardised. It takes up to 10 bytes × rows².
  explicit DenseSolver(const TrainingSet& data);

  /// With the same gamma as before and a larger C, it starts from the last solution.
  Solution solve(double c, float gamma);

  /// Two rows to move weight between, and the range in which the bias must lie. At the optimum
  /// `least_bias` is no greater than `most_bias`.
  struct Pair {
    std::size_t rising;
    std::size_t falling;
    float least_bias;
    float most_bias;

    [[nodiscard]] bool can_improve() const { return least_bias - most_bias >= kSvmTolerance; }
  };

  /// Some of the rows. The kernel's columns and the lists of floats are padded to whole vectors.
  struct Part {
    void reset(std::vector<std::size_t> chosen);

    std::vector<std::size_t> rows;
    Matrix kernel;
    /// The label less the decision value without its bias: the dual objective's gradient.
    std::vector<float> residuals;
    /// 0 where a coefficient can rise or fall, and infinity where it is at that bound.
    std::vector<float> cannot_rise;
    std::vector<float> cannot_fall;
  };

 private:
  [[nodiscard]] double upper(std::size_t row) const { return labels_[row] * c_ * weights_[1]; }
  [[nodiscard]] double lower(std::size_t row) const {
    return (labels_[row] - 1) * c_ * weights_[0];
  }
  void set_coefficient(Part& part, std::size_t k, double value);
  void start(double c, float gamma);
  Pair refresh();
  Part& shrink(const Pair& pair);
  void improve(Part& part, std::size_t steps);

  std::vector<std::uint8_t> labels_;
  ClassWeights weights_;
  Matrix distances_;
  double c_ = 0;
  float gamma_ = -1;
  std::vector<double> coefficients_;
  Part all_;
  Part undecided_;
};

}  // namespace prodrome::models
