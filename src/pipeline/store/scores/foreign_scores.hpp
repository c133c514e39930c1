// What another tool's scores do not say about themselves.
#pragma once

#include "pipeline/store/scores/score_rows.hpp"
#include "prodrome/pipeline/config.hpp"

namespace prodrome {

/// From the config, or else from the spacing of the scores, which are in order.
ScoreTiming timing_of(const std::string& name, const ListedScores& listed, const Config& config);

/// Runs that share no time are recordings, and become one run. Those that cover the same time are
/// repeats. Throws for any others, unless `has_repeats`.
void settle_runs(ListedScores& listed, bool has_repeats);

/// Gives the subject, which has its seizures, the warnings about its scores in the file `path`.
/// Throws if the seizures show that its runs are no repeats.
void check_foreign(const std::filesystem::path& path, const ListedScores& listed, Subject& subject);

}  // namespace prodrome
