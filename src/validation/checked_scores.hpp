#pragma once

#include "prodrome/validation/fitting.hpp"

namespace prodrome {

/// Why scores get the flag looks_ahead from `score_and_check`.
inline constexpr std::string_view kModelLooksAhead =
    "the model scores the first test rows otherwise when it is given only those, so it uses later "
    "rows, or its scores are random";

/// FittedModel::score. An external model then scores the first rows again, by themselves. Returns
/// whether that changes their scores by more than rounding.
[[nodiscard]] bool score_and_check(const FittedModel& fitted, const Study& study,
                                   std::span<const std::size_t> rows, std::span<float> scores,
                                   Random random = Random(0));

}  // namespace prodrome
