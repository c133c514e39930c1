// Scoring stored scores again, without losing what was declared or found about them before.
#pragma once

#include <filesystem>

#include "pipeline/store/score_file.hpp"

namespace prodrome {

/// `config`, with the scoring sections that it leaves out taken from the scores, and with no fewer
/// settings tried than they declare. Warns of each value that is not the one they were made with.
/// For a table of alarms, the alarm rule is `threshold`.
Config resume_scoring(const Config& config, CohortScores& cohort);

/// The same, and takes over the flags and settings tried of the results and the sweep of these
/// scores that lie beside `scores`. A sweep of `repeated_grid` tried nothing that is not tried now.
Config resume_scoring(const Config& config, CohortScores& cohort,
                      const std::filesystem::path& scores, const Json& repeated_grid = {});

}  // namespace prodrome
