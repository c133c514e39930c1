// From scores to a results document, without writing anything.
#pragma once

#include "pipeline/store/score_file.hpp"
#include "report/results.hpp"
#include "scoring/outcome.hpp"

namespace prodrome {

/// `config`, with the scoring sections that it leaves out taken from the scores. Records them and
/// their flags in the cohort's provenance, and makes the scores ready for the alarm rule.
Config settle_scoring(const Config& config, CohortScores& cohort);

/// `used` and `provenance` come from `settle_scoring`.
SubjectOutcome evaluate_subject(const SubjectScores& scores, const Config& used,
                                const Provenance& provenance, const Ceiling& ceiling = {});
std::vector<SubjectOutcome> evaluate_subjects(const CohortScores& cohort, const Config& used);
/// What moves that subject's onsets.
Random onset_stream(const Provenance& provenance, const std::string& subject);

/// Adds to `provenance` the flags and warnings that the outcomes give.
Results conclude(Provenance& provenance, const std::vector<SubjectOutcome>& outcomes,
                 const Ceiling& ceiling = {});
Json results_document(Provenance provenance, const std::vector<SubjectOutcome>& outcomes,
                      const Ceiling& ceiling = {});

}  // namespace prodrome
