// The experiments of an audit.
#pragma once

#include "pipeline/store/score_file.hpp"
#include "report/audit/audit.hpp"

namespace prodrome {

/// One subject's `measures` in audit.json. docs/audit.md defines them. `flags` are the features'.
/// The trainings use the cache of `output`.
AuditMeasures measure_subject(const SubjectFeatures& features, const Config& config,
                              const OutputOptions& output, const Flags& flags, int draws);
/// Those that need no retraining, on the first run.
AuditMeasures measure_scores(const SubjectScores& scores, const Config& config,
                             const OutputOptions& output);

ProtocolMetrics protocol_metrics(const SubjectMetrics& metrics, const Flags& flags,
                                 const ScoringOptions& options);

}  // namespace prodrome
