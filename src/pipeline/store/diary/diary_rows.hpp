// A diary as rows without columns. A model reads only the covariates at their ends.
#pragma once

#include "dataset/seizures/diary.hpp"
#include "pipeline/store/feature_source.hpp"

namespace prodrome {

/// Throws UsageError unless `config` is a forecast that has covariates.
void require_diary_forecast(const Config& config, const std::filesystem::path& diary);

/// The step of a diary that has times of day.
double hourly_step_s(const Config& config);

/// Rows that end on whole steps of the clock, so that none depends on a later entry.
///
/// If the subject has `observed` spans, the rows and their periods lie within those. Otherwise they
/// reach from its first seizure to its last. With `until_s`, the diary is complete up to that time
/// and has no later seizure, and the last row ends there.
SubjectFeatures diary_rows(Subject subject, double step_s, Horizon horizon,
                           std::optional<double> until_s = std::nullopt);

/// A hash of the subject's onsets up to a time.
std::string hash_onsets(const Subject& subject, double until_s);

/// The rows of each wanted person in the diary that `data` names.
CohortFeatures open_diary(const DataOptions& data, const Config& config);

}  // namespace prodrome
