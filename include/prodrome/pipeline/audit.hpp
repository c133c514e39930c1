#pragma once

#include "prodrome/pipeline/stages.hpp"

namespace prodrome {

struct AuditOptions {
  /// How many sets of invented onsets the pipeline is retrained on.
  int draws = 5;
};

/// Tests, for each subject, whether the config's result is real. Given only scores, it makes the
/// checks that need no retraining. Writes audit.json and returns it.
Json audit(const Config& asked, const DataOptions& data, const OutputOptions& output,
           const AuditOptions& options = {});

}  // namespace prodrome
