// Columns that are made when folds are, from a subject's timeline and earlier rows. None depends on
// anything after its window's end, and none carries across a join.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "prodrome/core/matrix.hpp"
#include "prodrome/core/options.hpp"
#include "prodrome/dataset/subject.hpp"

namespace prodrome {

enum class Covariate : std::uint8_t { time_of_day, time_since_seizure, seizure_rate };

/// Declares a key that lists covariates by name.
void add_covariates(Options& options, std::string key, std::vector<Covariate>& covariates,
                    std::string help);

std::vector<std::string> covariate_columns(Covariate covariate);
/// How many columns they have in all.
std::size_t count_columns(std::span<const Covariate> covariates);
/// Those columns for `windows`, which are in the order of their ends. Throws if the subject's
/// spacing is unknown.
Matrix covariate_values(Covariate covariate, const Subject& subject,
                        std::span<const Interval> windows);

/// The time of day at the timeline's zero, in seconds, if a recording's clock tells it.
std::optional<double> time_of_day_at_zero(const Subject& subject);

}  // namespace prodrome
