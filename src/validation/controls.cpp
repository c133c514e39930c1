#include "prodrome/validation/controls.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <set>

#include "validation/protocols/protocols.hpp"

namespace prodrome {
namespace {

constexpr std::array kCues = {"the time since the recording began",
                              "the time until the recording ends", "the recording's length",
                              "the gap before the recording"};

auto stretch_at(const std::vector<Interval>& stretches, double time_s) {
  return std::partition_point(stretches.begin(), stretches.end() - 1,
                              [&](const Interval& s) { return s.end_s < time_s - kTimeTolerance; });
}

std::array<double, kCues.size()> cues_at(const std::vector<Interval>& stretches, double time_s) {
  const auto stretch = stretch_at(stretches, time_s);
  const double gap_s = stretch == stretches.begin() ? 0 : stretch->start_s - (stretch - 1)->end_s;
  // Whole seconds, so that rounding errors make no differences.
  return {std::round(time_s - stretch->start_s), std::round(stretch->end_s - time_s),
          std::round(stretch->length_s()), std::round(gap_s)};
}

/// The share of `rising` that is below `value`, a tie counting half.
double rank_in(const std::vector<double>& rising, double value) {
  const auto [low, high] = std::equal_range(rising.begin(), rising.end(), value);
  return static_cast<double>((low - rising.begin()) + (high - rising.begin())) /
         static_cast<double>(2 * rising.size());
}

/// The ends of those windows before which nine tenths of `before_s` are covered.
std::vector<double> covered_ends(std::span<const Interval> windows, double before_s) {
  std::vector<double> covered_s = {0};
  std::vector<double> candidates_s;
  std::size_t first = 0;
  for (std::size_t i = 0; i < windows.size(); ++i) {
    const double end_s = windows[i].end_s;
    covered_s.push_back(
        covered_s.back() + end_s -
        (i == 0 ? windows[i].start_s : std::max(windows[i].start_s, windows[i - 1].end_s)));
    while (first < i && windows[first].end_s <= end_s - before_s) ++first;
    if (covered_s.back() - covered_s[first] >= 0.9 * before_s) candidates_s.push_back(end_s);
  }
  return candidates_s;
}

}  // namespace

std::vector<Seizure> invent_seizures(std::span<const Interval> windows, std::size_t count,
                                     double before_s, double apart_s, Random random) {
  std::vector<double> candidates_s = covered_ends(windows, before_s);
  random.shuffle(candidates_s);
  std::vector<Seizure> seizures;
  for (const double onset_s : candidates_s) {
    const auto is_near = [&](const Seizure& other) {
      return std::abs(other.onset_s - onset_s) < apart_s;
    };
    if (seizures.size() < count && std::ranges::none_of(seizures, is_near))
      seizures.push_back({onset_s, onset_s});
  }
  std::ranges::sort(seizures, {}, &Seizure::onset_s);
  return seizures;
}

std::vector<Seizure> shift_seizures(std::span<const Interval> windows,
                                    std::span<const double> onsets_s, double before_s,
                                    Random random) {
  constexpr int kMoves = 64;
  const std::vector<double> candidates_s = covered_ends(windows, before_s);
  if (candidates_s.empty() || onsets_s.empty()) return {};
  const double first_s = std::min(windows.front().start_s, onsets_s.front());
  const double span_s = std::max(windows.back().end_s, onsets_s.back()) - first_s;
  double step_s = windows.front().length_s();
  if (candidates_s.size() > 1)
    step_s = std::max(step_s, std::min(candidates_s[1] - candidates_s[0], before_s));
  std::vector<Seizure> best;
  for (int move = 0; move < kMoves && best.size() < onsets_s.size(); ++move) {
    const double shift_s = random.uniform() * span_s;
    std::vector<Seizure> kept;
    for (const double onset_s : onsets_s) {
      const double moved_s = first_s + std::fmod(onset_s - first_s + shift_s, span_s);
      const auto next = std::ranges::lower_bound(candidates_s, moved_s);
      if (next != candidates_s.end() && *next - moved_s <= step_s) kept.push_back({*next, *next});
    }
    if (kept.size() > best.size()) best = std::move(kept);
  }
  std::ranges::sort(best, {}, &Seizure::onset_s);
  return best;
}

std::vector<BoundaryCue> boundary_cues(const LabelledWindows& windows) {
  std::vector<double> last_s(windows.clusters.size());
  std::array<std::vector<double>, kCues.size()> all;
  for (std::size_t row = 0; row < windows.windows.size(); ++row) {
    const double time_s = windows.windows[row].end_s;
    if (windows.cluster_of[row] >= 0) last_s[windows.cluster_of[row]] = time_s;
    const auto values = cues_at(windows.stretches, time_s);
    for (std::size_t c = 0; c < kCues.size(); ++c) all[c].push_back(values[c]);
  }
  const std::vector<std::size_t> used = windows.used_clusters();
  std::set<double> recordings_s;
  for (const std::size_t cluster : used)
    recordings_s.insert(stretch_at(windows.stretches, last_s[cluster])->start_s);
  const auto independent = static_cast<double>(recordings_s.size());
  std::vector<BoundaryCue> cues;
  for (std::size_t c = 0; c < kCues.size() && !used.empty(); ++c) {
    std::ranges::sort(all[c]);
    double variance = 0;
    for (const double value : all[c])
      variance += std::pow(rank_in(all[c], value) - 0.5, 2) / static_cast<double>(all[c].size());
    const auto count = static_cast<double>(used.size());
    double mean = 0;
    for (const std::size_t cluster : used)
      mean += rank_in(all[c], cues_at(windows.stretches, last_s[cluster])[c]) / count;
    const double z = variance > 0 ? std::abs(mean - 0.5) / std::sqrt(variance / independent) : 0;
    cues.push_back(
        {kCues[c], mean, std::min(1.0, kCues.size() * std::erfc(z / std::numbers::sqrt2))});
  }
  return cues;
}

bool classes_lie_apart(const LabelledWindows& windows) {
  const std::vector<int> parts = blocks_between(windows.joins_s, windows);
  std::set<int> with_interictal;
  for (const std::size_t row : windows.rows_with(Label::interictal))
    with_interictal.insert(parts[row]);
  const std::vector<std::size_t> preictal = windows.rows_with(Label::preictal);
  const auto apart = std::ranges::count_if(
      preictal, [&](std::size_t row) { return !with_interictal.contains(parts[row]); });
  return !windows.joins_s.empty() && 2 * apart > std::ssize(preictal);
}

}  // namespace prodrome
