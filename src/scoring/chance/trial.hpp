// The statistic of the tests that move onsets, and its p-values. docs/scoring.md gives the method.
#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "scoring/metrics.hpp"

namespace prodrome {

/// How onsets move: all together, each to a time that is like its own in some way, or each in
/// proportion to a baseline risk.
enum class Move : std::uint8_t {
  together,
  same_clock,
  same_recency,
  same_both,
  same_time_of_week,
  same_context,
  by_risk
};

struct TestName {
  Move move = Move::together;
  /// The column of `same_context`.
  std::string context;

  bool operator<(const TestName& other) const {
    return std::tie(move, context) < std::tie(other.move, other.context);
  }
};

/// How many onsets some alarms predict: first the real ones, and then those of each draw. Each
/// count is less the mean of them all, so that settings with few alarms and with many can be
/// compared. It is a whole number of small parts of an onset, so that ties stay ties.
using Excess = std::vector<std::int64_t>;
inline constexpr std::int64_t kPerOnset = 1000;

struct Draws {
  Excess excess;
  std::size_t subjects = 1;
};

/// The tests that can be made.
using Trial = std::map<TestName, Draws>;
/// One for each run.
using Trials = std::vector<Trial>;

/// Adds a subject to a cohort, draw by draw. Where one has fewer runs, they repeat.
void add_trials(Trials& cohort, const Trials& subject);
/// Takes it out again.
void remove_trials(Trials& cohort, const Trials& subject);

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

/// Sets the p-values from that run. They allow for those of `metrics.settings_tried` that the
/// ceiling has not seen. `guarded` has the trials of the delayed scores, or is empty.
void add_p_values(const Trials& trials, const Trials& guarded, std::size_t run,
                  const Ceiling& ceiling, EventMetrics& metrics);

/// Whether the delayed scores predict fewer seizures, and fail a test that the others pass.
bool fails_guard(const EventMetrics& metrics);

}  // namespace prodrome
