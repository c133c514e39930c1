#include "report/cycles/cycles.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "report/cycles/locking.hpp"
#include "report/cycles/spectrum.hpp"
#include "report/wording.hpp"

namespace prodrome {
namespace {

constexpr std::size_t kLeastSeizures = 10;
/// How often a period must fit into the observed time.
constexpr double kLeastCycles = 5;
constexpr Duration kShortestPeriod = hours(6);
/// The search holds a value for each hour, so a mistyped year could exhaust the memory.
constexpr Duration kLongestRecord = hours(100 * 366 * 24);
constexpr std::size_t kPhaseBins = 12;

/// Without the onsets at a time of day that is far more common, to the second, than any other. A
/// diary that gives only a date puts them there, usually at midnight or at noon.
std::vector<double> with_time_of_day(std::vector<double> onsets_s) {
  const auto second_of = [](double time_s) {
    return std::llround(time_s) % std::llround(kSecondsPerDay);
  };
  std::map<long long, std::size_t> counts;
  for (const double onset_s : onsets_s) ++counts[second_of(onset_s)];
  const auto commonest = counts.extract(std::ranges::max_element(
      counts, [](const auto& a, const auto& b) { return a.second < b.second; }));
  std::size_t next = 0;
  for (const auto& other : counts) next = std::max(next, other.second);
  if (commonest.mapped() > 3 * (next + 2))
    std::erase_if(onsets_s, [&](double onset_s) { return second_of(onset_s) == commonest.key(); });
  return onsets_s;
}

std::optional<std::string> obstacle(const OnsetRecord& record, double observed_s) {
  if (record.onsets_s.size() < kLeastSeizures) {
    return fmt::format("Cycles need at least {} lead seizures in the observed time.",
                       kLeastSeizures);
  }
  if (observed_s < kLeastCycles * kSecondsPerDay)
    return fmt::format("Cycles need at least {} days of observed time.", kLeastCycles);
  if (record.observed.back().end_s > kLongestRecord.seconds)
    return "The record spans more than 100 years, so a date in it is probably wrong.";
  return std::nullopt;
}

}  // namespace

Cycles find_cycles(const OnsetRecord& record, const Random& random) {
  Cycles cycles{.seizures = record.onsets_s.size(),
                .has_wall_clock = record.has_wall_clock,
                .notes = record.notes};
  for (const Interval& span : record.observed) cycles.observed_s += span.length_s();
  if (const auto reason = obstacle(record, cycles.observed_s)) {
    cycles.notes.push_back(*reason);
    return cycles;
  }

  const Exposure observed(record.observed);
  const std::vector<double> timed_s = with_time_of_day(record.onsets_s);
  if (timed_s.size() >= kLeastSeizures)
    cycles.day = daily_locking(timed_s, observed, random.fork("day"));
  if (timed_s.size() < cycles.seizures) {
    cycles.notes.push_back(fmt::format(
        "{} have exactly the same time of day, and are taken for dates without a time. {}",
        counted(cycles.seizures - timed_s.size(), "onset"),
        cycles.day ? "The day's test leaves them out." : "No period under 2 days is tested."));
  }

  const Interval periods{cycles.day ? kShortestPeriod.seconds : 2 * kSecondsPerDay,
                         std::min(kLongestPeriod.seconds, cycles.observed_s / kLeastCycles)};
  const Exposure fitted =
      observed.with_drift(record.onsets_s, periods.end_s).with_daily_pattern(record.onsets_s);
  PeriodSearch search =
      search_periods(record.onsets_s, observed, fitted, periods, random.fork("search"));
  cycles.spectrum = std::move(search.spectrum);
  if (search.strongest_s) {
    cycles.strongest = locking_at(*search.strongest_s, record.onsets_s, fitted, kPhaseBins);
    cycles.strongest->p = search.p;
  }
  return cycles;
}

}  // namespace prodrome
