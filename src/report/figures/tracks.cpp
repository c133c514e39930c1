#include "report/figures/tracks.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace prodrome {
namespace {

constexpr double kAlarmLane = 12;
constexpr double kScoreHeight = 32;
constexpr double kLevelHeight = 42;
constexpr double kBetweenTracks = 11;

constexpr std::string_view kNotRecorded = "#d9d9d9";
constexpr std::string_view kNotScored = "#e9f0f5";
constexpr std::string_view kInTime = "#fde6b0";
constexpr std::string_view kUnscoredTick = "#aaaaaa";
constexpr std::string_view kThresholdDashes = "4 2";

/// The values that fall on one unit of the figure's width.
struct Bin {
  double x = 0;
  double least = 0;
  double most = 0;
  double sum = 0;
  double count = 0;
};

/// One list of bins for each run of scores without a gap that would show.
std::vector<std::vector<Bin>> bins_of(const Trace& trace, const std::vector<double>& values,
                                      const TimeView& view) {
  std::vector<std::vector<Bin>> runs;
  double last_s = 0;
  for (const Score& score : scores_between(trace, view.start_s(), view.end_s())) {
    const double value = values[&score - trace.scores.data()];
    if (!std::isfinite(value)) continue;
    const double x = view.x_at(score.time_s);
    const bool gap = score.time_s - last_s > 1.5 * trace.timing.step_s && x - view.x_at(last_s) > 1;
    if (runs.empty() || gap) runs.emplace_back();
    std::vector<Bin>& bins = runs.back();
    if (bins.empty() || std::floor(bins.back().x) != std::floor(x))
      bins.push_back({x, value, value});
    Bin& bin = bins.back();
    bin = {bin.x, std::min(bin.least, value), std::max(bin.most, value), bin.sum + value,
           bin.count + 1};
    last_s = score.time_s;
  }
  return runs;
}

template <class Value>
std::vector<Point> line_of(const std::vector<Bin>& bins, const Plot& plot, Value value) {
  std::vector<Point> points;
  points.reserve(bins.size());
  for (const Bin& bin : bins) points.push_back({bin.x, plot.y_at(std::invoke(value, bin))});
  return points;
}

void draw_scores(Svg& svg, const Plot& plot, const std::vector<Bin>& bins) {
  std::vector<Point> band = line_of(bins, plot, &Bin::most);
  const std::vector<Point> floor = line_of(bins, plot, &Bin::least);
  band.insert(band.end(), floor.rbegin(), floor.rend());
  if (bins.size() == 1) svg.polyline(band, {"#b0b0b0", 1});
  svg.polygon(band, "#b0b0b0");
  svg.polyline(line_of(bins, plot, [](const Bin& bin) { return bin.sum / bin.count; }),
               {"#4d4d4d", 0.6});
}

/// From 0 to 1 if that suits the values.
Axis axis_for(std::vector<double> values, const std::vector<double>& more, std::string title) {
  values.insert(values.end(), more.begin(), more.end());
  std::erase_if(values, [](double value) { return !std::isfinite(value); });
  // Small probabilities would lie flat on that axis.
  if (values.empty() || (std::ranges::min(values) >= 0 && std::ranges::max(values) <= 1 + 1e-9 &&
                         std::ranges::max(values) > 0.4))
    return {0, 1, 1, std::move(title)};
  const auto [least, most] = std::ranges::minmax(values);
  Axis axis = axis_around(least, most, std::move(title), 8);
  axis.step = round_step(axis.high - axis.low, 3);
  if (axis.ticks().size() < 2) axis = axis_around(least, most, axis.title, 3);
  return axis;
}

void shade(Svg& svg, const TimeView& view, const Box& box, Interval span, std::string_view fill) {
  const double left = view.x_at(span.start_s);
  const double width = view.x_at(span.end_s) - left;
  if (width > 0.05) svg.rectangle({left, box.top, width, box.height}, fill);
}

/// Joined where the gap between them would not show.
std::vector<Interval> joined(const std::vector<Interval>& spans, const TimeView& view) {
  const double unseen_s = 0.5 * (view.end_s() - view.start_s()) / view.width;
  std::vector<Interval> result;
  for (const Interval& span : spans) {
    if (result.empty() || span.start_s - result.back().end_s > unseen_s) result.push_back(span);
    result.back().end_s = std::max(result.back().end_s, span.end_s);
  }
  return result;
}

}  // namespace

