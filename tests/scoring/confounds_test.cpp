// Scores that pass a shift of the onsets, and know no coming seizure.

#include <cmath>
#include <numbers>

#include "scoring/cohort_grid.hpp"
#include "scoring/context_states.hpp"
#include "support/support.hpp"
#include "timelines.hpp"

namespace prodrome {
namespace {

using namespace test;
using Maker = std::function<SubjectScores(Random)>;

/// About `count` onsets, in proportion to `risk`.
std::vector<double> drawn_onsets(Random& random, double span_s, double count,
                                 const Predictor& risk) {
  const auto steps = static_cast<int>(span_s / 60);
  double total = 0;
  for (int i = 60; i < steps; ++i) total += risk(60.0 * i);
  std::vector<double> onsets_s;
  for (int i = 60; i < steps; ++i) {
    if (random.uniform() < count * risk(60.0 * i) / total) onsets_s.push_back(60.0 * i + 7);
  }
  return onsets_s;
}

CohortOutcome cohort_of(const Maker& make, std::uint64_t seed, std::size_t subjects = 10) {
  std::vector<SubjectOutcome> outcomes(subjects);
  for (std::size_t s = 0; s < subjects; ++s) {
    SubjectScores scores = make(Random(seed).fork(s));
    scores.subject.name = "s" + std::to_string(s);
    outcomes[s] = outcome_of(scores, {.surrogates = 199}, "threshold", 100 * seed + s);
  }
  return cohort_outcome(outcomes);
}

/// Nearly all of ten cohorts must beat random timing. At a level of 5 %, more than two would pass
/// all the tests with a chance of 1.2 %.
void expect_timing_only(const Maker& make, std::size_t subjects = 10) {
  int timed = 0;
  int shown = 0;
  for (std::uint64_t seed = 1; seed <= 10; ++seed) {
    const Metrics pooled = cohort_of(make, seed, subjects).metrics.pooled;
    timed += pooled.p_surrogate.value() < 0.05 ? 1 : 0;
    shown += pooled.p_chance.value() < 0.05 ? 1 : 0;
  }
  EXPECT_GE(timed, 8);
  EXPECT_LE(shown, 2);
}

/// Sleep comes in irregular bouts, in which seizures are ten times as likely and scores are high.
/// `ahead_s` is how long before each onset the scores are high too.
SubjectScores sleeper(Random random, bool sees_sleep = true, double ahead_s = 0) {
  ContextColumn sleep{"stage", {"awake", "asleep"}};
  while (sleep.spans.empty() || sleep.spans.back().end_s < 5 * kDay) {
    const double start_s = sleep.spans.empty() ? 0 : sleep.spans.back().end_s;
    const bool is_asleep = sleep.spans.size() % 2 == 1;
    sleep.spans.push_back(
        {start_s, start_s + random.uniform(1, is_asleep ? 5 : 14) * kHour, is_asleep ? 1.0 : 0.0});
  }
  const Predictor state = [&](double time_s) {
    return std::ranges::upper_bound(sleep.spans, time_s, {}, &ContextSpan::start_s)[-1].value;
  };
  const auto onsets_s =
      drawn_onsets(random, 5 * kDay, 8, [&](double time_s) { return 1 + 9 * state(time_s); });
  const Predictor ahead = ahead_of(onsets_s, ahead_s);
  SubjectScores scores = scored(onsets_s, 5 * kDay, [&](double time_s) {
    return std::max(ahead(time_s), sees_sleep && random.uniform() < 0.05 ? state(time_s) : 0);
  });
  scores.context = {sleep};
  return scores;
}

TEST(Context, TellsASleepDetectorFromAPredictor) {
  expect_timing_only([](Random random) { return sleeper(random); });
  const auto unexplained = [](Random random) {
    SubjectScores scores = sleeper(random);
    scores.context.clear();
    return scores;
  };
  EXPECT_LT(cohort_of(unexplained, 1, 30).metrics.pooled.p_chance.value(), 0.05);
  const CohortOutcome predictor =
      cohort_of([](Random random) { return sleeper(random, true, 1500); }, 1);
  EXPECT_LT(predictor.metrics.pooled.p_chance.value(), 0.05);
  EXPECT_TRUE(predictor.flags.empty());
}

TEST(Context, EntersTheMaximumStatistic) {
  const SubjectScores scores = sleeper(Random(1));
  const Random random(1);
  const std::vector<Choice<AlarmRule>> rules = {Choice<AlarmRule>("threshold"),
                                                Choice<AlarmRule>("k_of_n")};
  const Ceiling ceiling = score_grid({&scores, 1}, {&random, 1}, rules, {}, {}).ceiling;
  const auto tests_with = [&](const Ceiling& others) {
    return subject_outcome(scores, rules[1], {}, {}, random, others).metrics.chance_tests.value();
  };
  const std::vector<ChanceTest> alone = tests_with({});
  const std::vector<ChanceTest> chosen = tests_with(ceiling);
  ASSERT_EQ(alone.size(), 6U);
  EXPECT_EQ(alone[4].context, "stage");
  for (std::size_t i = 0; i < alone.size(); ++i) EXPECT_GE(chosen[i].p, alone[i].p);
  EXPECT_TRUE(ceiling.trials.at(0).contains({Move::same_context, "stage"}));
}

TEST(Context, SplitsTheCountsByState) {
  SubjectScores scores = scored({10020, 30000}, 10 * kHour, [](double time_s) {
    return time_s == 3000 || time_s == 9000 || time_s == 21000 || time_s == 24000 ? 1 : 0;
  });
  // The first seizure wakes the patient just before its marked onset.
  scores.context = {{"sleep", {"awake", "asleep"}, {{0, 10000, 1}, {10000, 23000, 0}}}};
  const std::vector<StateMetrics> states = outcome_of(scores).metrics.by_context.value();
  ASSERT_EQ(states.size(), 3U);
  const auto counts = [](const StateMetrics& m) {
    return std::tuple(m.state, m.lead_seizures, m.predicted, m.false_alarms,
                      std::round(m.interictal_hours * kHour));
  };
  EXPECT_EQ(counts(states[0]), std::tuple("awake", 0, 0, 1, 23000 - 10060));
  EXPECT_EQ(counts(states[1]), std::tuple("asleep", 1, 1, 1, 10020 - 2100));
  EXPECT_EQ(counts(states[2]), std::tuple("no value", 1, 0, 1, 13000 - 2140));
}

TEST(Context, RulesNothingOutIfItNeverChanges) {
  SubjectScores scores = scored({10000}, 10 * kHour, [](double) { return 0; });
  scores.context = {{"sleep", {"awake"}, {{0, 1000 * kHour, 0}}}};
  EXPECT_TRUE(std::ranges::none_of(outcome_of(scores).metrics.adjusted_for.value(),
                                   &Confounder::is_context));
}

TEST(Context, RulesNothingOutIfItsTimesAreInMinutes) {
  SubjectScores scores = sleeper(Random(1));
  const auto rules_sleep_out = [&] {
    return std::ranges::any_of(outcome_of(scores).metrics.adjusted_for.value(),
                               &Confounder::is_sleep);
  };
  EXPECT_TRUE(rules_sleep_out());
  for (ContextSpan& span : scores.context[0].spans)
    span = {span.start_s / 60, span.end_s / 60, span.value};
  EXPECT_FALSE(rules_sleep_out());
}

TEST(ContextStates, KnowSleepByItsNameOrItsStates) {
  const auto is_sleep = [](const std::string& name, const std::vector<std::string>& states) {
    return ContextStates({name, states}, TimeSet()).is_sleep();
  };
  EXPECT_TRUE(is_sleep("Sleep Stage", {}));
  EXPECT_TRUE(is_sleep("state", {"W", "N2"}));
  EXPECT_FALSE(is_sleep("sleeping pill", {"yes", "no"}));
}

TEST(ContextStates, TakeNumbersByFifthsOfTheScoredTimeAndFewNumbersAsCodes) {
  ContextColumn level{"level"};
  level.spans.reserve(200);
  for (int i = 0; i < 200; ++i)
    level.spans.push_back({100.0 * i, 100.0 * (i + 1), std::exp(i / 10.0)});
  const TimeSet scored({{0, 10000}});
  const ContextStates fifths(level, scored);
  EXPECT_EQ(fifths.seconds_in(scored), (std::vector<double>{2000, 2000, 2000, 2000, 2000, 0}));
  level.spans.resize(7);
  EXPECT_EQ(ContextStates(level, scored).names().size(), 8U);
}

TEST(ContextStates, HoldTheirLastValueWhereTheyEndWithTheScores) {
  const ContextStates states({"sleep", {"awake", "asleep"}, {{0, 1000, 0}, {3000, 5000, 1}}},
                             TimeSet({{0, 5000}, {9000, 12000}}));
  EXPECT_EQ(states.names()[states.before_onset(5600)], "asleep");
  EXPECT_EQ(states.names()[states.before_onset(1600)], "no value");
  EXPECT_EQ(states.names()[states.before_onset(9600)], "no value");
}

TEST(Baseline, ExplainsADrugTaper) {
  expect_timing_only([](Random random) {
    const Predictor risk = [](double time_s) { return std::pow(50, time_s / (5 * kDay) - 1); };
    return scored(drawn_onsets(random, 5 * kDay, 8, risk), 5 * kDay,
                  [&](double time_s) { return random.uniform() < 0.1 * risk(time_s) ? 1 : 0; });
  });
}

TEST(Baseline, ExplainsACycleOfSeveralDays) {
  expect_timing_only(
      [](Random random) {
        const double period_s = random.uniform(8, 15) * kDay;
        const Predictor risk = [&](double time_s) {
          return std::exp(1.5 * std::cos(2 * std::numbers::pi * time_s / period_s));
        };
        return scored(drawn_onsets(random, 60 * kDay, 60, risk), 60 * kDay, [&](double time_s) {
          return random.uniform() < 0.01 * risk(time_s) ? 1 : 0;
        });
      },
      2);
}

TEST(Matching, ExplainsTheWeekendWhereverMidnightIs) {
  expect_timing_only(
      [](Random random) {
        const Predictor is_free = [](double time_s) {
          return std::fmod(time_s / kDay + 0.5, 7) > 5 ? 1 : 0;
        };
        return scored(drawn_onsets(random, 60 * kDay, 60,
                                   [&](double time_s) { return 1 + 4 * is_free(time_s); }),
                      60 * kDay, is_free);
      },
      2);
}

TEST(Matching, ExplainsRegularIntervals) {
  for (const double interval_s : {10 * kHour, 30 * kHour}) {
    expect_timing_only([&](Random random) {
      std::vector<double> onsets_s = {kHour};
      while (onsets_s.back() < 5 * kDay)
        onsets_s.push_back(onsets_s.back() + interval_s * (1 + 0.03 * random.normal()));
      return scored(onsets_s, onsets_s.back() + kHour, [&](double time_s) {
        const auto next = std::ranges::upper_bound(onsets_s, time_s);
        return next != onsets_s.begin() && time_s - next[-1] > 0.95 * interval_s ? 1 : 0;
      });
    });
  }
}

TEST(Baseline, GivesNothingToAConstant) {
  const std::vector<double> onsets_s = irregular_onsets(Random(3), 10);
  const double span_s = onsets_s.back() + kHour;
  EXPECT_EQ(outcome_of(scored(onsets_s, span_s, [](double) { return 0; })).metrics.p_adjusted, 1);
  EXPECT_GT(outcome_of(scored(onsets_s, span_s, [](double) { return 1; }), {.retrigger = true})
                .metrics.p_adjusted.value(),
            0.05);
}

TEST(Guard, FollowsTheOriginOfTheScores) {
  const std::vector<double> onsets_s = irregular_onsets(Random(3), 10);
  const auto is_flagged = [&](double ahead_s, ScoreOrigin origin,
                              const ScoringOptions& options = {}) {
    SubjectScores scores = scored(onsets_s, onsets_s.back() + kHour, ahead_of(onsets_s, ahead_s));
    scores.origin = origin;
    const SubjectOutcome outcome = outcome_of(scores, options);
    EXPECT_LT(outcome.metrics.p_chance.value(), 0.05);
    return cohort_outcome({&outcome, 1}).flags.has(Flag::may_be_detection);
  };
  EXPECT_TRUE(is_flagged(59, ScoreOrigin::recordings, {.sph = {0}}));
  EXPECT_FALSE(is_flagged(600, ScoreOrigin::recordings));
  EXPECT_TRUE(is_flagged(899, ScoreOrigin::elsewhere));
  EXPECT_FALSE(is_flagged(1000, ScoreOrigin::elsewhere));
  EXPECT_FALSE(is_flagged(899, ScoreOrigin::elsewhere, {.guard = minutes(1)}));
}

TEST(Guard, CatchesADetectorThatAlsoFollowsSleep) {
  const CohortOutcome cohort = cohort_of(
      [](Random random) {
        SubjectScores scores = sleeper(random, true, 899);
        scores.origin = ScoreOrigin::elsewhere;
        return scores;
      },
      1, 20);
  const Metrics& pooled = cohort.metrics.pooled;
  EXPECT_LT(pooled.p_chance.value(), 0.05);
  // Sleep alone carries the delayed scores through the shift.
  EXPECT_LT(pooled.chance_tests->front().p_guarded.value(), 0.05);
  EXPECT_TRUE(cohort.flags.has(Flag::may_be_detection));
}

TEST(CohortTest, NamesTheSubjectOnWhomItRests) {
  const auto cohort_with = [](int predictors) {
    return cohort_of(
               [&](Random random) { return sleeper(random, false, predictors-- > 0 ? 1500 : 0); },
               1)
        .metrics.pooled.rests_on;
  };
  EXPECT_EQ(cohort_with(1), std::vector<std::string>{"s0"});
  EXPECT_EQ(cohort_with(4), std::vector<std::string>());
  EXPECT_FALSE(cohort_with(0));
}

}  // namespace
}  // namespace prodrome
