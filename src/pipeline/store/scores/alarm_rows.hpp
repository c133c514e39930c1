// A table of alarms with the spans that were scored, as the scores that stand for them.
#pragma once

#include "pipeline/store/scores/score_rows.hpp"
#include "prodrome/pipeline/config.hpp"

namespace prodrome {

/// For each subject of the table `spans`, scores of 0 that cover its spans and a score of 1 at each
/// of its rows in the table `alarms`. docs/published.md describes both tables.
std::map<std::string, ListedScores> read_alarm_rows(const std::filesystem::path& alarms,
                                                    const std::filesystem::path& spans,
                                                    const Config& config);

}  // namespace prodrome
