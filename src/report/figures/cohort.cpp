// Figures with a row for each subject, and in it a line for each run.

#include <algorithm>
#include <utility>

#include "report/figures/figures.hpp"
#include "report/markup.hpp"

namespace prodrome {
namespace {

constexpr std::size_t kLongestName = 22;

class SubjectRows {
 public:
  SubjectRows(std::span<const RunContent> runs, std::string title)
      : sheet(std::move(title), pointers(runs)),
        runs_(runs),
        names_(subject_names(runs)),
        pitch_(std::max(7 * static_cast<double>(runs.size()) + 7,
                        std::min(60 / static_cast<double>(names_.size()), 30.0))),
        top_(sheet.top + 6) {
    for (const std::string& name : names_)
      left = std::max(left, text_width(shorten(name, kLongestName)) + 18);
    for (std::size_t s = 0; s < names_.size(); ++s)
      sheet.svg.text({left - 8, middle(s)}, shorten(names_[s], kLongestName), {Anchor::end});
  }

  /// Draws an empty panel.
  Plot panel(double from, double width, Axis axis) {
    Plot plot{{from, top_, width, pitch_ * static_cast<double>(names_.size())}, std::move(axis)};
    for (std::size_t s = 0; s < names_.size(); s += 2)
      sheet.svg.rectangle({from, middle(s) - pitch_ / 2, width, pitch_}, "#f3f3f3");
    plot.draw_x_axis(sheet.svg);
    sheet.top = plot.box.bottom() + 34;
    return plot;
  }

  /// Calls `draw(run, subject, y, style)` for each subject of each run.
  template <class Draw>
  void for_each(Draw draw) const {
    for (std::size_t s = 0; s < names_.size(); ++s) {
      for (std::size_t r = 0; r < runs_.size(); ++r) {
        const double offset = static_cast<double>(r) - static_cast<double>(runs_.size() - 1) / 2;
        if (const SubjectContent* subject = runs_[r].find(names_[s]))
          draw(runs_[r], *subject, middle(s) + 7 * offset, series_style(r));
      }
    }
  }

  void legend(const std::vector<LegendEntry>& more) {
    std::vector<LegendEntry> entries;
    for (std::size_t r = 0; runs_.size() > 1 && r < runs_.size(); ++r)
      entries.push_back(
          {shorten(runs_[r].name, 40), series_style(r).colour, series_style(r).shape});
    entries.insert(entries.end(), more.begin(), more.end());
    sheet.legend(entries);
  }

  Sheet sheet;
  double left = 0;

 private:
  static std::vector<const RunContent*> pointers(std::span<const RunContent> runs) {
    std::vector<const RunContent*> all;
    all.reserve(runs.size());
    for (const RunContent& run : runs) all.push_back(&run);
    return all;
  }
  [[nodiscard]] double middle(std::size_t row) const {
    return top_ + pitch_ * (static_cast<double>(row) + 0.5);
  }

  std::span<const RunContent> runs_;
  std::vector<std::string> names_;
  double pitch_;
  double top_;
};

}  // namespace

std::vector<Figure> cohort_figure(const std::vector<RunContent>& runs) {
  if (subject_names(runs).empty()) return {};
  SubjectRows rows(runs, "Results by subject");
  Svg& svg = rows.sheet.svg;
  double highest_rate = 0;
  rows.for_each([&](const RunContent&, const SubjectContent& subject, double, SeriesStyle) {
    if (const auto& interval = subject.result.false_alarms_per_hour_interval)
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

  rows.for_each(
      [&](const RunContent& run, const SubjectContent& subject, double y, SeriesStyle style) {
        const auto draw = [&](const Plot& plot, Metric value, std::optional<Bounds> interval,
                              double scale) {
          if (!value) return;
          const auto [low, high] = interval.value_or(Bounds{*value, *value});
          svg.line({plot.x_at(scale * low), y}, {plot.x_at(scale * high), y}, {style.colour, 1});
          svg.marker({plot.x_at(scale * *value), y}, style.shape, style.colour);
        };
        const Metrics& own = subject.result;
        const Metric per_hour = own.false_alarms_per_hour;
        draw(sensitivity, own.sensitivity, own.sensitivity_interval, 100);
        draw(rate, per_hour, own.false_alarms_per_hour_interval, 1);
        if (const auto& range = own.window_auc_chance_range) {
          svg.rectangle(
              {area.x_at(range->low), y - 2, area.x_at(range->high) - area.x_at(range->low), 4},
              kLightGrey);
        }
        draw(area, own.window_auc, {}, 1);
        Metric by_chance = own.chance_sensitivity;
        if (!run.scoring.retrigger && per_hour)
          by_chance = *per_hour * run.scoring.sop.seconds / 3600;
        if (by_chance && own.sensitivity)
          svg.marker({sensitivity.x_at(100 * *by_chance), y}, Shape::ring, kInk, 2.4);
      });
  rows.legend({{"Exact 95 % interval", runs.size() > 1 ? kGrey : kBlue, {}, ""},
               {"As many random alarms", kInk, Shape::ring},
               {"Chance", kInk, {}, "3 2"},
               {"AUC by chance (95 %)", kLightGrey}});
  return {rows.sheet.finish("cohort",
                            "The values of the table, with Clopper–Pearson intervals for the "
                            "sensitivity and Poisson intervals for the rate. A value that is "
                            "undefined has no marker.")};
}

std::vector<Figure> audit_figure(const RunContent& run) {
  const auto was_retrained = [](const SubjectAudit& audit) {
    return audit.measures && audit.measures->protocols.shuffled.metrics;
  };
  if (std::ranges::none_of(run.audit, was_retrained)) return {};
  SubjectRows rows({&run, 1}, "Audit: real and invented onsets");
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
    rows.for_each([&, shown = protocol](const RunContent&, const SubjectContent& subject, double y,
                                        SeriesStyle) {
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
    longest_s = std::max(longest_s, run.scoring.sph.seconds + run.scoring.sop.seconds);
    for (const SubjectContent& subject : run.subjects) {
      any = any || (subject.trace && subject.trace->events.predicted > 0);
      repeats = repeats || subject.repeats() > 1;
    }
  }
  if (!any) return {};
  SubjectRows rows(runs, "Prediction times by subject");
  Svg& svg = rows.sheet.svg;
  const Plot plot = rows.panel(rows.left, kFigureWidth - rows.left - 80,
                               axis_around(0, longest_s / 60, "Time from alarm to onset (min)", 8));
  for (const RunContent& run : runs) {
    const double sph_s = run.scoring.sph.seconds;
    for (const double limit_s : {sph_s, sph_s + run.scoring.sop.seconds})
      svg.line(plot.at(limit_s / 60, 0), plot.at(limit_s / 60, 1), {kGrey, 0.9, "3 2"});
  }
  rows.for_each([&](const RunContent&, const SubjectContent& subject, double y, SeriesStyle style) {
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
  rows.legend({{"Limits of a true alarm: SPH and SPH + SOP", kGrey, {}, "3 2"}});
  return {rows.sheet.finish(
      "prediction-times",
      std::string("One marker for each predicted seizure; on the right, their number among the "
                  "scorable ones. Only alarms between the limits count as true, so random alarms "
                  "would lie there too.") +
          (repeats ? " The first repeat is shown." : ""))};
}

}  // namespace prodrome
