#include "models/newton.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>

#include "models/kernels.hpp"
#include "models/products.hpp"

namespace prodrome::models {
namespace {

using Vector = Eigen::VectorXd;
/// A value for each row of the training set.
using Row = Eigen::ArrayXf;

std::span<float> span_of(Row& values) {
  return {values.data(), static_cast<std::size_t>(values.size())};
}

/// The objective and its slopes at one set of weights.
class Objective {
 public:
  Objective(const TrainingSet& data, double c)
      : labels_(data.labels),
        costs_(mean_weights(data)),
        penalties_(Vector::Ones(static_cast<Eigen::Index>(data.features.columns() + 1))),
        signs_(static_cast<Eigen::Index>(labels_.size())),
        row_costs_(signs_.size()) {
    penalties_.tail(1).setZero();
    for (double& cost : costs_) cost *= c;
    for (Eigen::Index i = 0; i < signs_.size(); ++i) {
      const std::uint8_t label = labels_[static_cast<std::size_t>(i)];
      signs_[i] = label == 1 ? -1 : 1;
      row_costs_[i] = static_cast<float>(costs_[label]);
    }
    transpose(data.features.view(), columns_);
    columns_.reshape(columns_.rows() + 1, labels_.size());
    std::ranges::fill(columns_.row(columns_.rows() - 1), 1.0F);
  }

  /// The best bias while all the other weights are 0.
  [[nodiscard]] double log_odds() const {
    const auto preictal = static_cast<double>(std::ranges::count(labels_, 1));
    return std::log(costs_[1] * preictal /
                    (costs_[0] * (static_cast<double>(labels_.size()) - preictal)));
  }

  void move_to(const Vector& weights) {
    Row margins = Row::Zero(signs_.size());
    for (std::size_t c = 0; c < columns_.rows(); ++c)
      add_scaled(static_cast<float>(weights[static_cast<Eigen::Index>(c)]), columns_.row(c),
                 span_of(margins));
    // The kernel is exp(-x) on the widest vectors that the machine has.
    Row wrong = (signs_ * margins).max(-60.0F);
    gaussian_kernel(1, span_of(wrong), span_of(wrong));
    wrong = 1 / (1 + wrong);
    Row errors = row_costs_ * signs_ * wrong;
    curvatures_ = row_costs_ * wrong * (1 - wrong);
    gradient = penalties_.cwiseProduct(weights);
    for (std::size_t c = 0; c < columns_.rows(); ++c)
      gradient[static_cast<Eigen::Index>(c)] += precise_dot(columns_.row(c), span_of(errors));
  }

  /// Rounding in the Hessian only slows the descent, so single precision will do. Its diagonal is
  /// raised by more than that rounding, for the sake of columns that repeat one another.
  [[nodiscard]] Vector newton_step() {
    scaled_.reshape(columns_.rows(), columns_.columns());
    for (std::size_t c = 0; c < scaled_.rows(); ++c) {
      std::ranges::copy(columns_.row(c), scaled_.row(c).begin());
      multiply_by(span_of(curvatures_), scaled_.row(c));
    }
    Eigen::MatrixXf products(gradient.size(), gradient.size());
    multiply(scaled_.view(), transposed(columns_.view()),
             {products.data(), static_cast<std::size_t>(products.size())});
    Eigen::MatrixXd hessian = products.cast<double>();
    hessian.diagonal() += penalties_ + 1e-5 * hessian.diagonal();
    return -hessian.ldlt().solve(gradient);
  }

  Vector gradient;

 private:
  std::span<const std::uint8_t> labels_;
  ClassWeights costs_;
  Vector penalties_;
  /// A row for each column, and one of ones.
  Matrix columns_;
  /// The same, each times the curvatures.
  Matrix scaled_;
  Row signs_;
  Row row_costs_;
  Row curvatures_;
};

}  // namespace

double smaller_class_share(const TrainingSet& data) {
  const auto rows = static_cast<double>(data.labels.size());
  const auto preictal = static_cast<double>(std::ranges::count(data.labels, 1));
  return std::min(preictal, rows - preictal) / rows;
}

std::vector<double> logistic_with_free_bias(const TrainingSet& data, double c, double tolerance) {
  constexpr int kMostSteps = 200;
  constexpr int kMostHalvings = 20;
  Objective objective(data, c);
  Vector weights = Vector::Zero(static_cast<Eigen::Index>(data.features.columns() + 1));
  objective.move_to(weights);
  const double enough = tolerance * smaller_class_share(data) * objective.gradient.norm();
  // From 0, a rare class would take several steps to find its bias alone.
  if (const double bias = objective.log_odds(); std::isfinite(bias)) {
    weights.tail(1).setConstant(bias);
    objective.move_to(weights);
  }
  for (int i = 0; i < kMostSteps && objective.gradient.norm() > enough; ++i) {
    // A short enough Newton step shortens the gradient, until only rounding is left of it.
    const double before = objective.gradient.norm();
    Vector step = objective.newton_step();
    objective.move_to(weights + step);
    for (int halving = 0; !(objective.gradient.norm() < before); ++halving) {
      if (halving == kMostHalvings) return {weights.begin(), weights.end()};
      step /= 2;
      objective.move_to(weights + step);
    }
    weights += step;
  }
  return {weights.begin(), weights.end()};
}

}  // namespace prodrome::models
