// The statistic of the tests that move onsets, and its p-values. docs/scoring.md gives the method.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "scoring/metrics.hpp"

namespace prodrome {

/// How onsets move: all together, or each to a time that is like its own in these ways.
enum Move : std::uint8_t { kTogether, kSameClock, kSameRecency, kSameBoth };
inline constexpr std::size_t kMoves = 4;

/// How many onsets some alarms predict: first the real ones, and then those of each draw. Each is
/// less the mean of them all, so that settings with few alarms and with many can be compared, and
/// times their number, so that it stays whole and ties stay ties. Empty if the test cannot be made.
using Excess = std::vector<std::int64_t>;
using Trial = std::array<Excess, kMoves>;
/// One for each run.
using Trials = std::vector<Trial>;

/// Adds a subject to a cohort, draw by draw. Where one has fewer runs, they repeat.
void add_trials(Trials& cohort, const Trials& subject);

/// The best that any of several settings does on each draw. The chosen one is held against that,
/// as it was picked for doing best on the real onsets (Westfall and Young 1993).
struct Ceiling {
  Trials trials;
  std::size_t settings = 0;

  void include(const Trials& setting);
  void include(const Ceiling& other);
};

/// That of a cohort in which each subject takes its own best setting.
Ceiling sum_of(const std::vector<Ceiling>& subjects);

/// Sets p_surrogate, p_matched and p_chance from that run. They allow for those of
/// `metrics.settings_tried` that the ceiling has not seen.
void add_p_values(const Trials& trials, std::size_t run, const Ceiling& ceiling,
                  EventMetrics& metrics);

}  // namespace prodrome
