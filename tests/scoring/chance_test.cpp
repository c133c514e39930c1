#include <cmath>

#include "scoring/cohort_grid.hpp"
#include "support/support.hpp"
#include "timelines.hpp"

namespace prodrome {
namespace {

using namespace test;

TEST(MovedOnsets, GiveTheShareOfTheCandidatesThatAnAlarmPredicts) {
  // One alarm, 20 min before the one onset in 10 h, predicts the candidates up to that onset: from
  // 5 to 20 min after it. Lost are the first 27 min, and about 32 min after the seizure.
  const SubjectScores scores =
      scored({20000}, 10 * kHour, [](double time_s) { return time_s == 18780 ? 1 : 0; });
  const auto p_after = [&](int settings) {
    return outcome_of(scores, {.settings_tried = settings, .surrogates = 99999})
        .metrics.p_surrogate.value();
  };
  const double share = 16.0 / (600 - 27 - 32);
  EXPECT_NEAR(p_after(1), share, 0.002);
  EXPECT_NEAR(p_after(10), 1 - std::pow(1 - share, 10), 0.02);
}

TEST(MovedOnsets, PassAnOracleAndNeitherConstant) {
  const std::vector<double> onsets_s = irregular_onsets(Random(3), 10);
  const double span_s = onsets_s.back() + 5 * kHour;
  EXPECT_LT(outcome_of(scored(onsets_s, span_s, ahead_of(onsets_s))).metrics.p_chance.value(),
            0.01);
  EXPECT_EQ(outcome_of(scored(onsets_s, span_s, [](double) { return 0; })).metrics.p_chance, 1);
  EXPECT_GT(
      outcome_of(scored(onsets_s, span_s, [](double) { return 1; })).metrics.p_surrogate.value(),
      0.05);
}

TEST(MovedOnsets, TellAClockFromAPredictor) {
  // Seizures on some days, always within the same half hour, and an alarm every day.
  std::vector<double> onsets_s;
  for (const int day : {0, 1, 3, 4, 7, 8, 9, 12, 15, 16, 18, 19})
    onsets_s.push_back(day * kDay + 7 * kHour + 97 * day);
  const SubjectMetrics clock =
      outcome_of(scored(onsets_s, 20 * kDay, [](double time_s) {
        return std::abs(std::fmod(time_s, kDay) - 7 * kHour) <= kHour ? 1 : 0;
      })).metrics;
  EXPECT_GT(clock.p_matched.value(), 0.05);
  EXPECT_EQ(clock.p_chance, clock.p_matched);
  EXPECT_LT(outcome_of(scored(onsets_s, 20 * kDay, ahead_of(onsets_s))).metrics.p_chance.value(),
            0.05);
}

TEST(MovedOnsets, TellADiaryFromAPredictor) {
  // Seizures in threes, one to three hours apart, and alarms for four hours after every one.
  std::vector<double> onsets_s;
  Random random(6);
  for (const double start_s : irregular_onsets(Random(5), 8)) {
    onsets_s.push_back(4 * start_s);
    for (int i = 0; i < 2; ++i) onsets_s.push_back(onsets_s.back() + random.uniform(1, 3) * kHour);
  }
  const SubjectMetrics diary =
      outcome_of(scored(onsets_s, onsets_s.back() + kDay, ahead_of(onsets_s, 0, -4 * kHour)))
          .metrics;
  EXPECT_LT(diary.p_surrogate.value(), 0.05);
  EXPECT_GT(diary.p_matched.value(), 0.05);
}

TEST(MovedOnsets, SayWhichTestUnknownSpacingRulesOut) {
  const std::vector<double> onsets_s = irregular_onsets(Random(3), 6);
  SubjectScores scores = scored(onsets_s, onsets_s.back() + kHour, ahead_of(onsets_s));
  scores.subject.joins_s = {onsets_s[2] + kHour};
  const SubjectMetrics metrics = outcome_of(scores).metrics;
  EXPECT_LT(metrics.p_surrogate.value(), 0.05);
  EXPECT_FALSE(metrics.p_chance);
  EXPECT_TRUE(test::contains(metrics.untested_because.value(), {"spacing is unknown"}));
}

TEST(CohortTest, FindsWhatNoSubjectShowsAlone) {
  std::vector<SubjectOutcome> subjects;
  for (std::uint64_t seed = 1; seed <= 16; ++seed) {
    // One of its five seizures is foreseen, among six false alarms.
    const std::vector<double> onsets_s = irregular_onsets(Random(seed), 5);
    std::vector<double> warned_s = irregular_onsets(Random(100 + seed), 6);
    warned_s.push_back(onsets_s[2]);
    subjects.push_back(
        outcome_of(scored(onsets_s, 3 * kDay, ahead_of(warned_s)), {}, "threshold", seed));
  }
  const CohortOutcome cohort = cohort_outcome(subjects);
  EXPECT_LT(cohort.metrics.pooled.p_chance.value(), 0.05);
  for (const SubjectMetrics& subject : cohort.subjects)
    EXPECT_GT(subject.p_chance_holm.value(), 0.05);
  EXPECT_TRUE(cohort.flags.empty());
}

TEST(MaximumStatistic, KeepsItsLevelOnNoiseAndPassesAnOracle) {
  constexpr int kRules = 68;
  std::vector<Choice<AlarmRule>> rules;
  rules.reserve(kRules);
  for (int i = 0; i < kRules; ++i)
    rules.emplace_back(Json::object({{"type", "threshold"}, {"threshold", 0.97 + i * 0.0004}}));
  const ScoringOptions options{.settings_tried = kRules};
  // The least p of any setting: however one is chosen, it does no better.
  const auto least_p = [&](const SubjectScores& scores) {
    const Random random(1);
    const Ceiling ceiling = score_grid({&scores, 1}, {&random, 1}, rules, {}, options).ceiling;
    double least = 1;
    for (std::size_t i = 0; i < rules.size(); i += 8)
      least = std::min(least, subject_outcome(scores, rules[i], {}, options, random, ceiling)
                                  .metrics.p_surrogate.value());
    return least;
  };
  const std::vector<double> onsets_s = irregular_onsets(Random(3), 6);
  const double span_s = onsets_s.back() + kHour;
  EXPECT_LT(least_p(scored(onsets_s, span_s, ahead_of(onsets_s))), 0.01);
  int passed = 0;
  for (std::uint64_t seed = 1; seed <= 40; ++seed) {
    Random noise(seed);
    passed +=
        least_p(scored(onsets_s, span_s, [&](double) { return noise.uniform(); })) < 0.05 ? 1 : 0;
  }
  // More than 5 of 40 has a chance of 1.4 % at the level of 5 %.
  EXPECT_LE(passed, 5);
}

bool is_flagged(const SubjectOutcome& subject, Flag flag) {
  return cohort_outcome({&subject, 1}).flags.has(flag);
}

TEST(ScoringFlags, NameScoredTimeThatFollowsTheLabels) {
  const std::vector<double> onsets_s = irregular_onsets(Random(3), 10);
  const double end_s = onsets_s.back();
  const auto patchy = [&](double time_s) {
    return time_s > end_s + 2 * kHour ? 0 : ahead_of(onsets_s, 2100)(time_s) - 1;
  };
  EXPECT_TRUE(
      is_flagged(outcome_of(scored(onsets_s, end_s + kDay, patchy)), Flag::subsampled_test));
  const auto by_day = [](double time_s) { return std::fmod(time_s, 5 * kHour) < kHour ? -1 : 0; };
  EXPECT_FALSE(
      is_flagged(outcome_of(scored(onsets_s, end_s + kDay, by_day)), Flag::subsampled_test));
}

TEST(Postictal, IsTheRulesMemoryUnlessItIsGiven) {
  const std::vector<double> onsets_s = {9000, 30000, 52200};
  const SubjectScores oracle = scored(onsets_s, kDay, ahead_of(onsets_s));
  const Json power = Json::object({{"type", "firing_power"}, {"span", "10min"}});
  for (const auto& [rule, memory_s] :
       {std::pair(power, 600), {Json::object({{"type", "k_of_n"}, {"k", 3}, {"n", 8}}), 420}}) {
    const SubjectMetrics usual = outcome_of(oracle, {}, rule).metrics;
    EXPECT_EQ(usual.postictal_seconds, memory_s);
    EXPECT_EQ(usual.false_alarms, 0);
    const SubjectMetrics bare =
        outcome_of(oracle, {.clustering = {.postictal = seconds(0)}}, rule).metrics;
    EXPECT_EQ(bare.false_alarms, 3);
    EXPECT_EQ(bare.postictal_false_alarms, 3);
  }
}

TEST(AlarmSpecificity, IsTheInterictalTimeOutsideWarnings) {
  const auto specificity = [](const Predictor& predictor) {
    return outcome_of(scored({}, 10 * kHour, predictor)).metrics.alarm_specificity.value();
  };
  EXPECT_DOUBLE_EQ(specificity([](double time_s) { return time_s == 3600 ? 1 : 0; }),
                   1 - 35.0 / 600);
  // Each alarm warns for 35 min, and the next comes a minute later.
  EXPECT_NEAR(specificity([](double) { return 1; }), 17.0 / 600, 1e-12);
}

TEST(RobustIntervals, WidenOnlyWhereTheGroupsDiffer) {
  const std::vector<Tally> alike(20, {5, 10});
  std::vector<Tally> unlike(10, {0, 10});
  unlike.resize(20, {10, 10});
  const Bounds exact = binomial_interval(100, 200);
  EXPECT_NEAR(robust_share_interval(alike)->low, exact.low, 0.01);
  // All or nothing in each group is as much evidence as one trial a group.
  EXPECT_NEAR(robust_share_interval(unlike)->low, binomial_interval(10, 20).low, 0.03);
  EXPECT_NEAR(robust_rate_interval(alike)->high, poisson_interval(100).high / 200, 0.01);
  EXPECT_GT(robust_rate_interval(unlike)->high, 0.5 + 2 * 0.5 / std::sqrt(20));
}

TEST(AucChanceRange, IsWideForDriftAndNarrowForNoise) {
  const std::vector<double> onsets_s = irregular_onsets(Random(3), 4);
  const auto range_of = [&](const Predictor& predictor) {
    return outcome_of(scored(onsets_s, onsets_s.back() + kHour, predictor))
        .metrics.window_auc_chance_range.value();
  };
  Random noise(1);
  // 116 preictal windows of noise: an AUC has a deviation of 1 / sqrt(12 * 116).
  const Bounds narrow = range_of([&](double) { return noise.uniform(); });
  EXPECT_NEAR(narrow.high - narrow.low, 2 * 1.96 / std::sqrt(12.0 * 116), 0.03);
  const Bounds wide = range_of([](double time_s) { return 0.5 + 0.4 * std::sin(time_s / 9000); });
  EXPECT_GT(wide.high - wide.low, narrow.high - narrow.low);
  EXPECT_EQ(range_of([](double) { return 0.3; }).high, 0.5);
}

}  // namespace
}  // namespace prodrome
