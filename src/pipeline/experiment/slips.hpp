// Mistakes in an experiment that would otherwise show as something else, or as a fine result.
#pragma once

#include <string>
#include <vector>

#include "pipeline/job/input.hpp"
#include "prodrome/validation/labels.hpp"

namespace prodrome {

/// Throws UsageError if no window of a dataset or a manifest can be preictal.
void check_preictal_length(const Config& config, const Input& input, const DataOptions& data);

/// Notes on columns that tell the classes apart as no measurement of a brain does.
std::vector<std::string> columns_like_the_label(MatrixView values,
                                                const std::vector<std::string>& columns,
                                                const std::vector<Label>& labels);

}  // namespace prodrome
