#pragma once

#include "models/common.hpp"

namespace prodrome::models {

/// The weights w, and last the bias, that minimise |w|² / 2 + c × the class-weighted logistic loss.
/// The bias is not penalised. The solver takes Newton steps, and has LIBLINEAR's stopping rule.
std::vector<double> logistic_with_free_bias(const TrainingSet& data, double c, double tolerance);

}  // namespace prodrome::models
