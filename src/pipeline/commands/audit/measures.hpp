// The experiments of an audit.
#pragma once

#include "pipeline/store/score_file.hpp"
#include "report/audit/audit.hpp"

namespace prodrome {

/// What the scores of a retrained pipeline have in common with the config's own.
struct ScoredLike {
  /// Those of the features.
  Flags flags;
  ScoreOrigin origin = ScoreOrigin::recordings;
  std::vector<ContextColumn> context;
};

/// One subject's `measures` in audit.json. docs/audit.md defines them. The trainings use the cache
/// of `output`.
AuditMeasures measure_subject(const SubjectFeatures& features, const Config& config,
                              const OutputOptions& output, const ScoredLike& own, int draws);
/// Those that need no retraining, on the first run.
AuditMeasures measure_scores(const SubjectScores& scores, const Config& config);

ProtocolMetrics protocol_metrics(const SubjectMetrics& metrics, const Flags& flags);

}  // namespace prodrome
