#pragma once

#include <optional>
#include <span>

#include "prodrome/validation/labels.hpp"
#include "prodrome/validation/tuning.hpp"

namespace prodrome {

/// The metric of preictal and interictal windows, or nothing unless both are present.
std::optional<double> tuning_metric(TuningMetric metric, std::span<const float> scores,
                                    std::span<const Label> labels);

inline bool is_better(TuningMetric metric, double value, double than) {
  return metric == TuningMetric::brier ? value < than : value > than;
}

}  // namespace prodrome
