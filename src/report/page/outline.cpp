#include "report/page/outline.hpp"

#include <algorithm>

#include "report/figures/figures.hpp"
#include "report/figures/forecast/figures.hpp"
#include "report/page/forecast_tables.hpp"
#include "report/page/needs.hpp"

namespace prodrome {
namespace {

using Runs = std::vector<RunContent>;

/// It is empty if the table has only a head.
PagePart table_part(PageTable table, std::string_view name, std::string_view heading = {}) {
  if (table.rows.size() == 1) return {};
  return {
      .heading = std::string(heading), .table = std::move(table), .table_name = std::string(name)};
}

PagePart figure_part(std::vector<Figure> figures, const RunContent* run = nullptr) {
  return {.figures = std::move(figures), .run = run};
}

bool is_empty(const PagePart& part) {
  return part.warnings.empty() && part.text.empty() && !part.table && part.figures.empty();
}

std::string label_of(const std::string& subject, const RunContent& run, const Runs& runs) {
  return runs.size() > 1 ? subject + ", " + run.name : subject;
}

void add_pooled_importances(const Runs& runs, PageSection& section) {
  for (const RunContent& run : runs) {
    if (!run.pool) continue;
    section.parts.push_back(figure_part(
        importance_figure({run, *run.pool, 0, label_of("All subjects", run, runs)}), &run));
  }
}

/// The skill, the calibration and the levels of the runs that are forecasts.
void add_forecast_sections(const Runs& runs, PageOutline& outline) {
  std::vector<PageSection>& sections = outline.before_subjects;
  sections.push_back({"skill",
                      "Skill of the forecasts",
                      "Skill",
                      {{.warnings = forecast_warnings(runs)},
                       table_part(skill_rows(runs), "skill"),
                       figure_part(skill_figure(runs))}});
  sections.push_back(
      {"calibration",
       "Calibration",
       "Calibration",
       {figure_part(calibration_figures(runs)), table_part(forecast_rows(runs), "forecast")}});
  sections.push_back({"levels",
                      "Levels of risk",
                      "Levels of risk",
                      {table_part(level_rows(runs), "risk-levels")}});
  for (const RunContent& run : runs)
    sections.back().parts.push_back(figure_part(level_figure(run, runs.size() > 1), &run));
}

PageSection explanations(const Runs& runs) {
  return {"explanations",
          "What else could explain it",
          "Other explanations",
          {table_part(chance_test_rows(runs), "chance-tests")}};
}

/// `advice` ends the table's note.
void add_comparison(const Runs& runs, const std::vector<PairedMeasure>& measures,
                    std::string_view advice, PageOutline& outline) {
  if (runs.size() == 1) return;
  outline.tests = paired_tests(runs, measures);
  PagePart part = table_part(paired_test_rows(runs[0].name, outline.tests), "paired-tests");
  part.table->note += advice;
  part.warnings = comparison_warnings(runs);
  outline.before_subjects.push_back(
      {"comparison", "Comparison with " + runs[0].name, "Comparison", {std::move(part)}});
}

std::vector<PairedMeasure> alarm_measures() {
  std::vector<PairedMeasure> measures;
  for (const Field<Metrics>& field : fields_of(Of<Metrics>())) {
    if ((field.places & kInComparison) == 0) continue;
    measures.push_back({field.key, field.page, [&field](const Metrics& all) {
                          return from_json<Metric>(field.write(all));
                        }});
  }
  return measures;
}

PairedMeasure forecast_measure(std::string_view key) {
  const Field<ForecastMetrics>& field = field_of<ForecastMetrics>(key);
  return {field.key, field.page, [&field](const Metrics& all) {
            return all.forecast ? from_json<Metric>(field.write(*all.forecast)) : Metric();
          }};
}

PageOutline alarm_outline(const Runs& runs) {
  const PageTable results = result_rows(runs);
  PageOutline outline{.title = "Seizure prediction", .main_rows = results.rows};
  std::vector<PageSection>& sections = outline.before_subjects;
  sections.push_back({"results",
                      "Results",
                      "Results",
                      {{.table = results, .table_name = "results"},
                       table_part(per_window_rows(runs), "per-window", "Counted per window"),
                       figure_part(cohort_figure(runs)),
                       figure_part(warning_figure(runs))}});
  add_pooled_importances(runs, sections.back());
  add_forecast_sections(runs, outline);
  sections.push_back(explanations(runs));
  for (const Breakdown& breakdown : {kByContext, kByTimeSinceStart}) {
    PagePart part = table_part(state_rows(runs, breakdown), breakdown.name, breakdown.title);
    part.figures = state_figure(runs, breakdown);
    sections.back().parts.push_back(std::move(part));
  }
  add_comparison(
      runs, alarm_measures(),
      " Read sensitivity and false alarms together: a lower threshold tends to raise both.",
      outline);
  PagePart times = figure_part(prediction_time_figure(runs));
  if (is_empty(times)) times.text = "There is no true alarm of a fixed length to show.";
  outline.after_subjects.push_back(
      {"prediction-times", "Prediction times", "Prediction times", {std::move(times)}});
  return outline;
}

/// An extended warning has no fixed length. So this has no rate of false alarms, no operating curve
/// against that rate, and no time from an alarm to its seizure.
PageOutline forecast_outline(const Runs& runs) {
  const PageTable skills = skill_rows(runs);
  const PageTable warnings = warning_rows(runs);
  PageOutline outline{.title = "Seizure forecasts",
                      .main_rows = skills.rows.size() > 1 ? skills.rows : warnings.rows};
  std::vector<PageSection>& sections = outline.before_subjects;
  add_forecast_sections(runs, outline);
  sections.push_back({"results",
                      "Warnings",
                      "Warnings",
                      {figure_part(warning_figure(runs)), table_part(warnings, "results"),
                       table_part(per_window_rows(runs), "per-window", "Counted per window")}});
  sections.push_back(explanations(runs));
  sections.back().title = "What else could explain the warnings";
  sections.back().parts.push_back(
      table_part(warning_rows_by_context(runs), kByContext.name, kByContext.title));
  add_comparison(
      runs, {forecast_measure("skill_over_base_rate"), forecast_measure("auc_time_in_warning")}, "",
      outline);
  sections.push_back({"importance", "What the model read", "Importance"});
  add_pooled_importances(runs, sections.back());
  return outline;
}

}  // namespace

PageOutline outline_of(const std::vector<RunContent>& runs) {
  PageOutline outline = std::ranges::all_of(runs, &RunContent::is_forecast) ? forecast_outline(runs)
                                                                            : alarm_outline(runs);
  for (PageSection& section : outline.before_subjects) std::erase_if(section.parts, is_empty);
  std::erase_if(outline.before_subjects,
                [](const PageSection& each) { return each.parts.empty(); });
  return outline;
}

std::vector<PagePart> subject_parts(const std::vector<RunContent>& runs, const std::string& name) {
  std::vector<Case> all;
  std::vector<Case> alarms;
  std::vector<Case> forecasts;
  for (std::size_t r = 0; r < runs.size(); ++r) {
    const SubjectContent* subject = runs[r].find(name);
    if (subject == nullptr) continue;
    all.push_back({runs[r], *subject, r, label_of(name, runs[r], runs)});
    (runs[r].is_forecast() ? forecasts : alarms).push_back(all.back());
  }
  std::vector<PagePart> parts;
  const auto draw = [&](const std::vector<Case>& cases,
                        std::vector<Figure> (*figure)(const Case&)) {
    for (const Case& shown : cases) parts.push_back(figure_part(figure(shown), &shown.run));
  };
  draw(forecasts, risk_figure);
  draw(alarms, timeline_figure);
  draw(alarms, close_up_figures);
  parts.push_back(figure_part(curve_figure(alarms, runs.size() > 1)));
  draw(all, importance_figure);
  draw(alarms, feature_map_figure);
  return parts;
}

PageNeeds needs_of(const RunContent& run) {
  if (run.is_forecast()) {
    const std::string parts =
        "risk over time, curve of the warnings or intervals of the calibration";
    return {parts, parts};
  }
  return {"timelines, operating curves, ROC or prediction times",
          "timeline, operating curve, ROC, prediction times or t-SNE map", true};
}

}  // namespace prodrome
