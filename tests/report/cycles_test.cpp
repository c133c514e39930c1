#include "report/cycles/cycles.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <complex>
#include <ctime>
#include <functional>
#include <numbers>

#include "prodrome/core/parallel.hpp"
#include "prodrome/core/text.hpp"
#include "report/cycles/record.hpp"
#include "report/cycles/section.hpp"
#include "support/support.hpp"

namespace prodrome {
namespace {

using test::contains;

constexpr double kHour = 3600;
constexpr double kDay = 24 * kHour;
constexpr double kTurn = 2 * std::numbers::pi;

/// A simulated diary. Its times are in days.
struct Diary {
  double days = 365;
  double per_day = 0.4;
  /// A factor on the rate, and a bound on it.
  std::function<double(double)> factor = [](double) { return 1.0; };
  double most = 1;
  /// A Hawkes process: how many seizures each one causes, and their mean delay.
  double offspring = 0;
  double delay = 1;
  std::function<bool(int hour)> is_observed = [](int) { return true; };
  /// Onsets are rounded down to this.
  double rounding_s = 0;
};

/// With a von Mises density of phases, whose peak is a quarter into the period.
Diary with_cycle(Diary diary, double period, double kappa) {
  diary.factor = [=, other = diary.factor](double day) {
    return other(day) * std::exp(kappa * std::sin(kTurn * day / period)) /
           std::cyl_bessel_i(0, kappa);
  };
  diary.most *= std::exp(kappa) / std::cyl_bessel_i(0, kappa);
  return diary;
}

Trace trace_of(std::vector<double> onsets_s, std::vector<Interval> observed) {
  Trace trace;
  std::ranges::sort(onsets_s);
  trace.subject.seizures.reserve(onsets_s.size());
  for (const double onset_s : onsets_s) trace.subject.seizures.push_back({onset_s, onset_s});
  trace.subject.observed = std::move(observed);
  trace.subject.zero_clock_s = 0;
  trace.clusters = find_clusters(trace.subject, {.lead_gap = hours(4)});
  return trace;
}

OnsetRecord simulate(const Diary& diary, std::uint64_t seed) {
  Random random(seed);
  const auto wait = [&] { return -std::log(1 - random.uniform()); };
  const double rate = diary.per_day * (1 - diary.offspring) * diary.most;
  std::vector<double> days;
  double day = wait() / rate;
  while (day < diary.days) {
    if (random.uniform() * diary.most < diary.factor(day)) days.push_back(day);
    day += wait() / rate;
  }
  std::vector<double> seen_s;
  while (!days.empty()) {
    day = days.back();
    days.pop_back();
    if (day >= diary.days) continue;
    double used = wait();
    while (used < diary.offspring) {
      days.push_back(day + diary.delay * wait());
      used += wait();
    }
    if (!diary.is_observed(static_cast<int>(day * 24))) continue;
    seen_s.push_back(day * kDay -
                     (diary.rounding_s > 0 ? std::fmod(day * kDay, diary.rounding_s) : 0));
  }
  std::vector<Interval> observed;
  for (int hour = 0; hour < diary.days * 24; ++hour) {
    if (diary.is_observed(hour)) observed.push_back({hour * kHour, (hour + 1) * kHour});
  }
  return onset_record(trace_of(seen_s, observed), hours(4), true);
}

Cycles cycles_of(const Diary& diary, std::uint64_t seed = 1) {
  return find_cycles(simulate(diary, seed), Random(seed).fork("null"));
}

/// The shares of diaries with p < 0.05, and of those that also name a period of 20 days.
struct Found {
  double day = 0;
  double other = 0;
  double named = 0;
  double seizures = 0;
};

Found share_found(const Diary& diary, int diaries, const std::string& name = "") {
  Found found;
  Random seeds = Random(0).fork(name);
  for (int i = 0; i < diaries; ++i) {
    const Cycles cycles = cycles_of(diary, seeds.next());
    found.seizures += static_cast<double>(cycles.seizures) / diaries;
    if (cycles.day && cycles.day->p < 0.05) found.day += 1.0 / diaries;
    if (!cycles.strongest || cycles.strongest->p >= 0.05) continue;
    found.other += 1.0 / diaries;
    if (std::abs(kDay / cycles.strongest->period_s - 1.0 / 20) < 1 / diary.days)
      found.named += 1.0 / diaries;
  }
  return found;
}

bool by_day(int hour) { return hour % 24 >= 8 && hour % 24 < 22; }
bool on_weekdays(int hour) { return hour / 24 % 7 < 5; }

std::vector<std::pair<std::string, Diary>> without_cycles(double days) {
  const auto rising = [=](double day) { return 0.1 + 1.8 * day / days; };
  const auto falling = [=](double day) { return day < days / 3 ? 2.4 : 0.3; };
  return {{"Poisson", {.days = days}},
          {"clusters over hours", {.days = days, .offspring = 0.6, .delay = 0.25}},
          {"clusters over days", {.days = days, .offspring = 0.7, .delay = 3}},
          {"rising rate", {.days = days, .factor = rising, .most = 2}},
          {"sudden fall", {.days = days, .factor = falling, .most = 2.4}},
          {"by day, clusters",
           {.days = days, .per_day = 1, .offspring = 0.6, .delay = 0.1, .is_observed = by_day}},
          {"weekdays", {.days = days, .is_observed = on_weekdays}},
          {"holes", {.days = days, .is_observed = [](int hour) { return hour / 24 % 30 < 18; }}},
          {"to the hour", {.days = days, .rounding_s = kHour}},
          {"to the day, clusters", {.days = days, .offspring = 0.5, .rounding_s = kDay}}};
}

/// Its peak moves by three hours to either side in the course of a year.
Diary shifting_day() {
  const auto factor = [](double day) {
    return std::exp(2 * std::sin(kTurn * (day + std::sin(kTurn * day / 365) / 8))) / 2.28;
  };
  return {.days = 730, .factor = factor, .most = 3.25};
}

const SpectrumPoint& point_at(const Cycles& cycles, double period_s) {
  const auto found = std::ranges::find(cycles.spectrum, period_s, &SpectrumPoint::period_s);
  if (found == cycles.spectrum.end()) throw Error("the spectrum lacks the period");
  return *found;
}

TEST(Cycles, TwoTimesOfDayGiveTheCosineOfHalfTheirDistance) {
  OnsetRecord record{{{0, 70 * kDay}}, {}, true};
  for (int day = 0; day < 70; ++day)
    record.onsets_s.push_back(day * kDay + (day % 2 == 0 ? 5.5 : 9.5) * kHour);
  const Cycles cycles = find_cycles(record, Random(1));
  EXPECT_NEAR(cycles.day->resultant, std::cos(kTurn * 2 / 24), 1e-9);
  EXPECT_NEAR(cycles.day->peak_s, 7.5 * kHour, 1e-3);
  EXPECT_EQ(cycles.day->counts[5], 35);
  EXPECT_NEAR(cycles.day->expected[5], 70.0 / 24, 1e-9);
  // A plain shuffle of these intervals would keep much of the locking.
  EXPECT_EQ(cycles.day->p, 0.001);
  EXPECT_NEAR(point_at(cycles, kDay).resultant, std::cos(kTurn * 2 / 24), 1e-5);
  EXPECT_NEAR(point_at(cycles, 12 * kHour).resultant, std::cos(kTurn * 2 / 12), 1e-5);
  EXPECT_FALSE(point_at(cycles, 12 * kHour).limit);
  EXPECT_NEAR(point_at(cycles, 7 * kDay).resultant, 0, 1e-5);
  EXPECT_EQ(cycles.spectrum.front().period_s, 6 * kHour);
  EXPECT_LE(cycles.spectrum.back().period_s, 14 * kDay);
}

TEST(Cycles, OnsetsThatAreSpreadLikeTheObservedTimeHaveNoResultant) {
  OnsetRecord record;
  for (int day = 0; day < 120; ++day) {
    record.observed.push_back({day * kDay + 8 * kHour, day * kDay + 20 * kHour});
    record.onsets_s.push_back(day * kDay + (8.05 + 0.1 * (day * 49 % 120)) * kHour);
  }
  const Cycles cycles = find_cycles(record, Random(1));
  // Without the correction it would be 2 / pi.
  EXPECT_NEAR(cycles.day->resultant, 0, 1e-4);
  EXPECT_GT(cycles.day->p, 0.99);
  EXPECT_NEAR(cycles.day->expected[7], 0, 1e-9);
  EXPECT_NEAR(cycles.day->expected[8], 10, 1e-9);
}

TEST(Cycles, TheSpectrumIsTheDirectSumOfPhasors) {
  const OnsetRecord record = simulate({.days = 60, .per_day = 1, .is_observed = on_weekdays}, 3);
  const Cycles cycles = find_cycles(record, Random(1));
  ASSERT_GT(cycles.spectrum.size(), 400U);
  for (const SpectrumPoint& point : cycles.spectrum) {
    const auto phasor = [&](double hour) {
      return std::polar(1.0, kTurn * hour * kHour / point.period_s);
    };
    std::complex<double> sum;
    for (const double onset_s : record.onsets_s)
      sum += phasor(std::floor(onset_s / kHour)) / static_cast<double>(record.onsets_s.size());
    for (const Interval& span : record.observed) {
      for (long hour = std::lround(span.start_s / kHour); hour < std::lround(span.end_s / kHour);
           ++hour)
        sum -= phasor(static_cast<double>(hour)) * kHour / cycles.observed_s;
    }
    ASSERT_NEAR(point.resultant, std::abs(sum), 1e-5) << point.period_s;
  }
}

TEST(Cycles, TheDayAgreesWithScipy) {
  OnsetRecord record{{{0, 40 * kDay}}};
  for (int i = 0; i < 30; ++i) record.onsets_s.push_back(i * kDay + i * i * 53.0);
  const Locking day = *find_cycles(record, Random(1)).day;
  // scipy.signal.vectorstrength(onsets, 86400), with its phase in seconds.
  EXPECT_NEAR(day.resultant, 0.586739279482, 1e-9);
  EXPECT_NEAR(day.peak_s, 13069.9575, 1e-3);
}

TEST(Cycles, DiariesWithoutACycleSeldomShowOne) {
  double day = 0;
  double other = 0;
  const auto kinds = without_cycles(210);
  for (const auto& [name, diary] : kinds) {
    const Found found = share_found(diary, 12, name);
    EXPECT_LT(std::max(found.day, found.other), 0.3) << name;
    day += found.day / static_cast<double>(kinds.size());
    other += found.other / static_cast<double>(kinds.size());
  }
  EXPECT_LT(day, 0.1);
  EXPECT_LT(other, 0.1);
}

TEST(Cycles, TheDayGivesNoOtherCycle) {
  const Found found = share_found(with_cycle({.is_observed = on_weekdays}, 1, 8), 20);
  EXPECT_NEAR(found.day, 1, 1e-9);
  EXPECT_LT(found.other, 0.2);
}

TEST(Cycles, ADailyPatternThatShiftsGivesNoOtherCycle) {
  EXPECT_LT(share_found(shifting_day(), 10).other, 0.25);
}

TEST(Cycles, ASlowCycleIsNamedAndNotItsAliasBesideTheDay) {
  const Diary diary = with_cycle(with_cycle({.days = 500}, 1, 8), 20, 1.5);
  EXPECT_GT(share_found(diary, 10).named, 0.85);
  const Cycles cycles = cycles_of(diary);
  EXPECT_NEAR(cycles.day->peak_s, 6 * kHour, 0.5 * kHour);
  // The mean resultant of a von Mises distribution.
  EXPECT_NEAR(cycles.strongest->resultant, std::cyl_bessel_i(1, 1.5) / std::cyl_bessel_i(0, 1.5),
              0.15);
}

TEST(Cycles, ASharpCycleIsNamedAndNotItsHarmonic) {
  for (const double period_s : {77 * kHour, 100 * kHour, 131 * kHour, 250 * kHour}) {
    OnsetRecord record{{{0, 60 * period_s}}};
    for (int i = 0; i < 60; ++i) {
      if (i * i % 7 != 2) record.onsets_s.push_back(i * period_s);
    }
    const Locking strongest = *find_cycles(record, Random(1)).strongest;
    EXPECT_LT(strongest.p, 0.05);
    EXPECT_NEAR(strongest.period_s, period_s, 0.01 * period_s);
  }
}

TEST(Cycles, APeriodPassesItsLimitExactlyWhenPIsLow) {
  int low = 0;
  for (int seed = 0; seed < 30; ++seed) {
    const Cycles cycles = cycles_of(with_cycle({.days = 200}, 9, 1), seed);
    const SpectrumPoint& point = point_at(cycles, cycles.strongest->period_s);
    EXPECT_EQ(point.beyond_day > *point.limit, cycles.strongest->p < 0.05) << seed;
    low += cycles.strongest->p < 0.05 ? 1 : 0;
  }
  EXPECT_GT(low, 0);
  EXPECT_LT(low, 30);
}

TEST(Cycles, DatesWithoutATimeSayNothingOfTheDay) {
  const Cycles dates = cycles_of(with_cycle({.days = 700, .rounding_s = kDay}, 20, 1.5));
  EXPECT_FALSE(dates.day);
  EXPECT_EQ(dates.spectrum.front().period_s, 2 * kDay);
  EXPECT_NEAR(dates.strongest->period_s, 20 * kDay, 0.5 * kDay);
  EXPECT_TRUE(contains(join(dates.notes), {"dates without a time"}));

  OnsetRecord mixed = simulate({}, 1);
  for (std::size_t i = 0; i < mixed.onsets_s.size(); i += 3)
    mixed.onsets_s[i] -= std::fmod(mixed.onsets_s[i], kDay);
  std::ranges::sort(mixed.onsets_s);
  EXPECT_LT(find_cycles(mixed, Random(1)).day->resultant, 0.2);
}

TEST(Cycles, TooLittleDataGivesAReasonAndNoNumber) {
  OnsetRecord absurd = simulate({}, 1);
  absurd.observed.push_back({1e6 * kDay, 1e6 * kDay + kHour});
  for (const OnsetRecord& record : {OnsetRecord(), simulate({.per_day = 0.01}, 1),
                                    simulate({.days = 4.5, .per_day = 4}, 1), absurd}) {
    const Cycles cycles = find_cycles(record, Random(1));
    EXPECT_FALSE(cycles.day || cycles.strongest);
    EXPECT_TRUE(cycles.spectrum.empty());
    EXPECT_EQ(cycles.notes.size(), 1U);
  }
}

TEST(Cycles, TheNumberOfThreadsChangesNothing) {
  set_thread_limit(1);
  const Cycles alone = cycles_of({});
  set_thread_limit(0);
  EXPECT_TRUE(alone == cycles_of({}));
}

TEST(Cycles, TheRecordCountsFromMidnightAndKeepsOnlyKnownLeads) {
  Trace trace = trace_of({kHour, 2 * kHour, 15 * kHour, 21 * kHour, 30 * kHour},
                         {{0, 10 * kHour}, {20 * kHour, 40 * kHour}});
  trace.subject.zero_clock_s = 1000 * kDay + 22 * kHour;
  const OnsetRecord record = onset_record(trace, hours(4), true);
  EXPECT_EQ(record.onsets_s, (std::vector{23 * kHour, 52 * kHour}));
  EXPECT_EQ(record.observed.at(1).start_s, 46 * kHour);
  EXPECT_TRUE(contains(join(record.notes), {"2 lead seizures outside"}));

  const OnsetRecord unclocked = onset_record(trace, hours(4), false);
  EXPECT_FALSE(unclocked.has_wall_clock);
  EXPECT_EQ(unclocked.onsets_s, (std::vector{kHour, 30 * kHour}));

  trace.subject.joins_s = {12 * kHour};
  EXPECT_EQ(onset_record(trace, hours(4), false).onsets_s, (std::vector{21 * kHour, 30 * kHour}));

  trace.subject.observed.clear();
  trace.timing.step_s = kHour;
  trace.scores = {{30 * kHour}, {31 * kHour}};
  EXPECT_EQ(onset_record(trace, hours(4), false).observed.at(0).length_s(), 2 * kHour);
}

TEST(Cycles, TheSectionShowsTheClearestSubjectsAndEachOnlyOnce) {
  RunContent run{.name = "first", .synthetic = true};
  run.subjects.reserve(11);
  for (int i = 0; i < 9; ++i)
    run.subjects.push_back({.name = fmt::format("s{}", i), .cycles = cycles_of({.days = 100}, i)});
  run.subjects.push_back({.name = "=<b>", .cycles = cycles_of(with_cycle({.days = 100}, 1, 20))});
  run.subjects.push_back({.name = "few", .cycles = cycles_of({.per_day = 0.01})});
  const CycleSection section = cycle_section({run, run});
  ASSERT_EQ(section.table.rows.size(), 12U);
  EXPECT_TRUE(section.table.rows[10][3].starts_with("06:") ||
              section.table.rows[10][3].starts_with("05:"));
  EXPECT_EQ(section.table.rows[11][4], kUndefined);
  EXPECT_TRUE(contains(join(section.notes), {"few: Cycles need at least 10"}));
  ASSERT_EQ(section.shown.size(), 8U);
  EXPECT_EQ(section.linked.size(), 2U);
  EXPECT_TRUE(contains(section.shown.back().figure.svg, {"=&lt;b&gt;"}));
  EXPECT_TRUE(contains(section.periods.content, {"Simulated data"}));
  EXPECT_FALSE(contains(section.periods.content, {"\n=<b>"}));
  EXPECT_EQ(cycle_summary(run).items().at(9).at("day").get<double>("p"), 0.001);
}

// The next two print the figures of docs/cycles.md.
TEST(Cycles, DISABLED_ErrorRatesAndPower) {
  const auto print = [](const std::string& name, const Diary& diary, int diaries) {
    const Found found = share_found(diary, diaries, name);
    fmt::print("{:34} {:5.0f} seizures, day {:.3f}, other {:.3f}, 20 d named {:.3f}\n", name,
               found.seizures, found.day, found.other, found.named);
    return found;
  };
  for (const auto& [name, diary] : without_cycles(365)) {
    const Found found = print(name, diary, 400);
    EXPECT_LT(std::max(found.day, found.other), 0.085) << name;
  }
  print("strong day, weekdays", with_cycle({.is_observed = on_weekdays}, 1, 8), 400);
  print("shifting day", shifting_day(), 100);
  // The length of this cycle wanders between about 15 and 30 days.
  const auto wandering = [](double day) {
    return std::exp(std::sin(kTurn * day / 20 + 2 * std::sin(day / 33) + std::sin(day / 21))) /
           1.266;
  };
  print("wandering 20 d, kappa 1", {.factor = wandering, .most = 2.15}, 100);
  for (const double kappa : {0.5, 1.0}) {
    print(fmt::format("day, kappa {}", kappa), with_cycle({}, 1, kappa), 100);
    for (const double days : {365, 1095})
      print(fmt::format("20 d, kappa {}, {} d", kappa, days), with_cycle({days}, 20, kappa), 100);
  }
}

TEST(Cycles, DISABLED_Speed) {
  set_thread_limit(1);
  for (const Diary& diary : {Diary{3 * 365, 0.4}, Diary{30 * 365, 2.9}}) {
    const OnsetRecord record = simulate(diary, 1);
    const std::clock_t start = std::clock();
    const Cycles cycles = find_cycles(record, Random(1));
    EXPECT_TRUE(cycles.strongest);
    fmt::print("{} days, {} seizures: {:.3f} s\n", diary.days, cycles.seizures,
               static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
  }
  set_thread_limit(0);
}

}  // namespace
}  // namespace prodrome
