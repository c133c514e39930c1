#include "report/page/remarks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "report/explanations.hpp"
#include "report/forecast_verdict.hpp"
#include "report/wording.hpp"

namespace prodrome {
namespace {

void remark_on_subjects(const RunContent& run, std::vector<std::string>& all) {
  std::vector<std::string> passed;
  double tested = 0;
  for (const SubjectContent& subject : run.subjects) {
    if (subject.result.p_chance_holm) ++tested;
    if (subject.result.p_chance_holm.value_or(1) < kChanceLevel) passed.push_back(subject.name);
  }
  if (tested > 1) {
    all.push_back(fmt::format(
        "Tested one by one with Holm's correction, {}{} of the {} subjects have p below 0.05{}.",
        run.results.cohort.pooled.features_tested ? "the features of "
        : run.is_forecast()                       ? "the warnings of "
                                                  : "",
        passed.size(), tested, passed.empty() ? "" : ": " + listed(passed)));
  }
  if (tested / (run.scoring.surrogates + 1) >= kChanceLevel) {
    all.push_back(fmt::format(
        "With only {}, no subject can pass by itself: raise scoring.surrogates to at least {}.",
        counted(static_cast<double>(run.scoring.surrogates), "draw"),
        std::lround(tested / kChanceLevel)));
  }
}

void remark_on_skills(const RunContent& run, std::vector<std::string>& all) {
  std::size_t judged = 0;
  std::size_t beat_base_rate = 0;
  std::size_t gain = 0;
  for (const SubjectContent& subject : run.subjects) {
    const auto& own = subject.result.forecast;
    if (!own || !own->skill_interval) continue;
    ++judged;
    if (is_shown_above_zero(own->skill_over_base_rate, own->skill_interval) == true)
      ++beat_base_rate;
    if (is_shown_above_zero(own->skill_added, own->skill_added_interval) == true) ++gain;
  }
  if (judged < 2) return;
  all.push_back(fmt::format(
      "By each subject's own interval, with no correction for their number, the forecasts beat the "
      "base rate in {} of {}{}.",
      beat_base_rate, counted(judged, "subject"),
      run.results.cohort.mean_over_subjects.forecast->skill_added
          ? fmt::format(", and the features improve them in {}", gain)
          : ""));
}

}  // namespace

std::vector<std::string> audit_concerns(const RunContent& run) {
  std::vector<std::string> names;
  for (const SubjectAudit& audit : run.audit) {
    if (std::ranges::count(audit.findings, std::optional(true), &AuditFinding::concern) > 0)
      names.push_back(audit.subject);
  }
  return names;
}

std::vector<std::string> remarks_on(const RunContent& run) {
  std::vector<std::string> all;
  const CohortMetrics& cohort = run.results.cohort;
  if (run.is_forecast()) remark_on_skills(run, all);
  if (const Metric gain = cohort.pooled.improvement_over_chance) {
    all.push_back(fmt::format(
        "Random alarms with the same time in warning would predict {:.0f} % of the seizures.",
        100 * (cohort.pooled.sensitivity.value_or(0) - *gain)));
  }
  if (std::string reached = rate_beside_target(run.results); !reached.empty())
    all.push_back(std::move(reached));
  if (run.has_repeats()) all.emplace_back("The figures are means over repeats.");
  // The subjects' tests allow for all that such a model reads.
  if (!cohort.pooled.diary_only) remark_on_subjects(run, all);
  if (cohort.pooled.lead_seizures > 0 && cohort.pooled.lead_seizures < kEnoughSeizures)
    all.emplace_back("With so few seizures, one can decide the test either way.");
  if (!run.flags.empty() && cohort.pooled.p_surrogate.value_or(1) < kChanceLevel)
    all.emplace_back("No test can make up for a flag.");
  if (const auto concerns = audit_concerns(run); !concerns.empty())
    all.push_back(fmt::format("The audit raises concerns for {}.", listed(concerns)));
  const std::size_t failed = run.results.failed.size();
  if (const std::size_t missing = failed + run.results.not_evaluated.size(); missing > 0) {
    all.push_back(fmt::format(
        "These figures leave out {}{}.", counted(missing, "subject"),
        failed > 0 ? fmt::format(", of which {} failed", failed) : " that could not be evaluated"));
  }
  return all;
}

}  // namespace prodrome
