// The figures of alarms that have a row for each subject or state.

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "report/columns.hpp"
#include "report/figures/figures.hpp"
#include "report/figures/rows.hpp"
#include "report/markup.hpp"
#include "report/wording.hpp"

namespace prodrome {
namespace {

constexpr std::string_view kExactDashes = "1 2";

}  // namespace

std::vector<Figure> cohort_figure(const std::vector<RunContent>& runs) {
  if (subject_names(runs).empty()) return {};
  RowFigure rows(runs, "Results by subject", subject_names(runs));
  Svg& svg = rows.sheet.svg;
  double highest_rate = 0;
  bool has_target = false;
  rows.for_each([&](const SubjectContent& subject, double, SeriesStyle) {
    const Metric target = subject.result.target_false_alarms_per_hour;
    has_target = has_target || target;
    highest_rate = std::max(highest_rate, target.value_or(0));
    if (const auto& interval = shown_rate_interval(subject.result).bounds)
      highest_rate = std::max(highest_rate, interval->high);
  });
  const double pitch = (kFigureWidth - rows.left + 14) / 3;
  const Plot sensitivity =
      rows.panel(rows.left, pitch - 30, {0, 100, 25, "Seizures predicted (%)"});
  const Plot rate = rows.panel(rows.left + pitch, pitch - 30,
                               axis_around(0, highest_rate, "False alarms (per hour)"));
  const Plot area =
      rows.panel(rows.left + 2 * pitch, pitch - 30, {0, 1, 0.25, "Window AUC (no unit)"});
  svg.line(area.at(0.5, 0), area.at(0.5, 1), {kInk, 0.9, "3 2"});

  bool any_exact = false;
  rows.for_each([&](const SubjectContent& subject, double y, SeriesStyle style) {
    const auto draw = [&](const Plot& plot, Metric value, const ShownInterval& interval,
                          double scale) {
      if (!value) return;
      if (const auto& bounds = interval.bounds) {
        svg.line({plot.x_at(scale * bounds->low), y}, {plot.x_at(scale * bounds->high), y},
                 {style.colour, 1, interval.is_exact ? kExactDashes : ""});
      }
      any_exact = any_exact || interval.is_exact;
      svg.marker({plot.x_at(scale * *value), y}, style.shape, style.colour);
    };
    const Metrics& own = subject.result;
    draw(sensitivity, own.sensitivity, shown_sensitivity_interval(own), 100);
    draw(rate, own.false_alarms_per_hour, shown_rate_interval(own), 1);
    if (const Metric target = own.target_false_alarms_per_hour)
      svg.line({rate.x_at(*target), y - 5}, {rate.x_at(*target), y + 5}, {kVermilion, 1.2});
    if (const auto& range = own.window_auc_chance_range) {
      svg.rectangle(
          {area.x_at(range->low), y - 2, area.x_at(range->high) - area.x_at(range->low), 4},
          kLightGrey);
    }
    draw(area, own.window_auc, {}, 1);
    if (own.chance_sensitivity && own.sensitivity)
      svg.marker({sensitivity.x_at(100 * *own.chance_sensitivity), y}, Shape::ring, kInk, 2.4);
  });
  const std::string_view colour = runs.size() > 1 ? kGrey : kBlue;
  std::vector<LegendEntry> legend = {{"95 % interval, allowing for drift", colour, {}, ""}};
  if (any_exact) legend.push_back({"Exact 95 % interval", colour, {}, kExactDashes});
  legend.push_back({"Random alarms with the same time in warning", kInk, Shape::ring});
  if (has_target) legend.push_back({"Target rate", kVermilion, {}, ""});
  legend.push_back({"Chance", kInk, {}, "3 2"});
  legend.push_back({"AUC by chance (95 %)", kLightGrey});
  rows.legend(legend);
  return {rows.sheet.finish(
      "cohort",
      std::string("The values of the table. The intervals are widened where the results differ "
                  "from one part of the record to the next.") +
          (any_exact ? " A dotted interval could not be, so it may be too narrow." : "") +
          " A value that is undefined has no marker.")};
}

std::vector<Figure> state_figure(const std::vector<RunContent>& runs, const Breakdown& breakdown) {
  std::vector<StateMetrics> states;
  std::vector<std::string> names;
  double highest_rate = 0;
  const auto row_of = [&](const StateMetrics& state) {
    return static_cast<std::size_t>(
        std::ranges::find(states, state.identity(), &StateMetrics::identity) - states.begin());
  };
  for (const RunContent& run : runs) {
    for (const StateMetrics& state : breakdown.states_of(run.results)) {
      highest_rate = std::max(highest_rate, state.false_alarms_per_hour.value_or(0));
      if (row_of(state) < states.size()) continue;
      states.push_back(state);
      names.push_back(state.context ? shorten(*state.context, 16) + ": " + state.state
                                    : state.state);
    }
  }
  if (states.empty()) return {};
  RowFigure rows(runs, std::string(breakdown.title), names, 36);
  Svg& svg = rows.sheet.svg;
  constexpr double kCountsWidth = 96;
  const double pitch = (kFigureWidth - rows.left) / 2;
  const Plot sensitivity =
      rows.panel(rows.left, pitch - kCountsWidth, {0, 100, 25, "Seizures predicted (%)"});
  const Plot rate = rows.panel(rows.left + pitch, pitch - kCountsWidth,
                               axis_around(0, highest_rate, "False alarms (per hour)", 4));
  for (std::size_t r = 0; r < runs.size(); ++r) {
    const SeriesStyle style = series_style(r);
    for (const StateMetrics& state : breakdown.states_of(runs[r].results)) {
      const double y = rows.y_of(row_of(state), r);
      const auto draw = [&](const Plot& plot, Metric value, double scale,
                            const std::string& counts) {
        if (value) svg.marker({plot.x_at(scale * *value), y}, style.shape, style.colour);
        svg.text({plot.box.right() + 8, y}, counts,
                 {.colour = kGrey, .size = runs.size() > 1 ? 8 : kFontSize});
      };
      draw(sensitivity, state.sensitivity, 100,
           count_text(state.predicted) + " of " + count_text(state.lead_seizures));
      draw(rate, state.false_alarms_per_hour, 1,
           fmt::format("{} in {:.0f} h", count_text(state.false_alarms), state.interictal_hours));
    }
  }
  if (runs.size() > 1) rows.legend({});
  return {rows.sheet.finish(std::string(breakdown.name),
                            "The values of the table, with the counts behind them. Alarms that "
                            "only follow a state are both more sensitive and more often false "
                            "in it.")};
}

std::vector<Figure> audit_figure(const RunContent& run) {
  const auto was_retrained = [](const SubjectAudit& audit) {
    return audit.measures && audit.measures->protocols.shuffled.metrics;
  };
  if (std::ranges::none_of(run.audit, was_retrained)) return {};
  RowFigure rows({&run, 1}, "Audit: real and invented onsets", subject_names({&run, 1}));
  Svg& svg = rows.sheet.svg;
  const double pitch = (kFigureWidth - rows.left + 14) / 3;
  double left = rows.left;
  for (const auto& [protocol, title] :
       {std::pair{AuditProtocol::shuffled, "AUC, shuffled windows"},
        {AuditProtocol::leave_one_seizure_out, "AUC, one seizure left out"},
        {AuditProtocol::prospective, "AUC, prospective"}}) {
    const Plot plot =
        rows.panel(std::exchange(left, left + pitch), pitch - 30, {0, 1, 0.25, title});
    svg.line(plot.at(0.5, 0), plot.at(0.5, 1), {kInk, 0.9, "3 2"});
    rows.for_each([&, shown = protocol](const SubjectContent& subject, double y, SeriesStyle) {
      const auto audit = std::ranges::find(run.audit, subject.name, &SubjectAudit::subject);
      if (audit == run.audit.end() || !audit->measures) return;
      for (const double auc : audit->measures->invented_onsets.window_auc[shown])
        svg.marker({plot.x_at(auc), y}, Shape::ring, kVermilion, 2.4);
      if (const Metric auc = audit->measures->protocols[shown].auc())
        svg.marker({plot.x_at(*auc), y}, Shape::circle, kBlue);
    });
  }
  rows.legend({{"Real onsets", kBlue, Shape::circle},
               {"Invented onsets, one draw each", kVermilion, Shape::ring},
               {"Chance", kInk, {}, "3 2"}});
  return {rows.sheet.finish(
      "audit",
      "The pipeline retrained on the real onsets, and on onsets invented in interictal time. A "
      "protocol that scores the invented ones highly is no evidence, and an effect is real only "
      "where the real onsets stand clear of them.")};
}

std::vector<Figure> prediction_time_figure(const std::vector<RunContent>& runs) {
  double longest_s = 0;
  bool any = false;
  bool repeats = false;
  for (const RunContent& run : runs) {
    // An extended warning has no limits to draw it against.
    if (run.scoring.retrigger) return {};
    for (const SubjectContent& subject : run.subjects) {
      longest_s = std::max(longest_s, subject.scoring.sph.seconds + subject.scoring.sop.seconds);
      any = any || (subject.trace && subject.trace->events.predicted > 0);
      repeats = repeats || subject.repeats() > 1;
    }
  }
  if (!any) return {};
  RowFigure rows(runs, "Prediction times by subject", subject_names(runs));
  Svg& svg = rows.sheet.svg;
  const Plot plot = rows.panel(rows.left, kFigureWidth - rows.left - 80,
                               axis_around(0, longest_s / 60, "Time from alarm to onset (min)", 8));
  rows.for_each([&](const SubjectContent& subject, double y, SeriesStyle style) {
    const double sph_s = subject.scoring.sph.seconds;
    const double reach = runs.size() > 1 ? 3.5 : 7;
    for (const double limit_s : {sph_s, sph_s + subject.scoring.sop.seconds}) {
      const double x = plot.x_at(limit_s / 60);
      svg.line({x, y - reach}, {x, y + reach}, {kGrey, 1.2});
    }
    const auto& trace = subject.trace;
    svg.text({plot.box.right() + 10, y},
             trace ? std::to_string(trace->events.predicted) + " of " +
                         std::to_string(trace->events.lead_seizures)
                   : "no scores",
             {.colour = kGrey, .size = runs.size() > 1 ? 8 : kFontSize});
    if (!trace) return;
    for (const Alarm& alarm : trace->events.alarms) {
      if (!alarm.onset_s) continue;
      const Point at{plot.x_at((*alarm.onset_s - alarm.time_s) / 60), y};
      svg.marker(at, style.shape, "#ffffff", 3.7);
      svg.marker(at, style.shape, style.colour);
    }
  });
  rows.legend({{"Limits of a true alarm: SPH and SPH + SOP", kGrey, {}, ""}});
  return {rows.sheet.finish(
      "prediction-times",
      std::string("One marker for each predicted seizure; on the right, their number among the "
                  "scorable ones. Only alarms between the limits count as true, so random alarms "
                  "would lie there too.") +
          (repeats ? " The first repeat is shown." : ""))};
}

}  // namespace prodrome
