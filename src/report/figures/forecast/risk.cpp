// A forecast over time. Each row has the seizures, the forecasts and their levels, one above the
// other. What is drawn is summed into a bounded number of bins, however long the record is.

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <set>

#include "prodrome/formats/time_text.hpp"
#include "report/figures/forecast/figures.hpp"
#include "report/figures/forecast/style.hpp"
#include "report/figures/tracks.hpp"
#include "report/wording.hpp"

namespace prodrome {
namespace {

constexpr double kLeft = 60;
constexpr double kWidth = kFigureWidth - kLeft - 16;
constexpr double kTickHeight = 7;
constexpr double kPlotHeight = 70;
constexpr double kLaneHeight = 12;

/// Two weeks of hourly forecasts fit into a row one by one.
constexpr double kBinsInRow = 336;
constexpr double kMostRows = 3;
constexpr double kHourS = hours(1).seconds;

constexpr std::string_view kRange = "#cfcfcf";
constexpr std::string_view kLimitDashes = "4 2";

struct Row {
  TimeView view;
  double bin_s = 0;
  std::string heading;
};

Row row_from(double start_s, double span_s, double bin_s) {
  const double unit_s = span_s > 3 * kSecondsPerDay ? kSecondsPerDay : kHourS;
  const Axis axis{start_s / unit_s, (start_s + span_s) / unit_s, round_step(span_s / unit_s, 14),
                  unit_s > kHourS ? "Time (days)" : "Time (h)"};
  return {{0, unit_s, axis, kLeft, kWidth}, bin_s};
}

/// The whole record and, if that puts several forecasts into a bin, its end one by one.
std::vector<Row> rows_of(const Trace& trace) {
  const double step_s = trace.timing.step_s;
  const double first_s = trace.forecasts.front().time_s;
  const Forecast& last = trace.forecasts.back();
  const double onset_s = last.happened ? trace.clusters[last.next].onset_s : last.time_s;
  const double span_s =
      std::max(1.0, std::ceil((onset_s - last.time_s) / step_s)) * step_s + last.time_s - first_s;
  const double least_s = span_s / (kMostRows * kBinsInRow);
  // Bins of several hours would beat against the daily rhythm, so those become whole days.
  const double grain_s =
      least_s > std::max(2 * kHourS, step_s) && step_s < kSecondsPerDay ? kSecondsPerDay : step_s;
  const double bin_s = std::ceil(least_s / grain_s) * grain_s;
  const double bins = std::ceil(span_s / bin_s);
  const auto count = static_cast<std::size_t>(std::ceil(bins / kBinsInRow));
  const double row_s = std::ceil(bins / static_cast<double>(count)) * bin_s;
  std::vector<Row> rows;
  rows.reserve(count + 1);
  for (std::size_t r = 0; r < count; ++r) {
    rows.push_back(row_from(first_s + static_cast<double>(r) * row_s, row_s, bin_s));
    if (r + 1 < count) rows.back().view.axis.title.clear();
  }
  if (bin_s > step_s) {
    const double end_s = kBinsInRow * step_s;
    rows.push_back(row_from(first_s + span_s - end_s, end_s, step_s));
    rows.back().heading = "The end of the record, one forecast at a time";
  }
  return rows;
}

struct Bin {
  Interval span;
  double least = 0;
  double most = 0;
  double sum = 0;
  double count = 0;
  /// How many forecasts have each RiskLevel.
  std::array<double, 4> at_level{};
  /// That of the last forecast.
  Rating rating;
};

/// One list for each run of bins that hold a forecast.
std::vector<std::vector<Bin>> bins_of(const Trace& trace, const Row& row) {
  const double start_s = row.view.start_s();
  std::vector<std::vector<Bin>> runs;
  for (const Forecast& now : trace.forecasts) {
    const double time_s = now.time_s + kTimeTolerance;
    if (!row.view.shows(time_s)) continue;
    const double from_s = start_s + row.bin_s * std::floor((time_s - start_s) / row.bin_s);
    if (runs.empty() || from_s > runs.back().back().span.end_s + row.bin_s / 2) runs.emplace_back();
    std::vector<Bin>& bins = runs.back();
    if (bins.empty() || from_s > bins.back().span.start_s)
      bins.push_back({{from_s, from_s + row.bin_s}, now.value, now.value});
    Bin& bin = bins.back();
    bin.least = std::min(bin.least, now.value);
    bin.most = std::max(bin.most, now.value);
    bin.sum += now.value;
    ++bin.count;
    if (!trace.ratings.empty()) bin.rating = trace.ratings[now.row];
    ++bin.at_level.at(static_cast<std::size_t>(bin.rating.level));
  }
  return runs;
}

class RiskDrawing {
 public:
  explicit RiskDrawing(const Trace& trace) : trace_(trace), seizure_levels_(trace.clusters.size()) {
    const auto [least, most] = std::ranges::minmax(trace.forecasts, {}, &Forecast::value);
    const bool are_shares = least.value >= 0 && most.value <= 1;
    scale_ = are_shares ? 100 : 1;
    double sum = 0;
    for (const Forecast& now : trace.forecasts) {
      sum += now.value;
      if (now.happened && has_levels()) seizure_levels_[now.next] = trace.ratings[now.row].level;
    }
    const double mean = sum / static_cast<double>(trace.forecasts.size());
    axis_ = are_shares ? probability_axis(mean, most.value, "Forecast (%)", 5)
                       : axis_around(least.value, most.value, "Score", 4);
  }

