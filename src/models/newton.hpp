#pragma once

#include "models/common.hpp"

namespace prodrome::models {

/// Up to this many columns, a step of `logistic_by_newton` costs little more than a pass.
inline constexpr std::size_t kMostNewtonColumns = 64;

/// LIBLINEAR's primal solvers stop when the gradient has shrunk to their tolerance times this.
double smaller_class_share(const TrainingSet& data);

/// The weights, and last the bias, that minimise |w|² / 2 + c × the class-weighted logistic loss.
/// That is LIBLINEAR's problem with its stopping rule, but with exact Newton steps on dense rows.
/// With `free_bias`, w leaves out the bias.
std::vector<double> logistic_by_newton(const TrainingSet& data, double c, double tolerance,
                                       bool free_bias);

}  // namespace prodrome::models
