#include "models/newton.hpp"

#include <Eigen/Cholesky>
#include <algorithm>

#include "models/kernels.hpp"
#include "models/products.hpp"

namespace prodrome::models {
namespace {

using Vector = Eigen::VectorXd;

/// The objective and its slopes at one set of weights.
class Objective {
 public:
  Objective(const TrainingSet& data, double c)
      : labels_(data.labels),
        costs_(mean_weights(data)),
        penalties_(Vector::Ones(static_cast<Eigen::Index>(data.features.columns() + 1))),
        curvatures_(labels_.size()) {
    penalties_.tail(1).setZero();
    for (double& cost : costs_) cost *= c;
    transpose(data.features.view(), columns_);
    columns_.reshape(columns_.rows() + 1, labels_.size());
    std::ranges::fill(columns_.row(columns_.rows() - 1), 1.0F);
  }

  void move_to(const Vector& weights) {
    std::vector<float> margins(labels_.size());
    for (std::size_t c = 0; c < columns_.rows(); ++c)
      add_scaled(static_cast<float>(weights[static_cast<Eigen::Index>(c)]), columns_.row(c),
                 margins);
    std::vector<float> errors(margins.size());
    for (std::size_t i = 0; i < margins.size(); ++i) {
      const float sign = labels_[i] == 1 ? -1 : 1;
      const float wrong = 1 / (1 + std::exp(std::min(-sign * margins[i], 60.0F)));
      const auto cost = static_cast<float>(costs_[labels_[i]]);
      errors[i] = cost * sign * wrong;
      curvatures_[i] = cost * wrong * (1 - wrong);
    }
    gradient = penalties_.cwiseProduct(weights);
    for (std::size_t c = 0; c < columns_.rows(); ++c)
      gradient[static_cast<Eigen::Index>(c)] += precise_dot(columns_.row(c), errors);
  }

  /// Rounding in the Hessian only slows the descent, so single precision will do. Its diagonal is
  /// raised by more than that rounding, for the sake of columns that repeat one another.
  [[nodiscard]] Vector newton_step() const {
    Matrix scaled = columns_;
    for (std::size_t c = 0; c < scaled.rows(); ++c) multiply_by(curvatures_, scaled.row(c));
    Eigen::MatrixXf products(gradient.size(), gradient.size());
    multiply(scaled.view(), transposed(columns_.view()),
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
  std::vector<float> curvatures_;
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
