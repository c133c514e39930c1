#include "dataset/clocks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <cmath>

#include "prodrome/core/error.hpp"
#include "prodrome/formats/time_text.hpp"

namespace prodrome {
namespace {

using Recordings = std::vector<const FoundRecording*>;

constexpr double kHourS = 3600;
/// A recorder changes files within this time.
constexpr double kFileChangeS = 60;

double start_of(const FoundRecording* found) { return found->recording.clock_s.value(); }
double day_of(const FoundRecording* found) { return std::floor(start_of(found) / kSecondsPerDay); }
double time_of_day(const FoundRecording* found) {
  return start_of(found) - day_of(found) * kSecondsPerDay;
}

std::chrono::sys_days date_of(const FoundRecording* found) {
  return std::chrono::sys_days(std::chrono::days(static_cast<int>(day_of(found))));
}

bool is_new_year(const FoundRecording* found) {
  const std::chrono::year_month_day date(date_of(found));
  return date.month() == std::chrono::January && date.day() == std::chrono::day(1);
}

bool is_at_midnight(const FoundRecording* found) { return time_of_day(found) < 1; }

/// Clocks change in the small hours, in spring and autumn of either hemisphere.
bool may_follow_clock_change(const FoundRecording* found) {
  const auto month = static_cast<unsigned>(std::chrono::year_month_day(date_of(found)).month());
  return (month == 3 || month == 4 || (month >= 9 && month <= 11)) && time_of_day(found) >= kHourS;
}

/// Exports that were cut by hand share some seconds, and headers round to the second.
bool is_small(double overlap, const FoundRecording& earlier, const FoundRecording& later) {
  constexpr double kLongestS = 300;
  const double shorter_s =
      std::min(earlier.recording.whole().length_s(), later.recording.whole().length_s());
  return overlap < shorter_s && overlap <= std::clamp(shorter_s / 4, 1.0, kLongestS);
}

/// Whether at least half of the files start as the one before ends, which no dummy date brings
/// about.
bool follow_each_other(const Recordings& sorted) {
  std::size_t touching = 0;
  for (std::size_t i = 1; i < sorted.size(); ++i) {
    const double overlap = overlap_s(*sorted[i - 1], *sorted[i]);
    if (overlap >= -kFileChangeS && is_small(overlap, *sorted[i - 1], *sorted[i])) ++touching;
  }
  return 2 * touching >= sorted.size() - 1;
}

/// Whether the earlier file ran through an hour in which clocks may have gone back.
bool repeats_an_hour(const FoundRecording& earlier, const FoundRecording& later) {
  return std::abs(overlap_s(earlier, later) - kHourS) <= kFileChangeS &&
         may_follow_clock_change(&later) &&
         start_of(&earlier) < day_of(&later) * kSecondsPerDay + 4 * kHourS;
}

[[noreturn]] void refuse_overlap(const FoundRecording& earlier, const FoundRecording& later) {
  const std::string cause = fmt::format("it starts {:.9g} s before {} ends",
                                        overlap_s(earlier, later), earlier.recording.name);
  const std::string place = later.recording.files.front().string();
  if (repeats_an_hour(earlier, later)) {
    throw Error(place, cause + ", as if the clocks went back at the end of summer time",
                "Add an hour to the start times of this file and the later ones, and to the times "
                R"(of their seizures. Or set dataset.clock to "unknown".)");
  }
  throw Error(place, cause,
              "List a copy in dataset.exclude, or correct the start time in the header. Set "
              R"(dataset.clock to "anonymised" if the times mean nothing, or to "real" to trim )"
              "files that overlap in part.");
}

}  // namespace

double steady_start_s(const FoundRecording& found) {
  return start_of(&found) - found.recording.utc_offset_s.value_or(0);
}

double overlap_s(const FoundRecording& earlier, const FoundRecording& later) {
  const double apart_s = to_microsecond(steady_start_s(later) - steady_start_s(earlier));
  return earlier.recording.whole().end_s - apart_s;
}

bool skips_an_hour(const FoundRecording& earlier, const FoundRecording& later) {
  return std::abs(overlap_s(earlier, later) + kHourS) <= kFileChangeS &&
         may_follow_clock_change(&later) &&
         std::chrono::weekday(date_of(&later)) == std::chrono::Sunday &&
         start_of(&earlier) < day_of(&later) * kSecondsPerDay + 3 * kHourS;
}

ClockVerdict judge_clock(const Recordings& found, ClockKind asked, bool expects_real) {
  if (asked != ClockKind::undecided && asked != ClockKind::real)
    return {asked, "dataset.clock says that the start times are not real"};
  for (const FoundRecording* item : found) {
    if (item->recording.clock_s) continue;
    if (asked == ClockKind::real && found.size() > 1) {
      throw Error(item->recording.files.front().string(),
                  R"(it has no start time, and dataset.clock is "real")",
                  "Correct its header, or list it in dataset.exclude.");
    }
    return {ClockKind::unknown, item->recording.name + " has no start time"};
  }
  if (found.empty()) return {ClockKind::unknown, "no recording is used"};
  Recordings sorted = found;
  std::ranges::stable_sort(sorted, {}, [](const FoundRecording* f) { return steady_start_s(*f); });

  const bool decides = asked == ClockKind::undecided;
  const bool at_midnight = std::ranges::all_of(sorted, is_at_midnight);
  const bool on_one_day = day_of(sorted.front()) == day_of(sorted.back());
  if (decides && std::ranges::all_of(sorted, is_new_year)) {
    const bool is_plausible = on_one_day && expects_real && sorted == found;
    if (sorted.size() == 1 ? at_midnight && !expects_real
                           : !is_plausible && !follow_each_other(sorted)) {
      return {ClockKind::anonymised, "every recording is dated 1 January, as anonymised ones are"};
    }
  }
  if (decides && at_midnight && !expects_real && sorted.size() > 1 && !follow_each_other(sorted))
    return {ClockKind::anonymised, "the start times are all midnight, as withheld ones are"};
  for (std::size_t i = 1; i < sorted.size(); ++i) {
    const FoundRecording& earlier = *sorted[i - 1];
    const FoundRecording& later = *sorted[i];
    const double overlap = overlap_s(earlier, later);
    if (overlap <= 0 || is_small(overlap, earlier, later)) continue;
    const bool is_constant = start_of(sorted.front()) == start_of(sorted.back());
    if (is_constant || !repeats_an_hour(earlier, later)) {
      if (decides && on_one_day)
        return {ClockKind::anonymised, "the start times share one date and overlap"};
      if (decides && at_midnight)
        return {ClockKind::anonymised, "the start times are all midnight, and overlap"};
      const bool in_part =
          start_of(&earlier) < start_of(&later) && overlap < later.recording.whole().length_s();
      if (!decides && in_part) continue;
    }
    refuse_overlap(earlier, later);
  }
  return {};
}

}  // namespace prodrome