  [[nodiscard]] bool has_levels() const { return !trace_.ratings.empty(); }
  [[nodiscard]] bool has_root_scale() const { return axis_.is_root; }

  void draw(FigureSheet& sheet, const Row& row) const {
    Svg& svg = sheet.svg;
    if (!row.heading.empty()) {
      svg.text({kLeft, sheet.top + 6}, row.heading, {.bold = true});
      sheet.top += 14;
    }
    const double plot_top = draw_seizures(svg, row.view, sheet.top) + 6;
    Plot plot{{kLeft, plot_top, kWidth, kPlotHeight}, row.view.axis, axis_};
    svg.outline(plot.box, {kLightGrey, 0.5});
    plot.draw_y_axis(svg);
    const std::vector<std::vector<Bin>> runs = bins_of(trace_, row);
    for (const std::vector<Bin>& bins : runs) draw_forecasts(svg, row.view, plot, bins);
    if (has_levels()) {
      draw_limits(svg, row.view, plot, runs);
      const Box lane{kLeft, plot.box.bottom() + 4, kWidth, kLaneHeight};
      svg.text({kLeft - 5, lane.top + kLaneHeight / 2 + 1}, "Level", {Anchor::end});
      for (const std::vector<Bin>& bins : runs) draw_levels(svg, row.view, lane, bins);
      plot.box = lane;
    }
    plot.draw_x_axis(svg);
    sheet.top = plot.box.bottom() + (plot.x.title.empty() ? 22 : 34);
  }

 private:
  /// A tick for each lead seizure, which stands the higher the higher its level was. Returns where
  /// they end.
  double draw_seizures(Svg& svg, const TimeView& view, double top) const {
    const double bottom = top + (has_levels() ? 3 : 1) * kTickHeight;
    svg.text({kLeft - 5, (top + bottom) / 2}, "Seizures", {Anchor::end});
    std::set<std::pair<RiskLevel, double>> ticks;
    for (std::size_t c = 0; c < trace_.clusters.size(); ++c) {
      const double onset_s = trace_.clusters[c].onset_s;
      if (view.shows(onset_s)) ticks.emplace(seizure_levels_[c], std::round(view.x_at(onset_s)));
    }
    for (const auto& [level, x] : ticks) {
      const double height = kTickHeight * std::max(1.0, static_cast<double>(level));
      // The pale colour of low risk would not show in a thin line.
      const std::string_view colour = !has_levels()             ? kInk
                                      : level == RiskLevel::low ? kBlue
                                                                : level_colour(level);
      svg.rectangle({x - 0.6, bottom - height, 1.2, kTickHeight}, colour);
    }
    return bottom;
  }

  [[nodiscard]] Point middle_of(const Bin& bin, const TimeView& view, const Plot& plot,
                                double value) const {
    return {view.x_at((bin.span.start_s + bin.span.end_s) / 2), plot.y_at(scale_ * value)};
  }

  void draw_forecasts(Svg& svg, const TimeView& view, const Plot& plot,
                      const std::vector<Bin>& bins) const {
    std::vector<Point> band(2 * bins.size());
    std::vector<Point> means(bins.size());
    for (std::size_t i = 0; i < bins.size(); ++i) {
      band[i] = middle_of(bins[i], view, plot, bins[i].most);
      band[band.size() - 1 - i] = middle_of(bins[i], view, plot, bins[i].least);
      means[i] = middle_of(bins[i], view, plot, bins[i].sum / bins[i].count);
    }
    if (std::ranges::any_of(bins, [](const Bin& bin) { return bin.count > 1; }))
      svg.polygon(band, kRange);
    svg.polyline(means, {kInk, 0.7});
  }

