#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "report/figures/figures.hpp"
#include "report/figures/tracks.hpp"
#include "report/wording.hpp"

namespace prodrome {
namespace {

constexpr double kHourS = 3600;
constexpr double kLeft = 54;
constexpr double kWidth = kFigureWidth - kLeft - 16;
constexpr double kFoldLane = 11;

constexpr std::size_t kMostRows = 8;
constexpr double kLongRecordH = 24 * 60;

/// Four rows, in days from the first.
std::vector<TimeView> rows_of_days(double first_d, double last_d) {
  constexpr int kRows = 4;
  const double zero_d = std::floor(first_d);
  const double span_d = std::ceil((last_d - zero_d) / kRows);
  std::vector<TimeView> rows;
  rows.reserve(kRows);
  for (int row = 0; row < kRows; ++row) {
    rows.push_back({zero_d * 24 * kHourS,
                    24 * kHourS,
                    {row * span_d, (row + 1) * span_d, round_step(span_d, 12)},
                    kLeft,
                    kWidth});
  }
  return rows;
}

/// Each row's span. A row is a day, or several where days would not fit on a page; rows with
/// neither a score nor a seizure are left out.
std::vector<TimeView> rows_of(const Trace& trace) {
  std::vector<double> times_s;
  times_s.reserve(trace.scores.size());
  for (const Score& score : trace.scores) times_s.push_back(score.time_s);
  for (const Seizure& seizure : trace.subject.seizures) times_s.push_back(seizure.onset_s);
  const double first_h = std::ranges::min(times_s) / kHourS;
  const double last_h = std::ranges::max(times_s) / kHourS;
  // Another tool's times may count from 1970.
  const double origin_h = first_h >= 0 && first_h < 1000 ? 0 : std::floor(first_h);
  if (last_h - origin_h <= 26) {
    Axis axis = axis_around(origin_h, last_h, "", 13);
    axis.high = std::max(std::min(axis.high, last_h + 0.02 * (last_h - origin_h)), axis.low + 1e-3);
    return {{0, kHourS, axis, kLeft, kWidth}};
  }
  if (last_h - origin_h > kLongRecordH) return rows_of_days(first_h / 24, last_h / 24);
  for (double days = 1;; days = std::ceil(days * 1.3)) {
    const double span_h = 24 * days;
    std::set<double> used;
    for (const double time_s : times_s)
      used.insert(std::max(std::ceil((time_s / kHourS - origin_h) / span_h) - 1, 0.0));
    if (used.size() > kMostRows) continue;
    std::vector<TimeView> rows;
    for (const double row : used) {
      const double start_h = origin_h + row * span_h;
      rows.push_back({0, kHourS, {start_h, start_h + span_h, 2 * days}, kLeft, kWidth});
    }
    // The last row ends with the data, at the same scale.
    Axis& last = rows.back().axis;
    last.high = std::clamp(last_h + 0.005 * span_h, last.low + last.step, last.high);
    rows.back().width = kWidth * (last.high - last.low) / span_h;
    return rows;
  }
}

struct FoldSpan {
  int fold = 0;
  Interval span;
};

std::vector<FoldSpan> fold_spans(const Trace& trace) {
  std::vector<FoldSpan> spans;
  for (const Score& score : trace.scores) {
    if (spans.empty() || spans.back().fold != score.fold)
      spans.push_back({score.fold, {score.time_s - trace.timing.step_s}});
    spans.back().span.end_s = score.time_s;
  }
  std::erase_if(spans, [](const FoldSpan& span) { return span.fold == 0; });
  return spans;
}

void draw_folds(Svg& svg, const TimeView& view, double top, const std::vector<FoldSpan>& spans) {
  svg.text({view.left - 5, top + kFoldLane / 2}, "Fold", {Anchor::end});
  for (std::size_t i = 0; i < spans.size(); ++i) {
    const double left = view.x_at(spans[i].span.start_s);
    const double width = view.x_at(spans[i].span.end_s) - left;
    if (width <= 0) continue;
    svg.rectangle({left, top, width, kFoldLane}, i % 2 == 0 ? "#cfe5f3" : "#9ccae6");
    const std::string number = std::to_string(spans[i].fold);
    if (text_width(number) < width)
      svg.text({left + width / 2, top + kFoldLane / 2}, number,
               {.anchor = Anchor::middle, .size = 9});
  }
}

/// Those that would run into the one before are left out.
void draw_seizure_numbers(Svg& svg, const TimeView& view, double y, const Trace& trace) {
  double free_from = 0;
  for (const Cluster& cluster : trace.clusters) {
    const std::string label = fmt::format("S{}", cluster.lead + 1);
    const double x = view.x_at(cluster.onset_s);
    if (!view.shows(cluster.onset_s) || x - text_width(label) / 2 < free_from) continue;
    svg.text({x, y}, label, {.anchor = Anchor::middle, .bold = true, .size = 9});
    free_from = x + text_width(label) / 2 + 1;
  }
}

}  // namespace

std::vector<Figure> timeline_figure(const Case& shown) {
  if (!shown.subject.trace) return {};
  const Trace& trace = *shown.subject.trace;
  const Tracks tracks(trace, shown.subject.scoring);
  std::vector<TimeView> rows = rows_of(trace);
  const bool nominal = !trace.subject.joins_s.empty();
  rows.back().axis.title = fmt::format("{} ({})", nominal ? "Nominal time" : "Time",
                                       rows.back().unit_s > kHourS ? "days" : "h");
  std::vector<FoldSpan> folds = fold_spans(trace);
  const bool interleaved = folds.size() > 100;
  if (interleaved) folds.clear();

  FigureSheet sheet(shown.label + ": timeline", {&shown.run});
  for (const TimeView& row : rows) {
    if (!tracks.is_crowded(row)) draw_seizure_numbers(sheet.svg, row, sheet.top + 5, trace);
    Plot lowest = tracks.draw(sheet.svg, row, sheet.top + 11, true);
    if (!folds.empty()) {
      draw_folds(sheet.svg, row, lowest.box.bottom() + 7, folds);
      lowest.box.height += 7 + kFoldLane;
    }
    lowest.draw_x_axis(sheet.svg);
    sheet.top = lowest.box.bottom() + 20;
  }
  sheet.top += 12;
  sheet.legend(tracks.legend(rows.front()));

  const EventCounts& events = trace.events;
  std::string caption = fmt::format(
      "{} of {} predicted, with {} in {:.1f} interictal hours. Scores have no unit. Each point of "
      "a line stands for {}: the mean and range of the scores{}.",
      events.predicted, counted(events.lead_seizures, "scorable lead seizure"),
      counted(events.false_alarms, "false alarm"), events.interictal_s / kHourS,
      rounded_time(
          std::max((rows[0].end_s() - rows[0].start_s()) / rows[0].width, trace.timing.step_s)),
      tracks.has_levels() ? ", and the highest level, which is the value that the alarm rule makes "
                            "of the scores and holds against its threshold"
                          : "");
  if (const double soon = shown.subject.first_repeat().postictal_false_alarms.value_or(0);
      soon > 0) {
    caption += fmt::format(
        " Of the false alarms, {} came while the rule still remembered a seizure.", soon);
  }
  const auto skips = [](const TimeView& a, const TimeView& b) { return a.axis.high < b.axis.low; };
  if (std::ranges::adjacent_find(rows, skips) != rows.end())
    caption += " Rows with neither a score nor a seizure are left out.";
  if (shown.run.results.is_of_alarms())
    caption += " Only the alarms are known, so the score is 1 at each and 0 elsewhere.";
  if (interleaved) caption += " The folds change too often to be drawn.";
  if (nominal) caption += " The dataset does not say how far apart some recordings are.";
  return {sheet.finish("timeline", caption + repeat_remark(shown.subject))};
}

}  // namespace prodrome
