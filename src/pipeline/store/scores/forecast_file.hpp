// forecasts.csv: each forecast with its level of risk.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "scoring/forecast/forecasts.hpp"

namespace prodrome {

inline constexpr const char* kForecastFile = "forecasts.csv";
inline constexpr std::string_view kForecastHeader =
    "subject,run,time,risk,level,low_below,high_above,clock\n";

/// Removes the forecasts that an earlier command wrote into `folder`. A user's own file of that
/// name stays.
void remove_forecast_file(const std::filesystem::path& folder);

/// A row for each of the `scores`, which have these `ratings`.
std::string forecast_file_rows(const Subject& subject, int run, std::span<const Score> scores,
                               std::span<const Rating> ratings);

}  // namespace prodrome
