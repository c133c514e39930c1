// An earlier report's page or figures would pass for those of the present results.
#pragma once

#include <filesystem>
#include <string>

namespace prodrome {

/// Removes the files that the folder's report.json lists, and no others. With `results_hash`, it
/// does so only if the report shows the results.json of that hash.
void remove_report(const std::filesystem::path& folder, const std::string& results_hash = {});

}  // namespace prodrome
