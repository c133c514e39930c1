#include "report/cycles/exposure.hpp"

#include <algorithm>
#include <cmath>

namespace prodrome {
namespace {

constexpr std::size_t kHoursOfDay = 24;

std::vector<Exposure::Piece> hourly_pieces(std::span<const Interval> observed) {
  std::vector<Exposure::Piece> pieces;
  for (Interval rest : observed) {
    auto hour = static_cast<std::size_t>((rest.start_s + kTimeTolerance) / kCycleHour.seconds);
    for (; rest.length_s() > kTimeTolerance; ++hour) {
      const double end_s = std::min(rest.end_s, static_cast<double>(hour + 1) * kCycleHour.seconds);
      pieces.push_back({{rest.start_s, end_s}, hour});
      rest.start_s = end_s;
    }
  }
  return pieces;
}

/// Sums under a triangle that falls to 0 at `reach` places to either side.
std::vector<double> smoothed(const std::vector<double>& values, std::size_t reach) {
  std::vector<double> sums(values.size());
  for (std::size_t i = 0; i < sums.size(); ++i) {
    for (std::size_t j = i < reach ? 0 : i - reach; j < std::min(i + reach, sums.size()); ++j)
      sums[i] += values[j] * static_cast<double>(reach - (std::max(i, j) - std::min(i, j)));
  }
  return sums;
}

}  // namespace

Exposure::Exposure(std::span<const Interval> observed) : Exposure(hourly_pieces(observed)) {}

Exposure::Exposure(std::vector<Piece> pieces) : pieces_(std::move(pieces)) {
  before_.reserve(pieces_.size() + 1);
  for (const Piece& piece : pieces_) before_.push_back(before_.back() + piece.amount());
}

Exposure Exposure::with_daily_pattern(std::span<const double> onsets_s) const {
  return with_rates(
      onsets_s, [](std::size_t hour) { return hour % kHoursOfDay; }, 1);
}

Exposure Exposure::with_drift(std::span<const double> onsets_s, double period_s) const {
  return with_rates(
      onsets_s, [](std::size_t hour) { return hour / kHoursOfDay; },
      static_cast<std::size_t>(std::ceil(period_s / kSecondsPerDay)));
}

Exposure Exposure::with_rates(std::span<const double> onsets_s,
                              std::size_t (*group_of)(std::size_t hour), std::size_t reach) const {
  std::size_t groups = 0;
  for (const Piece& piece : pieces_) groups = std::max(groups, group_of(piece.hour) + 1);
  std::vector<double> counts(groups);
  std::vector<double> amounts(groups);
  for (const double onset_s : onsets_s) ++counts[group_of(hour_of(onset_s))];
  for (const Piece& piece : pieces_) amounts[group_of(piece.hour)] += piece.amount();
  counts = smoothed(counts, reach);
  amounts = smoothed(amounts, reach);
  std::vector<Piece> weighted = pieces_;
  for (Piece& piece : weighted)
    piece.weight *= counts[group_of(piece.hour)] / amounts[group_of(piece.hour)];
  std::erase_if(weighted, [](const Piece& piece) { return piece.weight == 0; });
  return Exposure(std::move(weighted));
}

std::size_t Exposure::piece_at(double time_s) const {
  const auto next = std::partition_point(
      pieces_.begin() + 1, pieces_.end(),
      [&](const Piece& piece) { return piece.span.start_s <= time_s + kTimeTolerance; });
  return next - pieces_.begin() - 1;
}

std::size_t Exposure::hour_of(double onset_s) const { return pieces_[piece_at(onset_s)].hour; }

double Exposure::position_of(double time_s) const {
  const std::size_t i = piece_at(time_s);
  const Interval& span = pieces_[i].span;
  return before_[i] + pieces_[i].weight * std::clamp(time_s - span.start_s, 0.0, span.length_s());
}

std::vector<double> Exposure::intervals_between(std::span<const double> onsets_s) const {
  std::vector<double> intervals(onsets_s.size());
  double previous = position_of(onsets_s.back()) - total();
  for (std::size_t i = 0; i < intervals.size(); ++i) {
    const double position = position_of(onsets_s[i]);
    intervals[i] = std::max(0.0, position - previous);
    previous = position;
  }
  return intervals;
}

std::vector<double> Exposure::shuffled_onsets(std::vector<double> intervals, Random& random) const {
  random.shuffle(intervals);
  std::vector<double> onsets_s(intervals.size());
  double position = random.uniform(0, total());
  std::size_t i = 0;
  for (std::size_t k = 0; k < intervals.size(); ++k) {
    position += intervals[k];
    if (position >= total()) {
      position = std::fmod(position, total());
      i = 0;
    }
    // The next onset is near, so strides find it sooner than a search of all the pieces would.
    for (const std::size_t stride : {256U, 16U, 1U}) {
      while (i + stride < pieces_.size() && before_[i + stride] <= position) i += stride;
    }
    onsets_s[k] = pieces_[i].span.start_s + (position - before_[i]) / pieces_[i].weight;
  }
  return onsets_s;
}

}  // namespace prodrome
