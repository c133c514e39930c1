// Which context tables a command reads.
#pragma once

#include <filesystem>
#include <vector>

#include "pipeline/job/data_identity.hpp"

namespace prodrome {

/// Those that `data` names, or else the table named `context` beside the data, if there is one.
std::vector<std::filesystem::path> context_files(const DataOptions& data);

/// `identity` with the context tables, for a command that scores.
DataIdentity with_context(DataIdentity identity, const DataOptions& data);

}  // namespace prodrome
