// What it takes to apply a saved model to other data.
#pragma once

#include "pipeline/store/model_file.hpp"

namespace prodrome {

/// `model` itself, or the models in the output of `train`. There is at least one.
std::vector<std::filesystem::path> model_files(const std::filesystem::path& model);

/// `read_model`, for a model that is to score. Throws UsageError, with the command, if that would
/// start a program without leave.
SavedModel read_model_to_run(const std::filesystem::path& file, bool allow_external);

/// The config that makes the model's columns from recordings.
Config config_for(const SavedModel& model, const std::vector<std::string>& settings);

/// Adds the flags of the model's scores on all of a subject's recordings, which have these hashes.
void flag_model_use(const SavedModel& model, const Subject& subject,
                    const std::vector<std::string>& hashes, Provenance& provenance);
/// The same for its scores of `features`, which have these values.
void flag_model_use(const SavedModel& model, const SubjectFeatures& features, const Matrix& values,
                    Provenance& provenance);

}  // namespace prodrome
