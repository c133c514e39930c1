// How strongly one subject's lead seizures lock to the day and to other periods. It describes the
// whole record, so no forecast may read it. docs/cycles.md gives the method.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "prodrome/core/duration.hpp"
#include "prodrome/core/random.hpp"
#include "prodrome/dataset/subject.hpp"
#include "prodrome/formats/time_text.hpp"

namespace prodrome {

inline constexpr Duration kCycleHour = hours(1);
inline constexpr Duration kLongestPeriod = hours(40 * 24);

/// Its times count from a midnight, or from time 0 where there is no wall clock. None is negative.
struct OnsetRecord {
  /// The time in which a lead seizure could be seen, in order and apart.
  std::vector<Interval> observed;
  /// In order, and each within the observed time or on its edge.
  std::vector<double> onsets_s;
  bool has_wall_clock = false;
  /// What was left out, in whole sentences.
  std::vector<std::string> notes;
};

/// The onsets' phases in one period. Phase 0 is the record's time 0.
struct Locking {
  double period_s = 0;
  /// The length of the onsets' mean phasor less that of the time in which they could be seen.
  double resultant = 0;
  /// The direction of that difference, as a time within the period.
  double peak_s = 0;
  double p = 1;
  /// For equal parts of the period: their onsets, and how many they would hold without a cycle.
  std::vector<double> counts;
  std::vector<double> expected;

  bool operator==(const Locking&) const = default;
};

/// One period of the spectrum, for which each onset is taken to the hour.
struct SpectrumPoint {
  double period_s = 0;
  /// As in Locking.
  double resultant = 0;
  /// The same without what the drift and the daily pattern explain. This one is tested.
  double beyond_day = 0;
  /// Above this, `beyond_day` has p < 0.05 over all periods. There is none near the day and
  /// its harmonics.
  std::optional<double> limit;

  bool operator==(const SpectrumPoint&) const = default;
};

struct Cycles {
  std::size_t seizures = 0;
  double observed_s = 0;
  bool has_wall_clock = false;
  std::optional<Locking> day;
  /// Of the periods other than the day and its harmonics. Its p allows for the search.
  std::optional<Locking> strongest;
  /// From the shortest period to the longest.
  std::vector<SpectrumPoint> spectrum;
  /// What was left out or could not be tested, in whole sentences.
  std::vector<std::string> notes;

  bool operator==(const Cycles&) const = default;
};

Cycles find_cycles(const OnsetRecord& record, const Random& random);

}  // namespace prodrome
