#include "report/page_tables.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "report/wording.hpp"

namespace prodrome {
namespace {

using Row = std::vector<std::string>;

enum class Style : std::uint8_t { count, hours, share, p, interval };

struct Column {
  const char* key;
  const char* title;
  const char* brief;
  Style style;
};

/// Empty where the figure does not apply, and a dash where it is undefined.
std::string cell(const Json& object, const Column& column) {
  const Json* value = object.find(column.key);
  if (value == nullptr) return "";
  if (value->is_null()) return kUndefined;
  if (column.style == Style::interval)
    return fmt::format("{:.2f}–{:.2f}", value->get<double>("low"), value->get<double>("high"));
  const auto number = value->as<double>();
  if (column.style == Style::count) return count_text(number);
  if (column.style == Style::p) return p_text(number);
  return fmt::format("{:.{}f}", number, column.style == Style::hours ? 1 : 3);
}

/// `part` is the member of each object that holds the figures, or empty for the object itself.
PageTable subject_rows(const std::vector<RunContent>& runs, const std::vector<Column>& columns,
                       const std::string& part) {
  PageTable table{{runs.size() > 1 ? Row{"subject", "run"} : Row{"subject"}}};
  table.text_columns = table.rows[0].size();
  table.brief_head = table.rows[0];
  for (const Column& column : columns) {
    table.rows[0].emplace_back(column.title);
    table.brief_head.emplace_back(column.brief);
  }
  const auto add = [&](const std::string& name, const RunContent& run, const Json& object) {
    const Json* figures = part.empty() ? &object : object.find(part);
    if (figures == nullptr || figures->is_null()) return;
    Row& row = table.rows.emplace_back(Row{name});
    if (runs.size() > 1) row.push_back(run.name);
    for (const Column& column : columns) row.push_back(cell(*figures, column));
  };
  for (const std::string& name : subject_names(runs)) {
    for (const RunContent& run : runs) {
      if (const SubjectContent* subject = run.find(name)) add(name, run, subject->result);
    }
  }
  const std::size_t before_totals = table.rows.size();
  for (const auto& [name, key] : {std::pair{"pooled", "pooled"}, {"mean", "mean_over_subjects"}}) {
    for (const RunContent& run : runs) {
      if (run.subjects.size() > 1) add(name, run, run.results.at("cohort").at(key));
    }
  }
  table.total_rows = table.rows.size() - before_totals;
  return table;
}

}  // namespace

PageTable result_rows(const std::vector<RunContent>& runs) {
  std::vector<Column> columns = {
      {"lead_seizures", "lead seizures", "n", Style::count},
      {"predicted", "predicted", "TP", Style::count},
      {"sensitivity", "sensitivity", "Sens.", Style::share},
      {"sensitivity_interval", "sensitivity 95% CI", "95% CI", Style::interval},
      {"false_alarms", "false alarms", "FA", Style::count},
      {"interictal_hours", "interictal hours", "Hours", Style::hours},
      {"false_alarms_per_hour", "false alarms/h", "FA/h", Style::share},
      {"false_alarms_per_hour_interval", "rate 95% CI", "95% CI", Style::interval},
      {"time_in_warning", "time in warning", "TiW", Style::share},
      {"p_analytic_holm", "p analytic (Holm)", "p (a)", Style::p},
      {"p_surrogate_holm", "p surrogate (Holm)", "p (s)", Style::p},
      {"window_auc", "window AUC", "AUC", Style::share}};
  const auto has_clips = [](const RunContent& run) {
    const Json& mean = run.results.at("cohort").at("mean_over_subjects");
    return mean.get_optional<double>("clip_auc").has_value();
  };
  if (std::ranges::any_of(runs, has_clips))
    columns.push_back({"clip_auc", "clip AUC", "Clip AUC", Style::share});
  PageTable table = subject_rows(runs, columns, "");
  table.caption = "Seizure prediction by subject.";
  table.note =
      "Sensitivity and time in warning are shares. Each p is the chance of so good a result from "
      "random alarms (analytic) or for moved onsets (surrogate), with Holm's correction over "
      "subjects. A dash is undefined.";
  if (std::ranges::any_of(runs, [](const RunContent& run) { return run.subjects.size() > 1; })) {
    table.note +=
        " The pooled row divides summed counts, and its intervals ignore that subjects differ; the "
        "mean row averages the subjects.";
  }
  if (std::ranges::any_of(runs, &RunContent::has_repeats))
    table.note += " With several repeats, each value is the mean over them.";
  table.abbreviations =
      "n: scorable lead seizures; TP: those predicted; FA: false alarms; Hours: interictal hours; "
      "TiW: time in warning; p (a), p (s): analytic and surrogate; AUC: of the windows.";
  return table;
}

PageTable per_window_rows(const std::vector<RunContent>& runs) {
  PageTable table =
      subject_rows(runs,
                   {{"seizures", "seizures", "n", Style::count},
                    {"seizures_flagged", "with a positive window", "Positive", Style::count},
                    {"window_sensitivity", "window sensitivity", "Sens.", Style::share},
                    {"window_specificity", "window specificity", "Spec.", Style::share},
                    {"false_positives_per_hour", "false positive windows/h", "FP/h", Style::share}},
                   "per_window");
  table.caption = "Results counted per window.";
  table.note =
      "Every positive window counts by itself, as in some papers. These are not alarm rates, and "
      "were not tested against chance.";
  table.abbreviations =
      "n: seizures; Positive: those with a positive preictal window; Sens., Spec.: of the windows; "
      "FP: false positive windows.";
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
      "part in the test, and with fewer than six that do, p cannot fall below 0.05. Read "
      "sensitivity and false alarms together: a lower threshold tends to raise both."};
  for (const PairedTest& paired : tests) {
    const auto mean = [&](double value) {
      return paired.subjects > 0 ? fmt::format("{:.3f}", value) : kUndefined;
    };
    const auto p = [](std::optional<double> value) { return value ? p_text(*value) : kUndefined; };
    table.rows.push_back({paired.run, paired.title, std::to_string(paired.subjects),
                          mean(paired.first_mean), mean(paired.mean),
                          std::to_string(paired.test.higher), std::to_string(paired.test.lower),
                          p(paired.test.p), p(paired.p_holm)});
  }
  return table;
}

PageTable left_out_rows(const RunContent& run) {
  PageTable table{{{"subject", "what", "why"}}, 3};
  for (const auto& [key, what] :
       {std::pair{"failed", "failed"}, {"not_evaluated", "not evaluated"}}) {
    for (const Exclusion& subject : exclusions_from_json(run.results.at(key)))
      table.rows.push_back({subject.name, what, subject.reason});
  }
  for (const SubjectContent& subject : run.subjects) {
    for (const Exclusion& file : exclusions_from_json(subject.result.at("excluded")))
      table.rows.push_back({subject.name, "recording " + file.name, file.reason});
    std::vector<std::string> onsets;
    for (const double onset_s : subject.first_repeat().get_vector<double>("not_scorable_onsets"))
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
    for (const std::string& note : subject.result.get_vector<std::string>("notes"))
      table.rows.push_back({subject.name, "note", note});
  }
  return table;
}

}  // namespace prodrome
