// The data that stored models are to score. `settings` are those that `predict` was given.
#pragma once

#include "pipeline/store/model_file.hpp"

namespace prodrome {

/// How stored or imported features are read. What was declared of the features that a model learnt
/// from says nothing of others.
Config reading_config(const std::vector<std::string>& settings);

/// How a dataset or manifest is read, before a model is chosen for each subject.
Config recordings_config(const std::vector<std::string>& settings);

/// The names of the wanted subjects. It sets `provenance` to that of the input.
std::vector<std::string> subjects_of(const Input& input, const DataOptions& data,
                                     const std::vector<std::string>& settings,
                                     Provenance& provenance);

/// The features of the subjects that `data` names, computed in `scratch` where they are not stored.
CohortFeatures features_for(const SavedModel& model, const std::vector<std::string>& settings,
                            DataOptions data, const OutputOptions& scratch);

/// Throws unless the features are of the kind that the model learnt from. `made_with` is their
/// config.
void check_fit(const SavedModel& model, const SubjectFeatures& features, const Json& made_with);

}  // namespace prodrome
