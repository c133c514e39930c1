#include "report/drawing/plot.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace prodrome {
namespace {

constexpr Stroke kAxisLine = {kInk, 0.7};
constexpr double kTickLength = 3;
/// In steps: what rounding may add to a tick.
constexpr double kSlack = 1e-9;

std::string tick_label(double value) {
  const std::string text = fmt::format("{:.8g}", std::abs(value));
  return value < 0 ? "−" + text : text;
}

double share_of(const Axis& axis, double value) {
  const double share = std::clamp((value - axis.low) / (axis.high - axis.low), 0.0, 1.0);
  return axis.is_root ? std::sqrt(share) : share;
}

/// Zero, and the round numbers that have room.
std::vector<double> root_ticks(const Axis& axis) {
  std::vector<double> values = {axis.high};
  double value = axis.high;
  while (share_of(axis, value) >= axis.step) {
    if (share_of(axis, values.back()) - share_of(axis, value) >= axis.step) values.push_back(value);
    value = round_step(value, 2.5);
  }
  values.push_back(0);
  std::ranges::reverse(values);
  return values;
}

}  // namespace

std::vector<double> Axis::ticks() const {
  if (is_root) return root_ticks(*this);
  constexpr int kMost = 100;
  std::vector<double> values;
  const double first = std::ceil(low / step - kSlack);
  for (int i = 0; i < kMost && first + i <= high / step + kSlack; ++i)
    values.push_back((first + i) * step);
  return values;
}

double round_step(double range, double parts) {
  const double least = range / parts;
  const double power = std::pow(10.0, std::floor(std::log10(least)));
  for (const double factor : {1.0, 2.0, 5.0}) {
    if (factor * power >= least * (1 - kSlack)) return factor * power;
  }
  return 10 * power;
}

Axis axis_around(double low, double high, std::string title, double parts) {
  if (high - low <= 1e-9 * std::abs(low)) high = low + std::max(1.0, std::abs(low));
  const double step = round_step(high - low, parts);
  return {std::floor(low / step + kSlack) * step, std::ceil(high / step - kSlack) * step, step,
          std::move(title)};
}

Axis root_axis(double high, std::string title, double parts) {
  return {0, high > 0 ? round_step(high, 1) : 1, 1 / parts, std::move(title), true};
}

double Plot::x_at(double value) const { return box.left + share_of(x, value) * box.width; }

double Plot::y_at(double value) const { return box.bottom() - share_of(y, value) * box.height; }

Box Plot::between(double from, double to, double least_width) const {
  return {x_at(from), box.top, std::max(x_at(to) - x_at(from), least_width), box.height};
}

void Plot::draw_x_axis(Svg& svg) const {
  const double base = box.bottom();
  svg.line({box.left, base}, {box.right(), base}, kAxisLine);
  for (const double tick : x.ticks()) {
    svg.line({x_at(tick), base}, {x_at(tick), base + kTickLength}, kAxisLine);
    svg.text({x_at(tick), base + 10}, tick_label(tick), {Anchor::middle});
  }
  if (!x.title.empty()) svg.text({box.left + box.width / 2, base + 24}, x.title, {Anchor::middle});
}

void Plot::draw_y_axis(Svg& svg) const {
  svg.line({box.left, box.top}, {box.left, box.bottom()}, kAxisLine);
  double widest = 0;
  for (const double tick : y.ticks()) {
    svg.line({box.left - kTickLength, y_at(tick)}, {box.left, y_at(tick)}, kAxisLine);
    svg.text({box.left - 5, y_at(tick)}, tick_label(tick), {Anchor::end});
    widest = std::max(widest, text_width(tick_label(tick)));
  }
  if (y.title.empty()) return;
  svg.text({box.left - widest - 14, box.top + box.height / 2}, y.title,
           {.anchor = Anchor::middle, .angle = -90});
}

void Plot::draw_heading(Svg& svg, std::string_view heading) const {
  svg.text({box.left, box.top - 11}, heading, {.bold = true});
}

double draw_legend(Svg& svg, double top, const std::vector<LegendEntry>& entries) {
  constexpr double kMargin = 8;
  constexpr double kLine = 15;
  Point at{kMargin, top + kLine / 2};
  for (const LegendEntry& entry : entries) {
    const double key = entry.dashes ? 18 : 11;
    const double width = key + 4 + text_width(entry.label);
    if (at.x > kMargin && at.x + width > kFigureWidth - kMargin) at = {kMargin, at.y + kLine};
    if (entry.dashes) svg.line(at, {at.x + key, at.y}, {entry.colour, 1.4, *entry.dashes});
    if (entry.shape) svg.marker({at.x + key / 2, at.y}, *entry.shape, entry.colour, 3.3);
    if (!entry.dashes && !entry.shape) svg.rectangle({at.x, at.y - 4.5, key, 9}, entry.colour);
    svg.text({at.x + key + 4, at.y}, entry.label);
    at.x += width + 12;
  }
  return at.y + kLine / 2;
}

void draw_colour_bar(Svg& svg, const Box& box, const Axis& axis, double first_share) {
  constexpr int kShades = 40;
  for (int i = 0; i < kShades; ++i) {
    // Each reaches to the top, under the next, so that no seam shows.
    svg.rectangle({box.left, box.top, box.width, box.height * (kShades - i) / kShades},
                  sequential_colour(std::lerp(first_share, 1.0, (i + 0.5) / kShades)));
  }
  svg.outline(box, {kGrey, 0.5});
  double widest = 0;
  for (const double tick : axis.ticks()) {
    const double y = box.bottom() - share_of(axis, tick) * box.height;
    svg.line({box.right(), y}, {box.right() + kTickLength, y}, kAxisLine);
    svg.text({box.right() + 5, y}, tick_label(tick));
    widest = std::max(widest, text_width(tick_label(tick)));
  }
  svg.text({box.right() + widest + 15, box.top + box.height / 2}, axis.title,
           {.anchor = Anchor::middle, .angle = -90});
}

}  // namespace prodrome
