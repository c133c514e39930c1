#include "scoring/chance/coverage.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "prodrome/scoring/chance.hpp"

namespace prodrome {
namespace {

constexpr double kLongAgo = std::numeric_limits<double>::infinity();
/// A flag casts doubt on the whole result, so it takes more than the usual level.
constexpr double kLevel = 0.01;
/// Real recordings are a little uneven. It takes this share of the onsets, at this many times the
/// number that chance gives.
constexpr double kLeastShare = 0.4;
constexpr double kLeastExcess = 2;

double band_end_s(std::size_t band) { return 60 * std::exp2(static_cast<double>(band) / 4); }

/// The covered time, joined over the few seconds between files.
std::vector<Interval> stretches_of(const TimeSet& covered, double longest_pause_s) {
  std::vector<Interval> stretches;
  for (const Interval& span : covered.intervals()) {
    if (stretches.empty() || span.start_s - stretches.back().end_s > longest_pause_s)
      stretches.push_back(span);
    stretches.back().end_s = span.end_s;
  }
  return stretches;
}

/// The stretches whose start the past seizures do not explain. Scoring may well resume at a
/// cluster's end, or always as long after a seizure: the matched test allows for that.
std::vector<Interval> unexplained(const std::vector<Interval>& stretches,
                                  const std::vector<Cluster>& clusters, double slack_s) {
  std::vector<double> delays_s;
  for (const Interval& stretch : stretches) {
    const auto next = std::ranges::upper_bound(clusters, stretch.start_s, {}, &Cluster::onset_s);
    delays_s.push_back(
        next == clusters.begin() ? kLongAgo : std::max(0.0, stretch.start_s - (next - 1)->end_s));
  }
  const double usual_s = std::ranges::min(delays_s) + slack_s;
  const bool is_rule = usual_s < kLongAgo && std::ranges::count_if(delays_s, [&](double delay_s) {
                                               return delay_s <= usual_s;
                                             }) > 1;
  std::vector<Interval> left;
  for (std::size_t i = 0; i < stretches.size(); ++i) {
    if (delays_s[i] > (is_rule ? usual_s : slack_s)) left.push_back(stretches[i]);
  }
  return left;
}

}  // namespace

GapEvidence::GapEvidence(const std::vector<Cluster>& clusters, const EventScorer& events,
                         ScoreTiming timing, const ScoringOptions& options)
    : onsets_(events.scorable_onsets().size()) {
  if (onsets_ == 0) return;
  const double pause_s = minutes(1).seconds + std::max(0.0, timing.window_s - timing.step_s);
  const TimeSet& covered = events.covered();
  for (const Interval& stretch :
       unexplained(stretches_of(covered, pause_s), clusters, pause_s + timing.step_s)) {
    const auto before_s = [&](double age_s) {
      return covered.before_s(std::min(stretch.start_s + age_s, stretch.end_s));
    };
    for (std::size_t band = 0; band < kBands; ++band) {
      const double within_s =
          before_s(band_end_s(band)) - before_s(band == 0 ? 0 : band_end_s(band - 1));
      expected_[band] += static_cast<double>(onsets_) * within_s / covered.total_s();
    }
    const std::vector<double>& onsets_s = events.scorable_onsets();
    for (auto onset_s = std::ranges::upper_bound(onsets_s, stretch.start_s + options.sph.seconds);
         onset_s != onsets_s.end(); ++onset_s) {
      // The last time at which an alarm could have come for it.
      const double latest_s = *onset_s - options.sph.seconds;
      if (covered.before_s(latest_s) > covered.before_s(stretch.end_s)) break;
      const double age_s = std::min(latest_s, stretch.end_s) - stretch.start_s;
      std::size_t band = 0;
      while (band < kBands && band_end_s(band) < age_s) ++band;
      if (band < kBands) ++found_[band];
    }
  }
}

void GapEvidence::add(const GapEvidence& other) {
  onsets_ += other.onsets_;
  for (std::size_t band = 0; band < kBands; ++band) {
    found_[band] += other.found_[band];
    expected_[band] += other.expected_[band];
  }
}

bool GapEvidence::follows_labels(std::size_t tests) const {
  const auto onsets = static_cast<double>(onsets_);
  const auto crowd_in = [&](std::size_t first, std::size_t last) {
    const double found = std::reduce(&found_[first], &found_[last] + 1);
    const double expected = std::reduce(&expected_[first], &expected_[last] + 1);
    if (found == 0 || found < kLeastShare * onsets || found < kLeastExcess * expected) return false;
    const double p = binomial_tail(static_cast<std::size_t>(found), onsets_, expected / onsets);
    return p * static_cast<double>(2 * kBands * tests) < kLevel;
  };
  // Either soon after a gap, or always about as long after one.
  for (std::size_t band = 1; band < kBands; ++band) {
    if (crowd_in(0, band) || crowd_in(band - 1, band)) return true;
  }
  return false;
}

}  // namespace prodrome
