#include "pipeline/experiment/slips.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "pipeline/job/cohort.hpp"
#include "prodrome/core/text.hpp"
#include "validation/spacing.hpp"

namespace prodrome {
namespace {

/// What a column holds in the windows of one class.
struct Spread {
  float lowest = std::numeric_limits<float>::infinity();
  float highest = -lowest;
  double windows = 0;
  /// Those that have the column's first value.
  double like_first = 0;
};

bool is_like_label(MatrixView values, std::size_t column, const std::vector<Label>& labels) {
  constexpr double kFewestWindows = 10;
  Spread preictal;
  Spread interictal;
  std::vector<float> distinct;
  for (std::size_t row = 0; row < labels.size(); ++row) {
    if (labels[row] == Label::neither) continue;
    const float value = values(row, column);
    if (distinct.size() <= 2 && std::ranges::count(distinct, value) == 0) distinct.push_back(value);
    Spread& spread = labels[row] == Label::preictal ? preictal : interictal;
    spread = {std::min(spread.lowest, value), std::max(spread.highest, value), spread.windows + 1,
              spread.like_first + (value == distinct.front() ? 1 : 0)};
  }
  if (std::min(preictal.windows, interictal.windows) < kFewestWindows) return false;
  if (distinct.size() == 2) {
    // A label of a shorter preictal period marks some preictal windows and no others, and one of a
    // longer period marks them all and a few others.
    const auto marks = [](double before, double other) {
      return (before >= 0.2 && other == 0) || (before >= 0.95 && other <= 0.2);
    };
    const double before = preictal.like_first / preictal.windows;
    const double other = interictal.like_first / interictal.windows;
    return marks(before, other) || marks(1 - before, 1 - other);
  }
  // The time to the next seizure, for one.
  for (std::size_t row = 0; row < labels.size(); ++row) {
    const float value = values(row, column);
    if (labels[row] == Label::interictal && preictal.lowest <= value && value <= preictal.highest)
      return false;
  }
  return true;
}

}  // namespace

void check_preictal_length(const Config& config, const Input& input, const DataOptions& data) {
  if (config.labels.as_forecast ||
      config.labels.preictal.seconds + kTimeTolerance >= config.windows.length.seconds)
    return;
  // A competition's clips keep their class.
  if (read_cohort(input, data, config).provenance.source.starts_with("kaggle")) return;
  throw UsageError(
      "labels.preictal",
      fmt::format("{} is shorter than a window of {}, so no window can be preictal",
                  format_duration(config.labels.preictal), format_duration(config.windows.length)),
      "Check its unit: ms is milliseconds, and min is minutes. Or shorten windows.length.");
}

void warn_of_unused_labels(const Config& config, Provenance& provenance) {
  const Json* given = config.given.find("labels");
  if (!config.labels.as_forecast || given == nullptr) return;
  LabelOptions asked = config.labels;
  options_of(asked).read(*given);
  const Json used = config.resolved().at("labels");
  const Json stated = options_of(asked).write();
  for (const auto& [key, value] : stated.members()) {
    if (value == used.at(key)) continue;
    provenance.warn(fmt::format(
        "labels.{} is not used, because a forecast's labels follow scoring.sph, scoring.sop and "
        "scoring.lead_gap. To label by periods, set labels.as_forecast=false",
        key));
  }
}

std::optional<std::string> sparse_forecasts(const LabelledWindows& windows) {
  if (!windows.forecast_period) return std::nullopt;
  const double step_s = usual_step_s(windows.windows);
  if (step_s <= windows.forecast_period->seconds + kTimeTolerance) return std::nullopt;
  return fmt::format(
      "its rows are {0} apart and each forecasts only {1}, so seizures in the rest of the time are "
      "neither learnt from nor scored; set scoring.sop={0} to forecast all the time",
      format_duration(seconds(step_s)), format_duration(*windows.forecast_period));
}

std::vector<std::string> columns_like_the_label(MatrixView values,
                                                const std::vector<std::string>& columns,
                                                const std::vector<Label>& labels) {
  constexpr std::size_t kShown = 5;
  std::vector<std::string> names;
  for (std::size_t c = 0; c < values.columns && names.size() < kShown; ++c) {
    if (is_like_label(values, c, labels)) names.push_back(quote(columns.at(c)));
  }
  if (names.empty()) return {};
  return {fmt::format(
      "{} by itself tells preictal from interictal windows; if it is the label, or was computed "
      "from the seizures, remove it",
      names.size() == 1 ? "the column " + names.front() : "each of the columns " + join(names))};
}

}  // namespace prodrome
