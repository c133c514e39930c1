#include "report/page/forecast_methods.hpp"

#include <fmt/core.h>

#include "prodrome/core/text.hpp"
#include "report/wording.hpp"

namespace prodrome {
namespace {

using Sentences = std::vector<std::string>;

void describe_skill(const RunContent& run, Sentences& all) {
  const ForecastMetrics& mean = *run.results.cohort.mean_over_subjects.forecast;
  if (!mean.skill_over_base_rate) return;
  all.emplace_back(
      "The Brier skill was measured against the base rate, which was the share of the subject's "
      "earlier periods that held a lead seizure.");
  if (mean.skill_added) {
    all.emplace_back(
        "We fitted the same model on the same folds without the features, and took the difference "
        "in skill as what the features add.");
  }
  if (!mean.skill_interval) return;
  all.emplace_back(
      "A subject's 95 % interval of a skill was Student's, over consecutive blocks of the record.");
  if (run.subjects.size() > 1) {
    all.emplace_back(
        "The cohort's skill was the mean over the subjects. Its interval was Student's over the "
        "subjects if there were six or more, and otherwise combined their own intervals.");
  }
}

}  // namespace

std::string forecast_methods(const RunContent& run, const std::string& period) {
  const ScoringOptions& scoring = run.scoring;
  const Metrics& pooled = run.results.cohort.pooled;
  Sentences all = {
      fmt::format("Each score was taken as a forecast of a lead seizure in {}.",
                  scoring.sph.seconds > 0
                      ? fmt::format("the period that began {} later and lasted {}",
                                    duration_text(scoring.sph.seconds), period)
                      : "the next " + period),
      "Each firing of the alarm rule started a warning or extended it, to the end of that period."};
  // Results without levels are from before such time was left out of the forecasts.
  if (pooled.risk_levels) {
    all.emplace_back(
        "Forecasts did not count during a cluster, or if no lead seizure could begin in their "
        "period.");
  }
  all.emplace_back(scoring.skips_lead_gap()
                       ? "The time in warning was a share of the scored time in which a lead "
                         "seizure could begin."
                       : "The time in warning was a share of the scored time outside clusters.");
  describe_skill(run, all);
  if (pooled.risk_levels) {
    all.push_back(fmt::format(
        "Risk was low if a forecast lay in the lowest {:g} % of the subject's earlier forecasts, "
        "high if it lay in the highest {:g} %, and otherwise medium, as it was until there were "
        "enough earlier forecasts.",
        100 * scoring.low_risk_share, 100 * scoring.high_risk_share));
  }
  if (pooled.sensitivity_robust_interval) {
    all.push_back(fmt::format(
        "The intervals of the sensitivity were Clopper–Pearson intervals, widened for the "
        "differences between blocks of a subject's record{}.",
        run.subjects.size() > 1 ? ", and for the cohort between subjects" : ""));
  }
  return join(all, " ");
}

}  // namespace prodrome
