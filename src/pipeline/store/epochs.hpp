// Stored signals: <recording>.<signal>.npy holds samples by channels, one stretch after another.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "pipeline/recordings/signal_source.hpp"

namespace prodrome {

std::filesystem::path signal_path(const std::filesystem::path& folder, const Recording& recording,
                                  const std::string& signal);

/// Writes `signals` of the source's recording `index` into `folder`, and returns its index_entry.
Json store_recording(const Config& config, const SubjectSignals& source, std::size_t index,
                     const std::vector<std::string>& signals, RecordingSignals& input,
                     const std::filesystem::path& folder);

/// Stored signals that are to be read are first checked against their hashes.
enum class Purpose { describe, read };

/// The signals of a dataset, a manifest or stored epochs.
CohortSignals open_signals(const Input& input, const DataOptions& data, const Config& config,
                           Purpose purpose = Purpose::read);

}  // namespace prodrome
