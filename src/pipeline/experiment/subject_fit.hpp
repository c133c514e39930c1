// The one way from features to scores. It writes nothing but the cache.
#pragma once

#include "pipeline/experiment/fit_cache.hpp"

namespace prodrome {

/// The subject's labelled windows, without the features' values.
Study study_of(const SubjectFeatures& features, const Config& config);

/// Fits and scores the folds of one subject, or of all the subjects of a pool, and fits the final
/// model. What the cache of `output` holds of that is not done again.
CachedTraining train_subjects(std::span<const SubjectFeatures> subjects, const Config& config,
                              const OutputOptions& output, const TrainingOptions& options = {});

}  // namespace prodrome
