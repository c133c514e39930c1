// The columns that a model reads: the features, their trends, and the covariates.
#pragma once

#include "pipeline/store/feature_source.hpp"

namespace prodrome {

/// Whether the model reads anything but the features as they are stored.
bool changes_columns(const Config& config);

/// Gives each subject the columns that `config` asks for, and the reach that they have. A subject
/// that cannot have them fails.
void make_model_columns(CohortFeatures& cohort, const Config& config);

}  // namespace prodrome