double TimeView::x_at(double time_s) const {
  return left + width * std::clamp((time_s - start_s()) / (end_s() - start_s()), 0.0, 1.0);
}

std::span<const Score> scores_between(const Trace& trace, double from_s, double to_s) {
  return {std::ranges::lower_bound(trace.scores, from_s, {}, &Score::time_s),
          std::ranges::upper_bound(trace.scores, to_s, {}, &Score::time_s)};
}

Tracks::Tracks(const Trace& trace, const ScoringOptions& scoring)
    : trace_(trace), scoring_(scoring) {
  for (const Score& score : trace.scores) {
    values_.push_back(score.value);
    const double start_s = score.time_s - trace.timing.step_s;
    if (scored_.empty() || start_s > scored_.back().end_s + kTimeTolerance)
      scored_.push_back({start_s});
    scored_.back().end_s = score.time_s;
  }
  has_levels_ = values_ != trace.levels;
  score_axis_ = axis_for(values_, has_levels_ ? std::vector<double>() : trace.thresholds, "Score");
  level_axis_ = axis_for(trace.levels, trace.thresholds, "Level");
}

double Tracks::height() const {
  return kAlarmLane + kScoreHeight + (has_levels_ ? kBetweenTracks + kLevelHeight : 24);
}

Plot Tracks::draw(Svg& svg, const TimeView& view, double top, bool with_y_axes) const {
  const double bottom = top + height();
  const double score_height = has_levels_ ? kScoreHeight : height() - kAlarmLane;
  const Plot scores{
      {view.left, top + kAlarmLane, view.width, score_height}, view.axis, score_axis_};
  Plot levels = has_levels_ ? Plot{{view.left, bottom - kLevelHeight, view.width, kLevelHeight},
                                   view.axis,
                                   level_axis_}
                            : scores;
  const auto frame = [&](const Plot& plot) {
    draw_background(svg, view, plot.box);
    svg.outline(plot.box, {kLightGrey, 0.5});
    if (with_y_axes) plot.draw_y_axis(svg);
  };
  frame(scores);
  for (const auto& bins : bins_of(trace_, values_, view)) draw_scores(svg, scores, bins);
  if (has_levels_) {
    frame(levels);
    for (const auto& bins : bins_of(trace_, trace_.levels, view))
      svg.polyline(line_of(bins, levels, &Bin::most), {kBlue, 1});
  }
  for (const auto& bins : bins_of(trace_, trace_.thresholds, view))
    svg.polyline(line_of(bins, levels, &Bin::least), {kVermilion, 0.8, kThresholdDashes});
  if (is_crowded(view)) {
    draw_ticks(svg, view, top);
  } else {
    draw_events(svg, view, top, bottom);
  }
  return levels;
}

bool Tracks::is_crowded(const TimeView& view) const {
  const double unit_s = (view.end_s() - view.start_s()) / view.width;
  return unit_s > scoring_.sph.seconds + scoring_.sop.seconds &&
         trace_.subject.seizures.size() + trace_.events.alarms.size() > 100;
}

void Tracks::draw_ticks(Svg& svg, const TimeView& view, double top) const {
  std::set<double> predicted_s;
  for (const Alarm& alarm : trace_.events.alarms) {
    if (alarm.onset_s) predicted_s.insert(*alarm.onset_s);
  }
  for (const Cluster& cluster : trace_.clusters) {
    if (!view.shows(cluster.onset_s)) continue;
    const double x = view.x_at(cluster.onset_s);
    const bool is_predicted = predicted_s.contains(cluster.onset_s);
    const bool is_scorable =
        !std::ranges::binary_search(trace_.events.not_scorable_s, cluster.onset_s);
    // Predicted ones stand above the others, so that colour is not needed to tell them apart.
    const double y = is_predicted ? top - 8 : top + 2;
    svg.line({x, y}, {x, y + 9},
             {is_predicted  ? kGreen
              : is_scorable ? "#000000"
                            : kUnscoredTick,
              0.9});
  }
}

