#include "report/page/forecast_tables.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "report/page/subject_rows.hpp"

namespace prodrome {
namespace {

using Row = std::vector<std::string>;

const MetricColumn kWarned = {"predicted", {"in a warning", kCount, "Warned"}};

PageTable without_undefined_columns(PageTable table) {
  for (auto c = std::ssize(table.brief_head) - 1;
       c >= static_cast<std::ptrdiff_t>(table.text_columns); --c) {
    const auto has_value = [c](const Row& row) { return !row[c].empty() && row[c] != kUndefined; };
    if (std::any_of(table.rows.begin() + 1, table.rows.end(), has_value)) continue;
    for (Row& row : table.rows) row.erase(row.begin() + c);
    table.brief_head.erase(table.brief_head.begin() + c);
  }
  if (table.brief_head.size() == table.text_columns) table.rows.resize(1);
  return table;
}

PageTable rows_of_forecasts(const std::vector<RunContent>& runs,
                            const std::vector<MetricColumn>& columns) {
  const auto part = [](const RunContent& run, const Metrics& all) {
    return run.is_forecast() && all.forecast ? &*all.forecast : nullptr;
  };
  PageTable table = without_undefined_columns(subject_rows<ForecastMetrics>(runs, part, columns));
  if (table.total_rows > 0) table.note += " The mean row averages the subjects.";
  if (std::ranges::any_of(runs, &RunContent::has_repeats))
    table.note += " With several repeats, each value is the mean over them.";
  return table;
}

}  // namespace

PageTable skill_rows(const std::vector<RunContent>& runs) {
  PageTable table = rows_of_forecasts(
      runs, {{"skill_added"},
             {.key = "skill_added_interval", .is_signed = true},
             {"skill_over_base_rate"},
             {.key = "skill_interval", .is_signed = true},
             {"skill_without_features", {"the same without the features", 4, "Without"}},
             {"skill_over_moving_average"},
             {"skill_over_time_of_day"}});
  const bool has_added =
      std::ranges::count(table.rows[0], field_of<ForecastMetrics>("skill_added").page.title) > 0;
  table.caption = "Brier skill by subject.";
  table.note = fmt::format(
      "A skill is the share by which the Brier score lies below that of a forecast from the past "
      "seizures alone: their rate so far, which is the base rate, their moving average, or their "
      "rate at that time of day. So 0 is no gain and 1 is perfect, and forecasts of rare events "
      "have small skills.{} The intervals allow for drift over a record.{}",
      has_added ? " What the features add is the skill over the base rate, less that of the same "
                  "model fitted without them."
                : "",
      table.note);
  table.abbreviations = fmt::format(
      "{}Base, Moving, Clock: skill over the base rate, a moving average and the time of day.",
      has_added ? "Added: by the features; Without: skill over the base rate without them; " : "");
  return table;
}

PageTable forecast_rows(const std::vector<RunContent>& runs) {
  PageTable table = rows_of_forecasts(runs, {{"mean_forecast"},
                                             {"outcome_share"},
                                             {"brier"},
                                             {"reliability", {"reliability", 6, "Rel."}},
                                             {"resolution", {"resolution", 6, "Res."}},
                                             {"auc_time_in_warning"}});
  table.caption = "The forecasts and their outcomes.";
  table.note =
      "The mean of calibrated forecasts matches the share of them that a lead seizure followed. A "
      "good forecast has a low reliability term and a high resolution. The Brier score is low "
      "wherever seizures are rare, so do not compare it between subjects. The area is that of a "
      "threshold on the forecast itself, whatever the alarm rule, and chance has 0.5." +
      table.note;
  table.abbreviations =
      "Mean: of the forecasts; Outcomes: share with a seizure; Rel., Res.: reliability and "
      "resolution; Area: under sensitivity against time in warning.";
  return table;
}

PageTable level_rows(const std::vector<RunContent>& runs) {
  const bool several = runs.size() > 1;
  std::vector<MetricRow<RiskLevelMetrics>> rows;
  std::string limits;
  for (const RunContent& run : runs) {
    const auto& levels = run.results.cohort.pooled.risk_levels;
    if (!levels) continue;
    for (const RiskLevelMetrics& level : *levels)
      rows.push_back({several ? Row{run.name, level.level} : Row{level.level}, &level});
    limits += fmt::format(
        "{} is low if the forecast lies in the lowest {:g} % of the subject's earlier forecasts, "
        "and high if in the highest {:g} %. ",
        several ? "In " + run.name + ", risk" : "Risk", 100 * run.scoring.low_risk_share,
        100 * run.scoring.high_risk_share);
  }
  PageTable table =
      without_undefined_columns(with_head(several ? Row{"run", "risk"} : Row{"risk"},
                                          metric_table(rows, &FieldInfo::page, kUndefined)));
  table.caption = "Time and seizures by level of risk.";
  table.note = limits +
               "The limits know only the past, so the shares of the time can differ from those. A "
               "seizure has the level of the last forecast in whose period it began. The counts "
               "are summed over the subjects.";
  table.abbreviations =
      "Time, Seizures: shares; n: lead seizures; Mean: of the forecasts; Outcomes: share of the "
      "forecasts with a seizure.";
  return table;
}

PageTable warning_rows(const std::vector<RunContent>& runs) {
  PageTable table = without_undefined_columns(
      subject_rows<Metrics>(runs, [](const RunContent&, const Metrics& all) { return &all; },
                            {{"lead_seizures"},
                             kWarned,
                             {"sensitivity"},
                             {"sensitivity_robust_interval"},
                             {"time_in_warning"},
                             {"chance_sensitivity", {"sensitivity by chance", 3, "Chance"}},
                             {"improvement_over_chance", {"improvement over chance", 3, "Gain"}},
                             {"p_surrogate", {"p random timing", kProbability, "p (timing)"}},
                             {"p_chance"},
                             {"p_chance_holm"}}));
  table.caption = "Warnings by subject.";
  table.note =
      "Sensitivity and time in warning are shares. Random warnings for the same share of the time "
      "have the sensitivity by chance. The first p is against random timing. The p against chance "
      "is the largest of all the tests, some of which also allow for the clock and the earlier "
      "seizures, so a forecast from those alone is not expected to pass. Holm's correction is over "
      "the subjects. The intervals allow for results that drift over a record." +
      table.note + cohort_note(runs);
  table.abbreviations =
      "n: scorable lead seizures; Warned: those in a warning; TiW: time in warning; Chance: "
      "sensitivity by chance; Gain: over that; p: against random timing, and against all the "
      "tests.";
  return table;
}

PageTable warning_rows_by_context(const std::vector<RunContent>& runs) {
  PageTable table = state_rows(runs, kByContext, {{"lead_seizures"}, kWarned, {"sensitivity"}});
  table.note =
      "The subjects are pooled, and a seizure counts in the state just before its onset. The time "
      "in warning can differ between the states too, so a higher sensitivity need not be a better "
      "forecast.";
  table.abbreviations = "n: scorable lead seizures; Warned: those in a warning.";
  return table;
}

std::vector<std::string> forecast_warnings(const std::vector<RunContent>& runs) {
  std::vector<std::string> warnings;
  for (const RunContent& run : runs) {
    if (!run.is_forecast()) continue;
    const ForecastMetrics& mean = *run.results.cohort.mean_over_subjects.forecast;
    if (!run.results.cohort.pooled.risk_levels) {
      warnings.push_back(
          fmt::format("The results of {} are from an earlier release, so they have no levels of "
                      "risk and no intervals of the skill. Evaluate the scores again to get them.",
                      run.name));
    }
    if (mean.brier && !mean.brier_caveat) continue;
    warnings.push_back(fmt::format(
        "In {}, {}.", run.name,
        mean.brier_caveat.value_or(
            "the scores do not all lie between 0 and 1, so they have no Brier figures")));
  }
  return warnings;
}

}  // namespace prodrome
