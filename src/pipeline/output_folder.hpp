#pragma once

#include <string>
#include <vector>

#include "prodrome/pipeline/stages.hpp"

namespace prodrome {

/// What makes two calls of a stage the same experiment.
Json experiment_of(const Json& config, const DataOptions& data);

/// Without `force`, throws UsageError if writing the files and folders `names` would replace
/// anything but an earlier attempt at the same stage of the same experiment.
void check_output(const OutputOptions& output, const std::string& stage, const Json& experiment,
                  const std::vector<std::string>& names);

/// Checks the folder and takes it. Removes the first of `names`, the document that says the stage
/// is complete, so that a run that is cut short cannot pass for a whole one.
void claim_output(const OutputOptions& output, const std::string& stage, const Json& experiment,
                  const std::vector<std::string>& names);

}  // namespace prodrome
