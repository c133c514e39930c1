#pragma once

#include "models/common.hpp"

namespace prodrome::models {

/// LIBLINEAR's primal solvers stop when the gradient has shrunk to their tolerance times this
/// share.
double smaller_class_share(const TrainingSet& data);

/// The weights w, and last the bias, that minimise |w|² / 2 + c × the class-weighted logistic loss.
/// The bias is not penalised. The solver takes Newton steps, and has LIBLINEAR's stopping rule.
std::vector<double> logistic_with_free_bias(const TrainingSet& data, double c, double tolerance);

}  // namespace prodrome::models
