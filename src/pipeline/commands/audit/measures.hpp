// The experiments of an audit.
#pragma once

#include "pipeline/store/feature_source.hpp"
#include "report/audit/audit.hpp"

namespace prodrome {

/// One subject's `measures` in audit.json. docs/audit.md defines them. `flags` are the features'.
AuditMeasures measure_subject(const SubjectFeatures& features, const Config& config,
                              const Flags& flags, int draws);

}  // namespace prodrome
