// Mistakes in an experiment that would otherwise show as something else, or as a fine result.
#pragma once

#include <string>
#include <vector>

#include "pipeline/job/input.hpp"
#include "pipeline/job/provenance.hpp"
#include "prodrome/validation/labels.hpp"

namespace prodrome {

/// Throws UsageError if no window of a dataset or a manifest can be preictal.
void check_preictal_length(const Config& config, const Input& input, const DataOptions& data);

/// Warns of each key of `labels` that the config gives and a forecast does not use.
void warn_of_unused_labels(const Config& config, Provenance& provenance);

/// A note if forecasts are made so seldom that their periods leave time out.
std::optional<std::string> sparse_forecasts(const LabelledWindows& windows);

/// Notes on columns that tell the classes apart as no measurement of a brain does.
std::vector<std::string> columns_like_the_label(MatrixView values,
                                                const std::vector<std::string>& columns,
                                                const std::vector<Label>& labels);

}  // namespace prodrome
