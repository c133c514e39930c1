#include <cmath>
#include <functional>

#include "prodrome/core/random.hpp"
#include "prodrome/core/text.hpp"
#include "scoring/outcome.hpp"
#include "support/support.hpp"

namespace prodrome {
namespace {

constexpr double kHour = 3600;
const ScoringOptions kHourly{
    .sph = {0}, .sop = hours(1), .clustering = {.lead_gap = {0}}, .retrigger = true};

/// A score on each hour from the first on, and a seizure half an hour after some.
SubjectScores hourly(int count, const std::function<double(int)>& value,
                     const std::function<bool(int)>& seizure) {
  SubjectScores scores{{.name = "a"}, {kHour, kHour}, {{}}};
  for (int hour = 1; hour <= count; ++hour) {
    scores.runs[0].scores.push_back({hour * kHour, value(hour)});
    if (seizure(hour))
      scores.subject.seizures.push_back({(hour + 0.5) * kHour, (hour + 0.5) * kHour + 60});
  }
  return scores;
}

SubjectOutcome outcome_of(const SubjectScores& scores, const ScoringOptions& options = kHourly) {
  return subject_outcome(scores, Choice<AlarmRule>("threshold"), {}, options, Random(1));
}

bool now_and_then(int hour) { return hour * 613 % 1000 < 30; }

TEST(Retrigger, GivesAnAlwaysOnPredictorEverySeizureAndNoCredit) {
  SubjectScores always = hourly(
      2000, [](int) { return 1; }, now_and_then);
  std::erase_if(always.runs[0].scores, [](const Score& score) {
    return std::fmod(score.time_s, 100 * kHour) < 7 * kHour;
  });
  for (const auto& [sph, postictal] :
       {std::pair{minutes(0), minutes(0)}, {minutes(45), minutes(90)}}) {
    ScoringOptions options = kHourly;
    options.sph = sph;
    options.clustering.postictal = postictal;
    const SubjectOutcome outcome = outcome_of(always, options);
    const Metrics pooled = cohort_outcome({&outcome, 1}).metrics.pooled;
    for (const Metrics* metrics : {static_cast<const Metrics*>(&outcome.metrics), &pooled}) {
      EXPECT_EQ(metrics->sensitivity, 1);
      EXPECT_EQ(metrics->time_in_warning, 1);
      EXPECT_EQ(metrics->improvement_over_chance, 0);
      EXPECT_EQ(metrics->p_chance, 1);
    }
    EXPECT_EQ(outcome.metrics.p_analytic, 1);
    EXPECT_EQ(outcome.metrics.forecast->auc_time_in_warning, 0.5);
  }
}

TEST(Retrigger, ExtendsAWarningAndCountsTheSphFromItsStart) {
  const Subject subject{.name = "a", .seizures = {{5000, 5060}, {20000, 20060}}};
  std::vector<Score> scores;
  for (int time_s = 10; time_s <= 30000; time_s += 10)
    scores.push_back({static_cast<double>(time_s)});
  // A warning lasts 2100 s. The first stands from 1000 to its onset; the second starts too late;
  // the third is extended once, and is false.
  const std::vector<double> firings_s = {1000, 3000, 4900, 19800, 19900, 25000, 26000};
  const EventCounts counts = score_events(subject, scores, 10, firings_s, {.retrigger = true});
  ASSERT_EQ(counts.alarms.size(), 3);
  EXPECT_EQ(counts.alarms[0].onset_s, 5000);
  EXPECT_EQ(counts.predicted, 1);
  EXPECT_EQ(counts.false_alarms, 2);
  EXPECT_DOUBLE_EQ(counts.warning_s, 4000 + 200 + 3100);
  EXPECT_EQ(counts.silent_s, 0);
}

TEST(Pooling, TimeInWarningIsAShareOfTheTimeOutsideSeizures) {
  // One is always under warning, for the 50 h that its seizure leaves. The other never is, in 100
  // h.
  SubjectScores always = hourly(
      100, [](int) { return 1; }, [](int) { return false; });
  always.subject.seizures = {{30 * kHour, 80 * kHour}};
  const SubjectScores never = hourly(
      100, [](int) { return 0; }, [](int) { return false; });
  const std::vector outcomes = {outcome_of(always), outcome_of(never)};
  EXPECT_NEAR(cohort_outcome(outcomes).metrics.pooled.time_in_warning.value_or(0), 1.0 / 3, 0.01);
}

TEST(Pooling, CountsTheSubjectsThatEachTestCovers) {
  const SubjectScores usual = hourly(2000, now_and_then, now_and_then);
  SubjectScores without_clock = usual;
  without_clock.subject.joins_s = {1000.9 * kHour};
  const std::vector outcomes = {outcome_of(usual), outcome_of(usual), outcome_of(without_clock)};
  const std::vector<ChanceTest> tests =
      cohort_outcome(outcomes).metrics.pooled.chance_tests.value();
  ASSERT_EQ(tests.size(), 6U);
  for (const ChanceTest& test : tests) EXPECT_EQ(test.subjects, test.test == "shift" ? 3 : 2);
}

TEST(ImprovementOverChance, IsNoneForRandomFirings) {
  Random random(2);
  SubjectScores scores{{.name = "a"}, {60, 60}, {{}}};
  for (int minute = 1; minute <= 1000000; ++minute) {
    scores.runs[0].scores.push_back({60.0 * minute, random.uniform() < 0.02 ? 1.0 : 0.0});
    if (minute % 1000 == 0)
      scores.subject.seizures.push_back({60.0 * minute + 30, 60.0 * minute + 31});
  }
  for (const bool retrigger : {true, false}) {
    const SubjectMetrics metrics =
        outcome_of(scores, {.sph = minutes(10), .surrogates = 0, .retrigger = retrigger}).metrics;
    // The sensitivity of 1000 seizures has a deviation of 0.016. They are far apart, since the
    // formula does not know that each onset ends a warning.
    EXPECT_NEAR(metrics.improvement_over_chance.value(), 0, 0.05) << retrigger;
    EXPECT_GT(metrics.time_in_warning.value() - metrics.chance_sensitivity.value(), 0.07);
  }
}

TEST(ForecastScores, MatchSefef) {
  // From SeFEF 3.0.0's Scorer on the same series; scikit-learn gives the same Brier score.
  const auto value = [](int hour) {
    return std::round(400 * std::pow(hour * 377 % 1000 / 1000.0, 3)) / 1000;
  };
  const ForecastMetrics m = outcome_of(hourly(2000, value, [&](int hour) {
                              return hour * 613 % 1000 / 1000.0 < value(hour);
                            })).metrics.forecast.value();
  EXPECT_NEAR(m.auc_time_in_warning.value(), 0.805989898989899, 1e-12);
  EXPECT_NEAR(m.brier.value(), 0.0757865, 1e-12);
  EXPECT_NEAR(m.reliability.value(), 6.685160734862834e-05, 1e-12);
  EXPECT_NEAR(m.resolution.value(), 0.01323297906963372, 1e-12);
}

TEST(ForecastScores, GiveAnOracleFullSkill) {
  const SubjectMetrics metrics = outcome_of(hourly(2000, now_and_then, now_and_then)).metrics;
  EXPECT_EQ(metrics.forecast->skill_over_base_rate, 1);
  EXPECT_EQ(metrics.forecast->skill_over_time_of_day, 1);
  // It is in warning for the 3 % of the hours that have a seizure.
  EXPECT_NEAR(metrics.forecast->auc_time_in_warning.value(), 1 - 0.03 / 2, 1e-12);
}

TEST(ForecastScores, CreditNoForecastWithWhatItsReferenceKnows) {
  Random random(4);
  const auto skills_of = [&](const std::function<double(int)>& risk) {
    return outcome_of(
               hourly(24 * 1500, risk, [&](int hour) { return random.uniform() < risk(hour); }))
        .metrics.forecast.value();
  };
  const ForecastMetrics constant = skills_of([](int) { return 0.03; });
  EXPECT_NEAR(constant.skill_over_base_rate.value(), 0, 0.005);
  const ForecastMetrics daily = skills_of([](int hour) { return hour % 24 < 3 ? 0.3 : 0.005; });
  EXPECT_GT(daily.skill_over_base_rate.value(), 0.2);
  EXPECT_NEAR(daily.skill_over_time_of_day.value(), 0, 0.02);
  const ForecastMetrics rising = skills_of([](int hour) { return 0.4 * hour / (24 * 1500); });
  EXPECT_GT(rising.skill_over_base_rate.value(), 0.05);
  EXPECT_NEAR(rising.skill_over_moving_average.value(), 0, 0.01);
}

TEST(ForecastScores, ReferencesKnowNoSeizureBeforeItHasHappened) {
  // Until the one seizure every reference says 0, and after it 1 in the hours so far.
  const ForecastMetrics m =
      outcome_of(hourly(
                     4, [](int) { return 0.5; }, [](int hour) { return hour == 2; }))
          .metrics.forecast.value();
  EXPECT_NEAR(m.skill_over_base_rate.value(), 1 - 4 * 0.25 / (0 + 1 + 1.0 / 4 + 1.0 / 9), 1e-12);
}

TEST(ForecastScores, CountNoTimeInWhichNoLeadSeizureCanBegin) {
  // A seizure every 20 h closes the three forecasts that follow it. What they say changes nothing.
  const auto is_due = [](int hour) { return hour % 20 == 0; };
  const auto metrics_with = [&](double when_closed) {
    ScoringOptions options = kHourly;
    options.clustering.lead_gap = hours(4);
    const auto value = [&](int hour) {
      return hour > 20 && hour % 20 >= 1 && hour % 20 <= 3 ? when_closed : hour % 2 * 0.6;
    };
    return outcome_of(hourly(2000, value, is_due), options).metrics;
  };
  const SubjectMetrics quiet = metrics_with(0);
  const SubjectMetrics loud = metrics_with(1);
  EXPECT_DOUBLE_EQ(quiet.forecast->outcome_share.value(), 100.0 / (2000 - 99 * 3));
  EXPECT_EQ(quiet.forecast->brier, loud.forecast->brier);
  EXPECT_EQ(quiet.forecast->skill_over_base_rate, loud.forecast->skill_over_base_rate);
  EXPECT_EQ(quiet.forecast->auc_time_in_warning, loud.forecast->auc_time_in_warning);
  EXPECT_EQ(quiet.time_in_warning, loud.time_in_warning);
  EXPECT_EQ(quiet.false_alarms, loud.false_alarms);
  EXPECT_EQ(quiet.risk_levels.value().at(1).time_share, loud.risk_levels.value().at(1).time_share);
}

TEST(ForecastScores, WhatFeaturesAddIsTheDifferenceOfTheTwoSkills) {
  SubjectScores scores = hourly(2000, now_and_then, now_and_then);
  scores.runs[0].without_features = scores.runs[0].scores;
  const ForecastMetrics same = outcome_of(scores).metrics.forecast.value();
  EXPECT_EQ(same.skill_added, 0);
  EXPECT_EQ(same.skill_added_interval.value().high, 0);

  for (Score& score : scores.runs[0].without_features) score.value = 0.03;
  const ForecastMetrics oracle = outcome_of(scores).metrics.forecast.value();
  EXPECT_NEAR(oracle.skill_added.value(), 1 - oracle.skill_without_features.value(), 1e-12);
  EXPECT_GT(oracle.skill_added_interval.value().low, 0.9);
}

TEST(ForecastScores, TheIntervalOfASkillCoversItsTrueValue) {
  // The risk is 0.01 or 0.09, and known. Its variance over that of the outcome is the true skill.
  constexpr double kSkill = 0.04 * 0.04 / (0.05 * 0.95);
  const auto risk = [](int hour) { return hour / 7 % 2 == 0 ? 0.01 : 0.09; };
  ScoringOptions options = kHourly;
  options.surrogates = 0;
  Random random(5);
  int covered = 0;
  for (int trial = 0; trial < 200; ++trial) {
    const Bounds interval =
        outcome_of(hourly(6000, risk, [&](int hour) { return random.uniform() < risk(hour); }),
                   options)
            .metrics.forecast->skill_interval.value();
    covered += interval.low < kSkill && kSkill < interval.high ? 1 : 0;
  }
  // 95 % of 200 has a deviation of 3.
  EXPECT_NEAR(covered, 190, 9);
}

TEST(FeaturesTest, FindsARiseThatTheAlarmsMissAndNoneThatFollowsTheClock) {
  // The risk is high by night. The alarms go by that alone, since the features barely move a score.
  const auto is_night = [](int hour) { return hour % 24 < 8; };
  const auto is_primed = [](int hour) { return hour * 377 % 1000 < 400; };
  Random random(7);
  const auto is_due = [&](int hour) {
    return random.uniform() < (is_night(hour) ? 0.04 : 0.01) * (is_primed(hour) ? 3 : 1);
  };
  const SubjectScores plain = hourly(
      6000, [&](int hour) { return is_night(hour) ? 0.7 : 0.2; }, is_due);
  const auto p_with = [&](const std::function<bool(int)>& raises) {
    SubjectScores scores = plain;
    scores.runs[0].without_features = scores.runs[0].scores;
    for (int hour = 1; hour <= 6000; ++hour)
      scores.runs[0].scores[hour - 1].value += raises(hour) ? 0.01 : -0.01;
    return outcome_of(scores).metrics.p_chance.value();
  };
  EXPECT_GT(outcome_of(plain).metrics.p_chance.value(), 0.5);
  EXPECT_LT(p_with(is_primed), kChanceLevel);
  EXPECT_GT(p_with(is_night), 0.5);
  EXPECT_EQ(p_with([](int) { return true; }), 1);
}

TEST(MovedOnsets, OnsetsOnTheHourAreTestedAsThoseJustBeforeIt) {
  Random random(8);
  std::vector<double> values(3001);
  for (double& value : values) value = random.uniform();
  SubjectScores scores = hourly(
      3000, [&](int hour) { return values[hour]; },
      [&](int hour) { return hour % 5 == 0 && random.uniform() < 0.05 + 0.2 * values[hour]; });
  const auto p_with_onsets_later_by = [&](double shift_s) {
    SubjectScores moved = scores;
    for (Seizure& seizure : moved.subject.seizures)
      seizure = {seizure.onset_s + shift_s, seizure.onset_s + 1800};
    return outcome_of(moved).metrics.p_surrogate.value();
  };
  EXPECT_LT(p_with_onsets_later_by(1799), 0.05);
  EXPECT_NEAR(p_with_onsets_later_by(1800), p_with_onsets_later_by(1799), 0.01);
}

TEST(RiskLevels, TakeTheirSharesOfTheTimeAndTheSeizuresThatTheRiskGivesThem) {
  Random random(6);
  std::vector<double> risks(100001);
  for (double& risk : risks) risk = 0.1 * random.uniform();
  ScoringOptions options = kHourly;
  options.surrogates = 0;
  const std::vector<RiskLevelMetrics> levels =
      outcome_of(hourly(
                     100000, [&](int hour) { return risks[hour]; },
                     [&](int hour) { return random.uniform() < risks[hour]; }),
                 options)
          .metrics.risk_levels.value();
  // With an even risk, the lowest share q of the time holds q * q of the seizures.
  EXPECT_NEAR(levels.at(0).time_share.value(), 0.5, 0.01);
  EXPECT_NEAR(levels.at(0).seizure_share.value(), 0.25, 0.02);
  EXPECT_NEAR(levels.at(2).time_share.value(), 0.15, 0.01);
  EXPECT_NEAR(levels.at(2).seizure_share.value(), 1 - 0.85 * 0.85, 0.02);
}

TEST(RiskLevels, CallAConstantMediumAndEveryHitOfAnOracleHigh) {
  const auto levels_of = [](const std::function<double(int)>& value) {
    return outcome_of(hourly(2000, value, now_and_then)).metrics.risk_levels.value();
  };
  EXPECT_EQ(levels_of([](int) { return 0.03; }).at(1).time_share, 1);
  const RiskLevelMetrics high = levels_of(now_and_then).at(2);
  EXPECT_EQ(high.outcome_share, 1);
  EXPECT_EQ(high.seizure_share, 1);
}

}  // namespace
}  // namespace prodrome