void Tracks::draw_background(Svg& svg, const TimeView& view, const Box& box) const {
  std::vector<Interval> recorded;
  for (const Recording& recording : trace_.subject.recordings)
    recorded.insert(recorded.end(), recording.stretches.begin(), recording.stretches.end());
  svg.rectangle(box, recorded.empty() ? kNotScored : kNotRecorded);
  for (const Interval& span : joined(recorded, view)) shade(svg, view, box, span, kNotScored);
  const std::vector<Interval> scored = joined(scored_, view);
  for (const Interval& span : scored) shade(svg, view, box, span, "#ffffff");
  if (is_crowded(view)) return;
  double previous_end_s = -std::numeric_limits<double>::infinity();
  for (const Cluster& cluster : trace_.clusters) {
    const double latest_s = cluster.onset_s - scoring_.sph.seconds;
    const double earliest_s =
        std::max({latest_s - scoring_.sop.seconds, cluster.part.start_s, previous_end_s});
    for (const Interval& span : scored) {
      shade(svg, view, box, {std::max(span.start_s, earliest_s), std::min(span.end_s, latest_s)},
            kInTime);
    }
    previous_end_s = cluster.end_s;
  }
}

void Tracks::draw_events(Svg& svg, const TimeView& view, double top, double bottom) const {
  for (const double join_s : trace_.subject.joins_s) {
    if (view.shows(join_s))
      svg.line({view.x_at(join_s), top + kAlarmLane}, {view.x_at(join_s), bottom},
               {kGrey, 0.7, "1 2"});
  }
  for (const Seizure& seizure : trace_.subject.seizures) {
    if (!view.shows(seizure.onset_s)) continue;
    const bool leads = std::ranges::count(trace_.clusters, seizure.onset_s, &Cluster::onset_s) > 0;
    const double x = view.x_at(seizure.onset_s);
    svg.line({x, top}, {x, bottom}, leads ? Stroke{"#000000", 1.3} : Stroke{kPurple, 1, "3 1.5"});
  }
  for (const Alarm& alarm : trace_.events.alarms) {
    if (!view.shows(alarm.time_s)) continue;
    svg.marker({view.x_at(alarm.time_s), top + kAlarmLane / 2},
               alarm.onset_s ? Shape::down_triangle : Shape::cross,
               alarm.onset_s ? kGreen : kVermilion, alarm.onset_s ? 3.8 : 3.3);
  }
}

std::vector<LegendEntry> Tracks::legend(const TimeView& view) const {
  std::vector<LegendEntry> entries = {{"Score: mean and range", kGrey, {}, ""}};
  if (has_levels_) entries.push_back({"Level of the alarm rule", kBlue, {}, ""});
  entries.push_back({"Threshold", kVermilion, {}, kThresholdDashes});
  if (is_crowded(view)) {
    entries.push_back({"Lead seizure, predicted (upper ticks)", kGreen, {}, ""});
    entries.push_back({"Missed", "#000000", {}, ""});
    entries.push_back({"Not scorable", kUnscoredTick, {}, ""});
  } else {
    entries.push_back({"True alarm", kGreen, Shape::down_triangle});
    entries.push_back({"False alarm", kVermilion, Shape::cross});
    entries.push_back({"Lead seizure", "#000000", {}, ""});
    if (trace_.subject.seizures.size() > trace_.clusters.size())
      entries.push_back({"Later seizure of a cluster", kPurple, {}, "3 1.5"});
    entries.push_back({"An alarm here is true", kInTime});
  }
  const bool knows_recordings = !trace_.subject.recordings.empty();
  entries.push_back({knows_recordings ? "Recorded, not scored" : "Not scored", kNotScored});
  if (knows_recordings) entries.push_back({"Not recorded", kNotRecorded});
  if (!trace_.subject.joins_s.empty())
    entries.push_back({"Gap of unknown length", kGrey, {}, "1 2"});
  return entries;
}

}  // namespace prodrome
