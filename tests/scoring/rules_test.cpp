// The rules with memory, fitted thresholds, and the tests against chance.

#include <cmath>

#include "prodrome/scoring/alarm_fitting.hpp"
#include "prodrome/scoring/chance.hpp"
#include "scoring/cohort_grid.hpp"
#include "scoring/outcome.hpp"
#include "support/firings.hpp"
#include "support/support.hpp"

namespace prodrome {
namespace {

using Times = std::vector<double>;
constexpr ScoreTiming kTiming = {10, 10};

Choice<AlarmRule> rule_of(const char* spec) { return Choice<AlarmRule>(Json::parse(spec)); }

/// A score every 10 s, from 10 s on.
std::vector<Score> series(const std::vector<double>& values) {
  std::vector<Score> scores;
  scores.reserve(values.size());
  for (const double value : values)
    scores.push_back({10 * static_cast<double>(scores.size() + 1), value});
  return scores;
}

void set(std::vector<Score>& scores, int time_s, double value) {
  scores.at(time_s / 10 - 1).value = value;
}

TEST(Rules, KOfNCountsTheLatestAndForgetsAfterAGap) {
  auto scores = series({1, 0, 1, 0, 0, 1, 1});
  const auto rule = rule_of(R"({"type": "k_of_n", "k": 2, "n": 3})");
  EXPECT_EQ(test::firings_of(*rule, scores, kTiming), (Times{30, 70}));
  scores.back().time_s = 1000;
  EXPECT_EQ(test::firings_of(*rule, scores, kTiming), Times{30});
}

TEST(Rules, KalmanFollowsARampAndHasTheSteadyGainOfItsModel) {
  std::vector<double> values(500);
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = 0.001 * static_cast<double>(i);
  values.back() += 1;
  const auto levels =
      rule_levels(*rule_of(R"({"type": "kalman", "noise_ratio": 0.01})"), series(values), kTiming);
  EXPECT_NEAR(levels[498], 0.498, 1e-9);
  // Bar-Shalom, Li and Kirubarajan 2001, section 6.5.4: for this model, beta^2 / (1 - alpha) is the
  // noise ratio, and alpha = sqrt(2 beta + beta^2 / 12) - beta / 2.
  const double alpha = levels.back() - 0.499;
  const double beta = std::sqrt(0.01 * (1 - alpha));
  EXPECT_NEAR(alpha, std::sqrt(2 * beta + beta * beta / 12) - beta / 2, 1e-9);
}

TEST(Rules, TheSecondLevelIsDatedAtTheEndOfItsMinute) {
  const auto rule = rule_of(R"({"type": "two_level", "tau_n": 0.2, "tau_s": 0.6, "p_max": 0.9})");
  const auto rising = series({0, 0.5, 0.5, 0.5, 0.3, 0.5, 0.5, 0.3, 0, 0, 0.95});
  EXPECT_EQ(test::firings_of(*rule, rising, kTiming), (Times{20, 30, 40, 60, 70, 110}));
  EXPECT_EQ(find_level_2_firings(*rule, rising, kTiming), (Times{80, 110}));
  EXPECT_EQ(find_level_2_firings(*rule, series({0, 0.5, 0.5, 0, 0, 0, 0, 0, 0}), kTiming), Times{});
}

TEST(Rules, AFittedThresholdIsTheLowestThatKeepsToTheRate) {
  // Ten hours with five lone peaks, and no seizure.
  auto scores = series(std::vector<double>(3600));
  for (int i = 1; i <= 5; ++i) set(scores, 5000 * i, 0.1 * i);
  const auto fitted = [&](const char* spec) {
    return fit_alarm_rule(rule_of(spec), scores, {}, kTiming, {});
  };
  const FittedRule two = fitted(R"({"type": "threshold", "target_false_alarms_per_hour": 0.2})");
  EXPECT_NEAR(two.rule->threshold(), 0.35, 1e-12);
  EXPECT_EQ(two.note, "");
  EXPECT_FALSE(two.rule->needs_fitting());
  EXPECT_TRUE(
      test::contains(fitted(R"({"type": "threshold", "target_false_alarms_per_hour": 0})").note,
                     {"more false alarms than the target"}));
}

TEST(Rules, EachFoldsThresholdComesFromItsInnerScoresAlone) {
  ScoredRun run{1, series(std::vector<double>(3600, 0.45))};
  for (Score& score : run.scores) score.fold = score.time_s <= 18000 ? 1 : 2;
  for (const auto& [fold, peak] : {std::pair{1, 0.4}, {2, 1.0}})
    set(run.inner_scores[fold] = series(std::vector<double>(3600)), 5000, peak);
  const SubjectOutcome result = subject_outcome(
      {{"a"}, kTiming, {run}},
      rule_of(R"({"type": "threshold", "target_false_alarms_per_hour": 0.1})"), {}, {}, Random(1));
  const std::vector<FittedAlarm>& fitted = result.metrics.runs.at(0).fitted_alarms;
  EXPECT_EQ(fitted.at(0).threshold, 0.2);
  EXPECT_EQ(fitted.at(1).threshold, 0.5);
  EXPECT_EQ(result.alarms.at(0).size(), 9);
  EXPECT_LE(result.alarms.at(0).back().time_s, 18000);
}

TEST(Rules, AGridGivesWhatEachRuleGivesAlone) {
  Random random(3);
  std::vector<double> values(3600);
  for (double& value : values) value = random.uniform();
  const SubjectScores scores{
      {.name = "a", .seizures = {{9000, 9050}, {25000, 25050}}}, kTiming, {{1, series(values)}}};
  std::vector<Choice<AlarmRule>> rules;
  for (const char* span : {"2min", "5min"}) {
    for (int i = 0; i < 100; ++i)
      rules.emplace_back(
          Json::object({{"type", "firing_power"}, {"span", span}, {"threshold", 0.5 + 0.005 * i}}));
  }
  const std::vector<BriefResult> results =
      score_grid({&scores, 1}, {&random, 1}, rules, {}, {}).subjects.at(0).results;
  for (const std::size_t i : {0, 60, 99, 100, 130, 199}) {
    const SubjectMetrics alone = subject_outcome(scores, rules[i], {}, {}, random).metrics;
    EXPECT_EQ(results[i].false_alarms, alone.false_alarms) << i;
    EXPECT_EQ(results[i].p_analytic, alone.p_analytic.value()) << i;
  }
  EXPECT_GT(results[0].false_alarms, results[99].false_alarms);
}

TEST(Intervals, MatchTheTextbookTables) {
  EXPECT_NEAR(binomial_interval(5, 10).low, 0.18709, 1e-5);
  EXPECT_NEAR(binomial_interval(5, 10).high, 0.81291, 1e-5);
  EXPECT_NEAR(binomial_interval(7, 7).low, std::pow(0.025, 1.0 / 7), 1e-12);
  EXPECT_EQ(binomial_interval(0, 7).low, 0);
  EXPECT_NEAR(poisson_interval(0).high, -std::log(0.025), 1e-12);
  EXPECT_NEAR(poisson_interval(10).low, 4.7954, 1e-4);
  EXPECT_NEAR(poisson_interval(10).high, 18.3904, 1e-4);
}

TEST(Holm, StepsDownAndPassesOverUndefinedValues) {
  const auto p =
      holm_correction(std::vector<std::optional<double>>{0.01, 0.04, std::nullopt, 0.03, 0.005});
  EXPECT_FALSE(p[2]);
  for (const auto& [i, expected] : {std::pair{0, 0.03}, {1, 0.06}, {3, 0.06}, {4, 0.02}})
    EXPECT_NEAR(p[i].value(), expected, 1e-12);
}

TEST(RelativeRisk, ComparesEachScoreWithTheMeanSoFar) {
  const std::vector<Score> scores = {{1, 0}, {2, 0.02}, {3, 0.01}, {4, 0.05}, {5, 0.01}};
  const Choice<AlarmRule> rule(Json::parse(R"({"type": "relative_risk", "threshold": 2})"));
  EXPECT_EQ(test::firings_of(*rule, scores, {1, 1}), (std::vector<double>{2, 4}));
}

}  // namespace
}  // namespace prodrome
