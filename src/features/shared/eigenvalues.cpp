#include "features/shared/eigenvalues.hpp"

#include <Eigen/Eigenvalues>

namespace prodrome::dsp {

std::vector<double> eigenvalues(std::span<const double> matrix, std::size_t size) {
  const auto n = static_cast<Eigen::Index>(size);
  const Eigen::MatrixXd copy = Eigen::Map<const Eigen::MatrixXd>(matrix.data(), n, n);
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(copy, Eigen::EigenvaluesOnly);
  std::vector<double> values(size);
  for (Eigen::Index i = 0; i < n; ++i) values[i] = std::max(solver.eigenvalues()[n - 1 - i], 0.0);
  return values;
}

}  // namespace prodrome::dsp
