// How often a seizure followed the forecasts of each size.
#pragma once

#include <span>

#include "scoring/forecast/forecasts.hpp"
#include "scoring/metrics.hpp"

namespace prodrome {

/// One subject's forecasts in time order, each about a period of `period_s`.
struct ForecastRecord {
  std::span<const Forecast> forecasts;
  double period_s = 0;
};

struct CalibrationBin : ReliabilityBin {
  /// The 95 % interval of the share that a seizure followed.
  std::optional<Bounds> interval;
};

/// The `tenths` of all the records together. In an interval, forecasts whose periods overlap count
/// as one trial, and it is widened further by as much as blocks of the records differ.
std::vector<CalibrationBin> calibration_bins(std::span<const ForecastRecord> records);

}  // namespace prodrome
