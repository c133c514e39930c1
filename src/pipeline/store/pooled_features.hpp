#pragma once

#include "pipeline/store/feature_source.hpp"

namespace prodrome {

/// The name under which a model of several subjects, and its folds, are stored.
inline constexpr std::string_view kPooled = "pooled";

/// Stands for all the subjects that have windows, and reads their rows one after another. They must
/// outlive it. Throws UsageError if they differ in their columns.
SubjectFeatures pooled_features(std::span<const SubjectFeatures> subjects);

}  // namespace prodrome
