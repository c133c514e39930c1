// What a timeline's row and a seizure's close-up have in common.
#pragma once

#include "report/figures/figure.hpp"

namespace prodrome {

/// A span of the timeline, and how it is drawn.
struct TimeView {
  /// Its axis counts in `unit_s` from `zero_s`.
  double zero_s = 0;
  double unit_s = 1;
  Axis axis;
  double left = 0;
  double width = 0;

  [[nodiscard]] double start_s() const { return zero_s + axis.low * unit_s; }
  [[nodiscard]] double end_s() const { return zero_s + axis.high * unit_s; }
  [[nodiscard]] double x_at(double time_s) const;
  [[nodiscard]] bool shows(double time_s) const { return time_s >= start_s() && time_s <= end_s(); }
};

/// Draws a lane of alarms, the scores and the alarm rule's level, one above the other, with the
/// seizures across them.
class Tracks {
 public:
  Tracks(const Trace& trace, const ScoringOptions& scoring);

  /// Returns the lowest plot, whose time axis is left to the caller.
  Plot draw(Svg& svg, const TimeView& view, double top, bool with_y_axes) const;
  [[nodiscard]] double height() const;
  [[nodiscard]] std::vector<LegendEntry> legend(const TimeView& view) const;
  /// Whether a warning is too short to be seen at that scale, so that events are only small ticks.
  [[nodiscard]] bool is_crowded(const TimeView& view) const;
  /// False where the rule holds the score itself against its threshold.
  [[nodiscard]] bool has_levels() const { return has_levels_; }

 private:
  void draw_background(Svg& svg, const TimeView& view, const Box& box) const;
  void draw_events(Svg& svg, const TimeView& view, double top, double bottom) const;
  void draw_ticks(Svg& svg, const TimeView& view, double top) const;

  const Trace& trace_;
  const ScoringOptions& scoring_;
  std::vector<double> values_;
  /// The time that scores cover.
  std::vector<Interval> scored_;
  bool has_levels_;
  Axis score_axis_;
  Axis level_axis_;
};

/// The scores with times in [from, to].
std::span<const Score> scores_between(const Trace& trace, double from_s, double to_s);

}  // namespace prodrome
