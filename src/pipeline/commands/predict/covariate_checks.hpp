// Whether a saved model's covariates mean on new data what they meant in training.
#pragma once

#include "pipeline/store/model_file.hpp"

namespace prodrome {

/// Throws unless the clock and the seizures of `stored` give the model's `covariates`. `stored` are
/// the features without trends or covariates. It warns if the seizures do not reach far enough
/// back.
void check_covariates(const SavedModel& model, const std::vector<Covariate>& covariates,
                      const SubjectFeatures& stored, Provenance& provenance);

}  // namespace prodrome
