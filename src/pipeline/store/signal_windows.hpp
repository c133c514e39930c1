// The rows that a model reads: features, or the raw windows of a signal in stored epochs.
#pragma once

#include "pipeline/store/epochs.hpp"
#include "pipeline/store/feature_source.hpp"

namespace prodrome {

/// The most advanced output at `path` that the model's rows can be made from.
Input locate_rows(const std::filesystem::path& path, const Model& model);
/// Whether `open_features` can read the model's rows from `input` as it is.
bool holds_rows(const Input& input, const Model& model);
/// The kind of store that `make_rows` writes: "features" or "epochs".
std::string rows_store(const Model& model);
/// `extract_features`, or `epoch` for a model that reads a signal.
Json make_rows(const Config& config, const DataOptions& data, const OutputOptions& output);

/// One subject's windows in stored epochs. Their files are hashed only if they are to be read.
SubjectFeatures windows_of_signal(const SubjectSignals& source, const Config& config,
                                  const std::string& signal, Clips clips, Purpose purpose);
/// The raw windows of the model's signal.
CohortFeatures open_windows(const Input& epochs, const DataOptions& data, const Config& config,
                            Clips clips);

}  // namespace prodrome
