#pragma once

#include "models/common.hpp"

namespace prodrome::models {

/// Whether `l1_svm_by_newton` is the quicker solver. Each of its steps costs rows × columns².
constexpr bool suits_l1_newton(std::size_t rows, std::size_t columns) {
  return rows >= 1000 && columns <= 1000;
}

/// The weights, and last the bias, that minimise |w|₁ + c × the class-weighted squared hinge loss.
/// That is LIBLINEAR's problem with its stopping rule, but with proximal Newton steps on dense rows
/// (Lee, Sun and Saunders 2014, doi:10.1137/130921428).
std::vector<double> l1_svm_by_newton(const TrainingSet& data, double c, double tolerance);

}  // namespace prodrome::models
