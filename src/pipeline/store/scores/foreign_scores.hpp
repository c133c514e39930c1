// What another tool's scores do not say about themselves.
#pragma once

#include "pipeline/store/scores/score_rows.hpp"
#include "prodrome/pipeline/config.hpp"

namespace prodrome {

/// From the config, or else from the spacing of the scores, which are in order.
ScoreTiming timing_of(const std::string& name, const ListedScores& listed, const Config& config);

/// Warns of scores outside the range from 0 to 1, in which alarm rules have their thresholds unless
/// the user has set others.
void check_range(const ListedScores& listed, Subject& subject);

}  // namespace prodrome