  void draw_limits(Svg& svg, const TimeView& view, const Plot& plot,
                   const std::vector<std::vector<Bin>>& runs) const {
    const auto draw_one = [&](std::optional<double> Rating::*limit, std::string_view colour) {
      std::vector<Point> points;
      for (const std::vector<Bin>& bins : runs) {
        for (const Bin& bin : bins) {
          if (bin.rating.*limit) points.push_back(middle_of(bin, view, plot, *(bin.rating.*limit)));
        }
      }
      svg.polyline(points, {colour, 0.8, kLimitDashes});
    };
    draw_one(&Rating::low_below, kBlue);
    draw_one(&Rating::high_above, level_colour(RiskLevel::high));
  }

  /// Each bin's height is shared among the levels, with high risk at the top.
  static void draw_levels(Svg& svg, const TimeView& view, const Box& lane,
                          const std::vector<Bin>& bins) {
    const double left = view.x_at(bins.front().span.start_s);
    const double right = view.x_at(bins.back().span.end_s);
    svg.rectangle({left, lane.top, right - left, lane.height}, level_colour(RiskLevel::medium));
    for (const RiskLevel level : {RiskLevel::low, RiskLevel::high}) {
      const bool hangs = level == RiskLevel::high;
      const double edge = hangs ? lane.top : lane.bottom();
      std::vector<Point> outline = {{left, edge}};
      outline.reserve(2 * bins.size() + 2);
      for (const Bin& bin : bins) {
        const double height =
            lane.height * bin.at_level.at(static_cast<std::size_t>(level)) / bin.count;
        const double y = hangs ? edge + height : edge - height;
        outline.push_back({view.x_at(bin.span.start_s), y});
        outline.push_back({view.x_at(bin.span.end_s), y});
      }
      outline.push_back({right, edge});
      svg.polygon(outline, level_colour(level));
    }
  }

  const Trace& trace_;
  /// For each cluster, the level of the last forecast in whose period it began.
  std::vector<RiskLevel> seizure_levels_;
  Axis axis_;
  /// From a forecast to the axis's unit.
  double scale_ = 1;
};

std::string caption_of(const SubjectContent& subject, const Row& first, bool is_root) {
  const double sph_s = subject.scoring.sph.seconds;
  std::string caption = fmt::format("The forecasts of a lead seizure in {} {}{}{}.",
                                    sph_s > 0 ? "a period of" : "the next",
                                    duration_text(subject.scoring.sop.seconds),
                                    sph_s > 0 ? " after a delay of " + duration_text(sph_s) : "",
                                    is_root ? ", on a square-root scale" : "");
  if (first.bin_s > subject.trace->timing.step_s) {
    caption +=
        fmt::format(" Over the whole record, each point sums up {}.", duration_text(first.bin_s));
  }
  if (subject.result.risk_levels) {
    caption +=
        " The strip shows how the time divides among the levels. A lead seizure's tick is at the "
        "top if it came at high risk, and at the bottom if at low risk. A grey one had no "
        "forecast.";
  }
  return caption + " A gap has no forecast that counts." + repeat_remark(subject);
}

}  // namespace

std::vector<Figure> risk_figure(const Case& shown) {
  const auto& trace = shown.subject.trace;
  if (!trace || trace->forecasts.empty()) return {};
  const RiskDrawing drawing(*trace);
  const std::vector<Row> rows = rows_of(*trace);
  FigureSheet sheet(shown.label + ": risk over time", {&shown.run});
  for (const Row& row : rows) drawing.draw(sheet, row);

  std::vector<LegendEntry> legend = {{"Forecast", kInk, {}, ""}};
  if (rows.front().bin_s > trace->timing.step_s) {
    legend.front().label = "Mean forecast";
    legend.push_back({"Range", kRange});
  }
  if (drawing.has_levels()) {
    legend.push_back({"Limit of low risk", kBlue, {}, kLimitDashes});
    legend.push_back({"Limit of high risk", level_colour(RiskLevel::high), {}, kLimitDashes});
    const std::vector<LegendEntry> levels = level_legend();
    legend.insert(legend.end(), levels.begin(), levels.end());
  }
  sheet.legend(legend);
  return {sheet.finish("risk", caption_of(shown.subject, rows.front(), drawing.has_root_scale()))};
}

}  // namespace prodrome
