// What the layouts that hold EDF or BDF files share.
#pragma once

#include <filesystem>
#include <vector>

#include "dataset/placement.hpp"
#include "prodrome/dataset/dataset.hpp"
#include "prodrome/formats/edf.hpp"

namespace prodrome {

/// Whether the name ends in .edf or .bdf, in any letter case.
bool is_edf_name(const std::filesystem::path& path);
std::vector<std::filesystem::path> edf_files_in(const std::filesystem::path& folder);

/// Describes a file from its header. The faults that it tolerates go into the subject's notes.
FoundRecording find_edf_recording(const std::filesystem::path& path, const IngestOptions& options,
                                  Subject& subject);

}  // namespace prodrome
