// From scores to a results document, without writing anything.
#pragma once

#include "pipeline/store/score_file.hpp"
#include "report/results.hpp"
#include "scoring/outcome.hpp"

namespace prodrome {

/// Whether the scores that were made with `config` are probabilities for a world in which the
/// classes are equally common.
bool assumes_equal_classes(const Json& config);

/// The alarm rule that the scores' provenance records, in today's terms, or null.
Json trained_rule(const CohortScores& cohort);

/// Makes the scores ready for `rule`: forgets what was fitted, unless that is the trained_rule().
/// Throws UsageError if it is to be fitted on inner folds, and there are none.
void prepare_for_rule(CohortScores& cohort, const Choice<AlarmRule>& rule,
                      const Json& trained_with);

/// Whether scores with this provenance go back to recordings that Prodrome read itself.
ScoreOrigin origin_of(const Provenance& provenance);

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
