#include "models/svm/l1_newton.hpp"

#include <Eigen/Core>
#include <algorithm>

#include "models/kernels.hpp"
#include "models/newton.hpp"
#include "models/products.hpp"

namespace prodrome::models {
namespace {

using Vector = Eigen::VectorXd;

/// The loss near one set of weights. Rounding in the Hessian only slows the descent.
struct Quadratic {
  Vector gradient;
  Eigen::MatrixXf hessian;
};

/// A row's slack is how far it falls short of the margin. Only rows with some slack have a loss.
class SquaredHinge {
 public:
  SquaredHinge(const TrainingSet& data, double c)
      : data_(data), class_weights_(mean_weights(data)), c_(c) {}

  [[nodiscard]] double at(const Vector& slacks) const {
    double sum = 0;
    for (Eigen::Index i = 0; i < slacks.size(); ++i) {
      const double slack = std::max(slacks[i], 0.0);
      sum += class_weights_[data_.labels[i]] * slack * slack;
    }
    return c_ * sum;
  }

  /// What a step of the weights adds to the slacks.
  [[nodiscard]] Vector slack_changes(const Eigen::VectorXf& step) const {
    const std::span<const float> all(step.data(), step.size());
    Vector changes(data_.labels.size());
    for (Eigen::Index i = 0; i < changes.size(); ++i)
      changes[i] = away(i) * (precise_dot(data_.features.row(i), all) + all.back());
    return changes;
  }

  /// Each row is followed by a 1 for the bias and by its error, so one product gives both parts.
  [[nodiscard]] Quadratic near(const Vector& slacks) const {
    constexpr std::size_t kBlockRows = 512;
    const std::size_t columns = data_.features.columns();
    const auto size = static_cast<Eigen::Index>(columns + 1);
    Matrix block(kBlockRows, columns + 2);
    Eigen::MatrixXf products(size + 1, size + 1);
    Eigen::MatrixXd sums = Eigen::MatrixXd::Zero(size + 1, size + 1);
    std::size_t filled = 0;
    const auto add_block = [&] {
      const MatrixView rows = block.view().slice_rows(0, std::exchange(filled, 0));
      multiply(transposed(rows), rows, {products.data(), products.data() + products.size()});
      sums += 2 * c_ * products.cast<double>();
    };
    for (Eigen::Index i = 0; i < slacks.size(); ++i) {
      if (slacks[i] <= 0) continue;
      const auto root = static_cast<float>(std::sqrt(class_weights_[data_.labels[i]]));
      const std::span<float> row = block.row(filled++);
      std::ranges::fill(row, 0.0F);
      add_scaled(root, data_.features.row(i), row.first(columns));
      row[columns] = root;
      row[columns + 1] = static_cast<float>(root * away(i) * slacks[i]);
      if (filled == kBlockRows) add_block();
    }
    if (filled > 0) add_block();
    Quadratic loss{sums.col(size).head(size), sums.topLeftCorner(size, size).cast<float>()};
    // By more than its rounding, for the sake of columns that repeat one another or are all zero.
    loss.hessian.diagonal().array() += 1e-6F * loss.hessian.diagonal().array() + 1e-12F;
    return loss;
  }

 private:
  /// The direction in which a row's decision value adds to its slack.
  [[nodiscard]] double away(Eigen::Index row) const { return data_.labels[row] == 1 ? -1 : 1; }

  const TrainingSet& data_;
  ClassWeights class_weights_;
  double c_;
};

/// `value`, moved towards zero by at most `amount`.
double shrunk(double value, double amount) { return value - std::clamp(value, -amount, amount); }

/// The size of the objective's smallest subgradient, which is zero at the optimum.
double violation(const Vector& weights, const Vector& gradient) {
  double sum = 0;
  for (Eigen::Index c = 0; c < weights.size(); ++c) {
    sum += std::abs(weights[c] == 0 ? shrunk(gradient[c], 1)
                                    : gradient[c] + std::copysign(1.0, weights[c]));
  }
  return sum;
}

/// Weights near the least of the quadratic and the penalty, by coordinate descent.
Vector descend(const Quadratic& loss, Vector weights) {
  constexpr int kMostSweeps = 2000;
  const double enough = 0.02 * violation(weights, loss.gradient);
  const auto size = static_cast<std::size_t>(weights.size());
  Eigen::VectorXf added = Eigen::VectorXf::Zero(weights.size());
  for (int sweep = 0; sweep < kMostSweeps; ++sweep) {
    for (Eigen::Index c = 0; c < weights.size(); ++c) {
      const double curvature = loss.hessian(c, c);
      const double slope = loss.gradient[c] + added[c];
      const double best = shrunk(curvature * weights[c] - slope, 1) / curvature;
      const auto move = static_cast<float>(best - weights[c]);
      weights[c] = best;
      if (move != 0) add_scaled(move, {loss.hessian.col(c).data(), size}, {added.data(), size});
    }
    if (violation(weights, loss.gradient + added.cast<double>()) <= enough) break;
  }
  return weights;
}

}  // namespace

std::vector<double> l1_svm_by_newton(const TrainingSet& data, double c, double tolerance) {
  constexpr int kMostSteps = 200;
  const SquaredHinge hinge(data, c);
  Vector weights = Vector::Zero(static_cast<Eigen::Index>(data.features.columns() + 1));
  Vector slacks = Vector::Ones(std::ssize(data.labels));
  Quadratic loss = hinge.near(slacks);
  const double enough = tolerance * smaller_class_share(data) * violation(weights, loss.gradient);
  for (int i = 0; i < kMostSteps && violation(weights, loss.gradient) > enough; ++i) {
    const Vector step = descend(loss, weights) - weights;
    const Vector changes = hinge.slack_changes(step.cast<float>());
    const auto objective = [&](double share) {
      return (weights + share * step).lpNorm<1>() + hinge.at(slacks + share * changes);
    };
    // Armijo's rule halves the step, until only rounding is left of the gain that it promises.
    const double before = objective(0);
    const double gain =
        weights.lpNorm<1>() - (weights + step).lpNorm<1>() - loss.gradient.dot(step);
    double share = 1;
    while (share * gain > 1e-13 * before && objective(share) > before - 0.01 * share * gain)
      share /= 2;
    if (share * gain <= 1e-13 * before) break;
    weights += share * step;
    slacks += share * changes;
    loss = hinge.near(slacks);
  }
  return {weights.begin(), weights.end()};
}

}  // namespace prodrome::models
