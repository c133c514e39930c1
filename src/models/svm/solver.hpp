#pragma once

#include <vector>

#include "models/common.hpp"
#include "models/products.hpp"
#include "models/svm/smo.hpp"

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

/// Up to this many rows, their distances are kept, in 4 bytes × rows².
inline constexpr std::size_t kMostRowsForDistances = 10'000;

/// The kernel of so few rows stays in the cache, so it is kept too, for every C of one gamma.
inline constexpr std::size_t kMostRowsForKernel = 2000;

/// The SVM's dual problem on one set of rows, for any C and gamma, by decomposition (Joachims
/// 1999): it solves for the few hundred rows that violate optimality most, brings all rows up to
/// date with those that moved, and repeats. The kernel's values thus come in whole blocks, which
/// LIBSVM's cannot.
class SvmSolver {
 public:
  /// `data` is standardised.
  explicit SvmSolver(const TrainingSet& data);

  /// With the same gamma as before and a larger C, it starts from the last solution.
  Solution solve(double c, float gamma);

 private:
  /// At the optimum, the bias lies from `least` to `most`. Before that, `least` is the greater.
  struct BiasRange {
    double least;
    double most;
  };

  [[nodiscard]] double upper(std::size_t row) const { return labels_[row] * c_ * weights_[1]; }
  [[nodiscard]] double lower(std::size_t row) const {
    return (labels_[row] - 1) * c_ * weights_[0];
  }
  [[nodiscard]] bool can_rise(std::size_t row) const { return coefficients_[row] < upper(row); }
  [[nodiscard]] bool can_fall(std::size_t row) const { return coefficients_[row] > lower(row); }

  [[nodiscard]] bool keeps_kernel() const { return labels_.size() <= kMostRowsForKernel; }

  void start(double c, float gamma);
  [[nodiscard]] BiasRange bias_range() const;
  void choose_working_rows(const BiasRange& range);
  void load_working_rows(const BiasRange& range);
  /// Returns whether any moved.
  bool take_working_rows();

  std::vector<std::uint8_t> labels_;
  ClassWeights weights_;
  Points points_;
  /// Empty if there are too many rows.
  Matrix distances_;
  /// For `gamma_`, if it is kept.
  LazyKernel kernel_;
  double c_ = 0;
  float gamma_ = -1;
  std::vector<double> coefficients_;
  /// The label less the decision value without its bias: the dual objective's gradient.
  std::vector<double> residuals_;
  /// In ascending order.
  std::vector<std::size_t> working_;
  /// Between those, unless they are read from `distances_`.
  Matrix working_distances_;
  /// For each row, for how many rounds in a row it has been among them.
  std::vector<int> ages_;
  Smo smo_;
};

}  // namespace prodrome::models
