// What Prodrome keeps beside its own scores.csv: scores.json and further tables of scores.
#pragma once

#include "pipeline/store/score_file.hpp"

namespace prodrome {

/// Whether Prodrome's scores.json lies beside the file `scores`.
bool has_sidecar(const std::filesystem::path& scores);

/// Reads scores.json, if it is there and Prodrome's, into `cohort`, with no runs yet. Returns it,
/// or null. `hash` is that of the file `scores`.
Json read_sidecar(const std::filesystem::path& scores, const std::string& hash,
                  CohortScores& cohort);

/// Gives the cohort's runs their fitted rules and their inner scores.
void complete_runs(const std::filesystem::path& scores, const Json& sidecar, CohortScores& cohort);

}  // namespace prodrome
