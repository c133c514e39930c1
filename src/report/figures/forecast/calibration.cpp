#include "report/statistics/calibration.hpp"

#include <algorithm>
#include <cmath>

#include "report/figures/forecast/figures.hpp"
#include "report/figures/forecast/style.hpp"
#include "report/figures/panels.hpp"
#include "report/markup.hpp"

namespace prodrome {
namespace {

constexpr std::string_view kDiagonalDashes = "4 3";

using Bins = std::vector<CalibrationBin>;

struct Panel {
  std::string heading;
  /// For each run. They are empty where it has none.
  std::vector<Bins> bins;
};

ForecastRecord record_of(const SubjectContent& subject) {
  return {subject.trace->forecasts, subject.scoring.sop.seconds};
}

bool are_alike(const ReliabilityBin& a, const ReliabilityBin& b) {
  return a.windows == b.windows && std::abs(a.preictal_share - b.preictal_share) < 1e-9;
}

/// The bins of results.json. They have intervals if the scores that were found give the same bins,
/// which `records` then gets.
Bins bins_of(const SubjectContent& subject, std::vector<ForecastRecord>& records) {
  const std::vector<ReliabilityBin>& stored = subject.result.forecast->bins;
  if (subject.trace) {
    const ForecastRecord record = record_of(subject);
    Bins found = calibration_bins({&record, 1});
    if (std::equal(found.begin(), found.end(), stored.begin(), stored.end(), are_alike)) {
      records.push_back(record);
      return found;
    }
  }
  Bins bins;
  bins.reserve(stored.size());
  for (const ReliabilityBin& bin : stored) bins.push_back({bin});
  return bins;
}

void draw_panel(Svg& svg, const Panels& panels, std::size_t index, const Panel& panel) {
  double highest = 0;
  double sum = 0;
  double count = 0;
  for (const Bins& bins : panel.bins) {
    for (const CalibrationBin& bin : bins) {
      const double top = bin.interval ? bin.interval->high : bin.preictal_share;
      highest = std::max({highest, bin.mean_score, top});
      sum += bin.mean_score * bin.windows;
      count += bin.windows;
    }
  }
  const auto axis = [&](std::string title) {
    return probability_axis(sum / count, highest, std::move(title), panels.is_large() ? 8 : 4);
  };
  const Plot plot = panels.draw(index, panel.heading, axis("Forecast (%)"), axis("Outcomes (%)"));
  svg.line(plot.at(0, 0), plot.at(100, 100), {kGrey, 0.9, kDiagonalDashes});
  for (std::size_t r = 0; r < panel.bins.size(); ++r) {
    const SeriesStyle style = series_style(r);
    for (const CalibrationBin& bin : panel.bins[r]) {
      const double x = 100 * bin.mean_score;
      if (bin.interval) {
        svg.line(plot.at(x, 100 * bin.interval->low), plot.at(x, 100 * bin.interval->high),
                 {style.colour, panels.is_large() ? 1 : 0.5});
      }
      svg.marker(plot.at(x, 100 * bin.preictal_share), style.shape, style.colour,
                 panels.is_large() ? 2.8 : 1.6);
    }
  }
}

bool is_empty(const Panel& panel) { return std::ranges::all_of(panel.bins, &Bins::empty); }

Figure figure_of(const std::vector<RunContent>& runs, const std::vector<Panel>& all,
                 std::string title, std::string kind, std::string caption) {
  std::vector<const RunContent*> shown;
  std::vector<LegendEntry> legend;
  const auto has_interval = [](const Bins& bins) { return !bins.empty() && bins[0].interval; };
  const bool has_intervals = std::ranges::any_of(
      all, [&](const Panel& panel) { return std::ranges::any_of(panel.bins, has_interval); });
  for (std::size_t r = 0; r < runs.size(); ++r) {
    if (std::ranges::all_of(all, [&](const Panel& panel) { return panel.bins[r].empty(); }))
      continue;
    shown.push_back(&runs[r]);
    legend.push_back({runs.size() > 1 ? shorten(runs[r].name, 40) : "A bin of the forecasts",
                      series_style(r).colour, series_style(r).shape});
  }
  FigureSheet sheet(std::move(title), shown);
  const Panels panels(sheet, all.size());
  for (std::size_t i = 0; i < all.size(); ++i) draw_panel(sheet.svg, panels, i, all[i]);
  legend.push_back({"Perfect calibration", kGrey, {}, kDiagonalDashes});
  sheet.legend(legend);
  caption +=
      " The forecasts that count are sorted into ten bins of equal size, with equal forecasts kept "
      "together. A marker sets a bin's mean forecast against the share of its forecasts that a "
      "lead seizure followed. Below the diagonal, the forecasts were too high. Small probabilities "
      "have a square-root scale.";
  if (has_intervals)
    caption +=
        " Upright lines are 95 % intervals, which allow for periods that overlap and for drift.";
  if (std::ranges::any_of(shown, &RunContent::has_repeats))
    caption += " The first repeat is shown.";
  return sheet.finish(std::move(kind), std::move(caption));
}

}  // namespace

std::vector<Figure> calibration_figures(const std::vector<RunContent>& runs) {
  const std::vector<std::string> names = subject_names(runs);
  Panel pooled{"All subjects", std::vector<Bins>(runs.size())};
  std::vector<Panel> own(names.size(), pooled);
  for (std::size_t r = 0; r < runs.size(); ++r) {
    std::vector<ForecastRecord> records;
    std::size_t subjects = 0;
    for (std::size_t s = 0; s < names.size(); ++s) {
      own[s].heading = names[s];
      const SubjectContent* subject = runs[r].is_forecast() ? runs[r].find(names[s]) : nullptr;
      if (subject == nullptr || !subject->result.forecast) continue;
      own[s].bins[r] = bins_of(*subject, records);
      ++subjects;
    }
    if (subjects > 1 && records.size() == subjects) pooled.bins[r] = calibration_bins(records);
  }
  std::erase_if(own, is_empty);
  std::vector<Figure> figures;
  if (!is_empty(pooled)) {
    figures.push_back(figure_of(runs, {pooled}, "Calibration in the cohort", "calibration-pooled",
                                "All the subjects together. Subjects differ in their rates, so the "
                                "spread of the bins is no sign of skill."));
  }
  if (!own.empty()) {
    figures.push_back(figure_of(runs, own, "Calibration by subject", "calibration",
                                "Each panel has its own scale."));
  }
  return figures;
}

}  // namespace prodrome
