#include "report/page/page_tables.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "report/explanations.hpp"
#include "report/page/subject_rows.hpp"
#include "report/wording.hpp"

namespace prodrome {
namespace {

using Row = std::vector<std::string>;

}  // namespace

PageTable result_rows(const std::vector<RunContent>& runs) {
  PageTable table =
      subject_rows<Metrics>(runs, [](const RunContent&, const Metrics& all) { return &all; });
  table.caption = "Seizure prediction by subject.";
  table.note =
      "Sensitivity and time in warning are shares. The p is the largest of all the tests against "
      "chance, and the verdict rests on it. Holm's correction is over the subjects. A dash is "
      "undefined. The intervals allow for results that drift over a record." +
      table.note + cohort_note(runs);
  table.abbreviations =
      "n: scorable lead seizures; TP: those predicted; FA: false alarms; Hours: interictal hours; "
      "TiW: time in warning; p: against chance; AUC: of the windows.";
  return table;
}

PageTable per_window_rows(const std::vector<RunContent>& runs) {
  PageTable table = subject_rows<PerWindowMetrics>(runs, [](const RunContent&, const Metrics& all) {
    return all.per_window ? &*all.per_window : nullptr;
  });
  table.caption = "Results counted per window.";
  table.note =
      "Every positive window counts by itself, as in some papers. These are not alarm rates, and "
      "were not tested against chance.";
  table.abbreviations =
      "n: seizures; Positive: those with a positive preictal window; Sens., Spec.: of the windows; "
      "FP: false positive windows.";
  return table;
}

PageTable chance_test_rows(const std::vector<RunContent>& runs) {
  const bool several = runs.size() > 1;
  PageTable table{{{"allowing for", "p", "p with the guard", "subjects"}},
                  several ? 2U : 1U,
                  "The tests against chance.",
                  "Each test keeps the alarms and moves the onsets to times that are alike in what "
                  "it allows for. Its p is the share of draws in which as many are predicted. The "
                  "whole baseline risk is fitted to the calendar, the past seizures and the "
                  "context together. The guard delays every score, so that a seizure which has "
                  "already begun cannot count as predicted."};
  if (several) table.rows[0].insert(table.rows[0].begin(), "run");
  const auto p = [](Metric value) { return value ? p_text(*value) : kUndefined; };
  for (const RunContent& run : runs) {
    const Metrics& pooled = run.results.cohort.pooled;
    if (!pooled.chance_tests) continue;
    for (const ChanceTest& test : *pooled.chance_tests) {
      Row& row = table.rows.emplace_back(
          Row{allowed_for(test), p(test.p), p(test.p_guarded), count_text(test.subjects)});
      if (several) row.insert(row.begin(), run.name);
    }
    if (pooled.features_tested) {
      table.note += fmt::format(
          " All the tests{} but the first are of the features: they take the times at which those "
          "raised the risk in place of the alarms.",
          several ? " of " + run.name : "");
    }
    if (pooled.diary_only) {
      table.note += fmt::format(
          " The model{} read only the clock and the earlier seizures, so it needs no guard, and is "
          "not expected to pass the tests that allow for them.",
          several ? " of " + run.name : "");
    } else if (pooled.guard_seconds) {
      table.note += fmt::format(" The guard{} is {}.", several ? " of " + run.name : "",
                                duration_text(*pooled.guard_seconds));
    }
  }
  return table;
}

PageTable state_rows(const std::vector<RunContent>& runs, const Breakdown& breakdown,
                     const std::vector<MetricColumn>& columns) {
  const bool is_context = breakdown.states == &Metrics::by_context;
  const auto names = [&](const std::string& run, const std::string& column, std::string state) {
    Row row;
    if (runs.size() > 1) row.push_back(run);
    if (is_context) row.push_back(column);
    row.push_back(std::move(state));
    return row;
  };
  std::vector<MetricRow<StateMetrics>> rows;
  for (const RunContent& run : runs) {
    for (const StateMetrics& state : breakdown.states_of(run.results))
      rows.push_back({names(run.name, state.context.value_or(""), state.state), &state});
  }
  PageTable table = with_head(names("run", "context", is_context ? "state" : "time"),
                              metric_table(rows, columns, kUndefined));
  table.caption = std::string(breakdown.title) + ".";
  table.note = breakdown.note;
  table.abbreviations =
      "n: scorable lead seizures; TP: those predicted; FA: false alarms; Hours: interictal hours.";
  return table;
}

PageTable paired_test_rows(const std::string& first_run, const std::vector<PairedTest>& tests) {
  PageTable table{
      {{"run", "measure", "subjects", "first run", "this run", "higher in", "lower in", "p",
        "p (Holm)"}},
      2,
      fmt::format("Comparison with {}.", first_run),
      "Means over the subjects that both runs have, and Wilcoxon's signed-rank test over them, "
      "exact "
      "and two-sided, with Holm's correction over this table. Subjects that do not differ take no "
      "part in the test, and with fewer than six that do, p cannot fall below 0.05."};
  for (const PairedTest& paired : tests) {
    const auto mean = [&](double value) {
      return paired.subjects > 0 ? fmt::format("{:.{}f}", value, paired.decimals) : kUndefined;
    };
    const auto p = [](std::optional<double> value) { return value ? p_text(*value) : kUndefined; };
    table.rows.push_back({paired.run, paired.title, std::to_string(paired.subjects),
                          mean(paired.first_mean), mean(paired.mean),
                          std::to_string(paired.test.higher), std::to_string(paired.test.lower),
                          p(paired.test.p), p(paired.p_holm)});
  }
  return table;
}

PageTable audit_rows(const RunContent& run) {
  return {audit_table(run.audit, kUndefined), 2, "The audit by subject.",
          "The window AUCs are this result's own; the pipeline's when retrained on shuffled "
          "windows, with one seizure left out, and prospectively; and its range for invented "
          "onsets, under the protocol most like this result's. The last columns hold it against a "
          "clock, a seizure diary and the whole baseline risk, which never see the signal. A "
          "concern is about this result. A dash marks a check that was not made."};
}

PageTable left_out_rows(const RunContent& run) {
  PageTable table{{{"subject", "what", "why"}}, 3};
  for (const Exclusion& subject : run.results.failed)
    table.rows.push_back({subject.name, "failed", subject.reason});
  for (const Exclusion& subject : run.results.not_evaluated)
    table.rows.push_back({subject.name, "not evaluated", subject.reason});
  for (const SubjectContent& subject : run.subjects) {
    for (const Exclusion& file : subject.result.excluded)
      table.rows.push_back({subject.name, "recording " + file.name, file.reason});
    std::vector<std::string> onsets;
    for (const double onset_s : subject.first_repeat().not_scorable_onsets)
      onsets.push_back(fmt::format("{:.2f}", onset_s / 3600));
    if (!onsets.empty()) {
      table.rows.push_back(
          {subject.name,
           fmt::format("{}, at {} h", counted(onsets.size(), "lead seizure"), listed(onsets)),
           fmt::format("no score in time for an alarm{}: only trained on, or not recorded",
                       subject.repeats() > 1 ? " in the first repeat" : "")});
    }
    if (subject.trace && subject.trace->subject.seizures.size() > subject.trace->clusters.size()) {
      table.rows.push_back(
          {subject.name,
           counted(subject.trace->subject.seizures.size() - subject.trace->clusters.size(),
                   "seizure"),
           "too soon after another to lead"});
    }
    for (const std::string& note : subject.result.notes)
      table.rows.push_back({subject.name, "note", note});
  }
  return table;
}

}  // namespace prodrome
