#include "pipeline/experiment/subject_scoring.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "pipeline/job/cohort.hpp"
#include "pipeline/job/declared_flags.hpp"
#include "prodrome/core/parallel.hpp"

namespace prodrome {
namespace {

/// Why the scores are no probabilities of a seizure in the SOP, if they are known not to be.
std::optional<std::string> why_no_probabilities(const SubjectScores& scores, const Metrics& metrics,
                                                const Json& config) {
  if (assumes_equal_classes(config)) {
    return "the model was fitted to balanced classes, so its scores are not probabilities and have "
           "no Brier figures; calibrate with balanced = false to get them";
  }
  const std::optional<Horizon>& trained = scores.trained_for;
  if (!trained) return std::nullopt;
  if (const Json* tuning = config.find("tuning");
      tuning != nullptr && !tuning->get_vector<std::string>("preictal").empty()) {
    return "each fold chose the period that it forecasts, so the scores are not probabilities of "
           "a seizure in the SOP and have no Brier figures; empty tuning.preictal to get them";
  }
  if (trained->gap.seconds == metrics.sph_seconds && trained->period.seconds == metrics.sop_seconds)
    return std::nullopt;
  return fmt::format(
      "the model was trained to forecast an SOP of {} after an SPH of {}, so its scores are not "
      "probabilities for this horizon and have no Brier figures; train it again to get them",
      format_duration(trained->period), format_duration(trained->gap));
}

/// What the scores that were made with `config` forecast, if they are forecasts.
std::optional<Horizon> trained_horizon(const Json& config) {
  const Json* stored = config.find("labels");
  if (stored == nullptr || config.find("model") == nullptr) return std::nullopt;
  LabelOptions labels;
  options_of(labels).read(*stored);
  if (!labels.as_forecast) return std::nullopt;
  return Horizon{labels.gap, labels.preictal};
}

/// Whether the model that `config` describes read nothing but covariates.
bool reads_only_covariates(const Json& config) {
  const Json* trends = config.find("trends");
  return trends != nullptr && !trends->get<bool>("keep_features") &&
         trends->at("spans").items().empty();
}

/// Takes away the figures that read the scores as probabilities.
void drop_brier(Metrics& metrics, const std::string& why) {
  for (auto* part : {&metrics.window_metrics, &metrics.window_metrics_over_folds}) {
    if (!*part || !(*part)->brier) continue;
    (*part)->brier = (*part)->brier_skill = std::nullopt;
    (*part)->brier_caveat = why;
  }
  if (auto& forecast = metrics.forecast; forecast && forecast->brier) {
    forecast = ForecastMetrics{.auc_time_in_warning = forecast->auc_time_in_warning,
                               .brier_caveat = why,
                               .bins = forecast->bins};
  }
  if (!metrics.risk_levels) return;
  for (RiskLevelMetrics& level : *metrics.risk_levels) level.mean_forecast.reset();
}

/// Undefined if the subjects have SOPs of their own.
Metric common_sop_s(const std::vector<SubjectMetrics>& subjects) {
  const bool differ = std::ranges::adjacent_find(subjects, std::not_equal_to(),
                                                 &Metrics::sop_seconds) != subjects.end();
  return subjects.empty() || differ ? Metric() : subjects.front().sop_seconds;
}

}  // namespace

bool assumes_equal_classes(const Json& config) {
  const Json* validation = config.find("validation");
  if (config.find("model") == nullptr || validation == nullptr) return false;
  const Json* calibration = config.find("calibration");
  if (calibration != nullptr && !calibration->is_null()) return calibration->get<bool>("balanced");
  return validation->at("balance") != "none";
}

Json trained_rule(const CohortScores& cohort) {
  const Json* stored = cohort.provenance.config.find("alarms");
  return stored == nullptr || stored->is_null() ? Json() : brought_up_to_date("alarms", *stored);
}

void prepare_for_rule(CohortScores& cohort, const Choice<AlarmRule>& rule,
                      const Json& trained_with) {
  const bool is_same = trained_with == rule.spec();
  for (SubjectScores& item : cohort.subjects) {
    for (ScoredRun& run : item.runs) {
      if (!is_same) run.fitted_rules.clear();
      if (rule->needs_inner_scores() && !cohort.has_inner_scores && run.fitted_rules.empty()) {
        throw UsageError(
            "alarms", "the rule is to be fitted on inner folds, and these scores come without them",
            "Train with this `alarms` section and keep inner_scores.csv, give the rule fixed "
            "values, or set alarms.fit_on=test, which is flagged.");
      }
    }
  }
}

ScoreOrigin origin_of(const Provenance& provenance) {
  if (provenance.source == kDiarySource || reads_only_covariates(provenance.config))
    return ScoreOrigin::diary;
  const bool is_from_elsewhere =
      provenance.source.starts_with("imported-") || provenance.flags.has(Flag::unknown_provenance);
  return is_from_elsewhere ? ScoreOrigin::elsewhere : ScoreOrigin::recordings;
}

Config settle_scoring(const Config& config, CohortScores& cohort) {
  Provenance& provenance = cohort.provenance;
  Config used = inherit(config, provenance.config, kScoringSections);
  const std::string differs =
      first_difference(config, provenance.config,
                       {"dataset", "signals", "windows", "features", "validation", "model"});
  if (!differs.empty()) {
    provenance.warn(
        fmt::format("the scores were made with another `{}` section than the config's; "
                    "the results record the one that made them",
                    differs));
  }
  prepare_for_rule(cohort, used.alarms, trained_rule(cohort));
  const std::optional<Horizon> trained_for = trained_horizon(provenance.config);
  const Json seed = provenance.config["seed"];
  provenance.record(used, kScoringSections);
  if (!seed.is_null()) provenance.config["seed"] = seed;
  provenance.flags.add(scoring_flags(used.alarms, used.labels, used.scoring));
  for (SubjectScores& scores : cohort.subjects) {
    flag_if_tuned_on(scores.subject, provenance.config, provenance);
    if (scores.origin == ScoreOrigin::recordings) scores.origin = origin_of(provenance);
    // What an edited file holds is no longer the model's.
    if (scores.origin == ScoreOrigin::diary && cohort.is_edited)
      scores.origin = ScoreOrigin::elsewhere;
    scores.trained_for = trained_for;
  }
  return used;
}

Random onset_stream(const Provenance& provenance, const std::string& subject) {
  return subject_stream(provenance.config.get<std::int64_t>("seed"), subject);
}

SubjectOutcome evaluate_subject(const SubjectScores& scores, const Config& used,
                                const Provenance& provenance, const Ceiling& ceiling) {
  SubjectOutcome outcome = subject_outcome(scores, used.alarms, used.labels, used.scoring,
                                           onset_stream(provenance, scores.subject.name), ceiling);
  if (const auto why = why_no_probabilities(scores, outcome.metrics, provenance.config)) {
    drop_brier(outcome.metrics, *why);
    for (RunMetrics& run : outcome.metrics.runs) drop_brier(run, *why);
  }
  return outcome;
}

std::vector<SubjectOutcome> evaluate_subjects(const CohortScores& cohort, const Config& used) {
  std::vector<SubjectOutcome> outcomes(cohort.subjects.size());
  parallel_for(outcomes.size(), [&](std::size_t i) {
    outcomes[i] = evaluate_subject(cohort.subjects[i], used, cohort.provenance);
  });
  return outcomes;
}

Results conclude(Provenance& provenance, const std::vector<SubjectOutcome>& outcomes,
                 const Ceiling& ceiling) {
  CohortOutcome cohort = cohort_outcome(outcomes, ceiling);
  for (const std::string& warning : cohort.warnings) provenance.warn(warning);
  provenance.flags.add(cohort.flags);
  Results results;
  Metrics whole = cohort.metrics.pooled;
  whole.forecast = cohort.metrics.mean_over_subjects.forecast;
  whole.sop_seconds = common_sop_s(cohort.subjects);
  results.recorded_verdict = verdict_of(whole, outcomes.size(), provenance.flags,
                                        provenance.synthetic, provenance.chosen_among);
  results.cohort = std::move(cohort.metrics);
  results.subjects = std::move(cohort.subjects);
  return results;
}

Json results_document(Provenance provenance, const std::vector<SubjectOutcome>& outcomes,
                      const Ceiling& ceiling) {
  const Results results = conclude(provenance, outcomes, ceiling);
  Json document = provenance.document("results");
  document["verdict"] = to_json(results.verdict(), kAnywhere);
  document["cohort"] = to_json(results.cohort, kAnywhere);
  document["subjects"] = to_json(results.subjects, kInSubject);
  return document;
}

}  // namespace prodrome
