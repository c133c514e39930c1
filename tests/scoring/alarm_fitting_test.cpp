// A fitted alarm rule on scores that it was not fitted to.

#include "prodrome/scoring/alarm_fitting.hpp"

#include <cmath>

#include "prodrome/core/random.hpp"
#include "support/firings.hpp"
#include "support/support.hpp"

namespace prodrome {
namespace {

constexpr ScoreTiming kTiming{30, 30};

Choice<AlarmRule> aiming_at(double rate, const char* type = "firing_power") {
  return Choice<AlarmRule>(Json::object({{"type", type}, {"target_false_alarms_per_hour", rate}}));
}

/// Scores between 0 and `scale` that know nothing, and stay high or low for about half an hour.
std::vector<Score> drifting(int hours, Random random, double scale = 1) {
  std::vector<Score> scores(static_cast<std::size_t>(hours) * 120);
  const double kept = std::exp(-1.0 / 60);
  double slow = random.normal();
  for (std::size_t i = 0; i < scores.size(); ++i) {
    slow = kept * slow + std::sqrt(1 - kept * kept) * random.normal();
    scores[i] = {30.0 * static_cast<double>(i + 1),
                 scale / (1 + std::exp(-slow - 0.3 * random.normal()))};
  }
  return scores;
}

/// Without seizures every alarm is false, and silences the 35 min after it.
int alarms_of(const AlarmRule& rule, const std::vector<Score>& scores) {
  int alarms = 0;
  double silent_until_s = -1;
  for (const double time_s : test::firings_of(rule, scores, kTiming)) {
    if (time_s <= silent_until_s) continue;
    ++alarms;
    silent_until_s = time_s + 2100;
  }
  return alarms;
}

TEST(FittedRule, ReachesATargetThatNoThresholdCanAtTheConfiguredCut) {
  const std::vector<Score> scores = drifting(40, Random(1));
  const Choice<AlarmRule> strictest(Json::object({{"type", "firing_power"}, {"threshold", 1}}));
  ASSERT_GT(alarms_of(*strictest, scores), 20);
  for (const int allowed : {2, 6, 20}) {
    const FittedRule fitted = fit_alarm_rule(aiming_at(allowed / 40.0), scores, {}, kTiming, {});
    EXPECT_EQ(fitted.note, "");
    EXPECT_LE(alarms_of(*fitted.rule, scores), allowed);
    EXPECT_GE(alarms_of(*fitted.rule, scores), allowed / 2);
  }
}

TEST(FittedRule, LeavesACutThatIsNotToBeFitted) {
  Json spec = aiming_at(0.15).spec();
  spec["fit_cut"] = false;
  const FittedRule fitted =
      fit_alarm_rule(Choice<AlarmRule>(spec), drifting(40, Random(1)), {}, kTiming, {});
  EXPECT_EQ(fitted.rule.spec().at("cut"), 0.5);
  EXPECT_TRUE(test::contains(fitted.note, {"more false alarms than the target"}));
}

TEST(FittedRule, KeepsToItsTargetOnNewScores) {
  for (const char* type : {"firing_power", "k_of_n", "threshold"}) {
    int alarms = 0;
    for (int subject = 0; subject < 100; ++subject) {
      const FittedRule fitted =
          fit_alarm_rule(aiming_at(0.15, type), drifting(24, Random(subject)), {}, kTiming, {});
      alarms += alarms_of(*fitted.rule, drifting(24, Random(subject).fork("new")));
    }
    EXPECT_NEAR(alarms / 2400.0, 0.15, 0.04) << type;
  }
}

TEST(FittedRule, RaisesTheSameAlarmsWhateverTheScaleOfTheScores) {
  const auto firings = [](double scale) {
    const std::vector<Score> scores = drifting(40, Random(2), scale);
    const FittedRule fitted = fit_alarm_rule(aiming_at(0.15), scores, {}, kTiming, {});
    return test::firings_of(*fitted.rule, scores, kTiming);
  };
  ASSERT_FALSE(firings(1).empty());
  EXPECT_EQ(firings(1.0 / 64), firings(1));
}

TEST(FittedRule, KeepsItsConfiguredValuesWhereTheScoresDoNotVary) {
  const FittedRule fitted =
      fit_alarm_rule(aiming_at(0.15), drifting(10, Random(3), 0), {}, kTiming, {});
  EXPECT_EQ(fitted.rule.spec().at("cut"), 0.5);
  EXPECT_EQ(fitted.rule->threshold(), 0.5);
  EXPECT_TRUE(test::contains(fitted.note, {"do not vary"}));
}

}  // namespace
}  // namespace prodrome
