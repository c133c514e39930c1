#include <algorithm>
#include <cmath>

#include "prodrome/core/random.hpp"
#include "prodrome/scoring/chance.hpp"
#include "scoring/outcome.hpp"
#include "support/firings.hpp"
#include "support/support.hpp"

namespace prodrome {
namespace {

using Times = std::vector<double>;
constexpr ScoreTiming kTiming = {5, 5};

/// A score every 5 s up to `end_s`: 1 at `high_s`, and otherwise `low`.
std::vector<Score> scores_until(int end_s, const Times& high_s, double low = 0) {
  std::vector<Score> scores;
  for (int time = 5; time <= end_s; time += 5) {
    scores.push_back(
        {static_cast<double>(time), std::count(high_s.begin(), high_s.end(), time) > 0 ? 1 : low});
  }
  return scores;
}

Times firings(const char* spec, const std::vector<Score>& scores, const Times& joins_s = {}) {
  return test::firings_of(*Choice<AlarmRule>(Json::parse(spec)), scores, kTiming, joins_s);
}

SubjectOutcome outcome_of(const Subject& subject, const std::vector<ScoredRun>& runs) {
  return subject_outcome({subject, kTiming, runs}, Choice<AlarmRule>("threshold"), {}, {},
                         Random(1));
}

/// The subject's object in results.json.
Json figures(const Subject& subject, const std::vector<ScoredRun>& runs) {
  return to_json(outcome_of(subject, runs).metrics, kInSubject);
}

const Subject kWorked{.name = "a", .seizures = {{10000, 10060}, {11000, 11030}, {20000, 20060}}};
const Times kWorkedFirings = {1000, 2000, 9000, 19900, 20030, 20100};

TEST(Events, GiveTheWorkedCase) {
  const auto scores = scores_until(36000, kWorkedFirings);
  const EventCounts counts = score_events(kWorked, scores, 5, kWorkedFirings, {});
  Times false_s;
  for (const Alarm& alarm : counts.alarms) {
    if (!alarm.onset_s) false_s.push_back(alarm.time_s);
  }
  EXPECT_EQ(counts.lead_seizures, 2);
  EXPECT_EQ(counts.predicted, 1);
  EXPECT_EQ(false_s, (Times{1000, 19900, 20100}));
  EXPECT_EQ(counts.interictal_s, 30710);
  EXPECT_EQ(counts.silent_s, 2100 + 2100);
  EXPECT_EQ(counts.warning_s, 2100 + 1000 + 100 + 2100);

  const Json result = figures(kWorked, {{1, scores}});
  const double per_seizure = 1 - std::exp(-4.0 / (30710 - 4200) * 1800);
  EXPECT_NEAR(result.get<double>("p_analytic"), 1 - std::pow(1 - per_seizure, 2), 1e-12);
  EXPECT_DOUBLE_EQ(result.get<double>("false_alarms_per_hour"), 3 * 3600.0 / 30710);
  EXPECT_DOUBLE_EQ(result.get<double>("time_in_warning"), 5300.0 / (36000 - 1030 - 60));
}

TEST(Events, BothEndsOfTheOccurrencePeriodAndOfTheSilenceCount) {
  const Subject subject{.seizures = {{10000, 10060}}};
  const auto scores = scores_until(20000, {});
  for (const auto& [time_s, predicted] : {std::pair{7895.0, 0}, {7900, 1}, {9700, 1}, {9705, 0}}) {
    EXPECT_EQ(score_events(subject, scores, 5, Times{time_s}, {}).predicted, predicted) << time_s;
  }
  EXPECT_EQ(score_events(subject, scores, 5, Times{1000, 3100}, {}).false_alarms, 1);
  EXPECT_EQ(score_events(subject, scores, 5, Times{1000, 3105}, {}).false_alarms, 2);
}

TEST(Events, TimeWithoutScoresCountsForNothing) {
  auto scores = scores_until(20000, {});
  std::erase_if(scores, [](const Score& s) { return s.time_s > 5000 && s.time_s <= 9700; });
  const Json result = figures({.seizures = {{10000, 10060}}}, {{1, scores}});
  EXPECT_EQ(result.at("not_scorable_onsets"), Json(Times{10000}));
  EXPECT_TRUE(result.at("sensitivity").is_null());
  EXPECT_TRUE(result.at("p_analytic").is_null());
  EXPECT_DOUBLE_EQ(result.get<double>("interictal_hours") * 3600, 5000 + 9940);
}

TEST(Events, NeitherAlarmNorSilenceCrossesAJoin) {
  const Subject subject{.seizures = {{10000, 10060}}, .joins_s = {9002}};
  const EventCounts counts =
      score_events(subject, scores_until(20000, {}), 5, Times{9000, 9100}, {});
  EXPECT_EQ(counts.false_alarms, 1);
  EXPECT_EQ(counts.predicted, 1);
}

TEST(Results, AreMeansOverRunsAndPooledOverSubjects) {
  const std::vector<SubjectOutcome> subjects = {
      outcome_of(kWorked, {{1, scores_until(36000, kWorkedFirings)}, {2, scores_until(36000, {})}}),
      outcome_of({.seizures = {{3000, 3010}}}, {{1, scores_until(4000, {2000})}})};
  EXPECT_EQ(subjects[0].metrics.sensitivity, 0.25);
  EXPECT_EQ(subjects[0].metrics.runs.at(1).false_alarms, 0);
  const CohortMetrics cohort = cohort_outcome(subjects).metrics;
  EXPECT_EQ(cohort.pooled.sensitivity, 1.5 / 3);
  EXPECT_EQ(cohort.mean_over_subjects.sensitivity, 0.625);
}

TEST(Chance, IsTheBinomialTail) {
  EXPECT_NEAR(chance_of_predicting(1, 1, 0.15, 0.5), 0.072257, 5e-7);
  EXPECT_NEAR(chance_of_predicting(1, 5, 0.15, 0.5), 0.31271, 5e-6);
  EXPECT_NEAR(chance_of_predicting(2, 5, 0.15, 0.5), 0.04507, 5e-6);
  EXPECT_NEAR(chance_of_predicting(3, 5, 0.15, 0.5), 0.00338, 5e-6);
  EXPECT_NEAR(chance_of_predicting(2, 5, 0.15, 0.5, 10), 1 - std::pow(1 - 0.04507, 10), 5e-5);
  EXPECT_EQ(chance_of_predicting(0, 5, 0.15, 0.5), 1);
}

TEST(AlarmRules, FiringPowerTrailsAndCountsGapsAsZeros) {
  const char* rule = R"({"type": "firing_power", "span": "20s", "threshold": 0.75})";
  EXPECT_EQ(firings(rule, scores_until(100, {5, 10, 15, 50, 60, 70})), (Times{15, 20}));
  EXPECT_EQ(firings(rule, {{5, 1}, {10, 1}, {25, 1}, {100, 1}}), Times{});
  EXPECT_EQ(firings(rule, scores_until(100, {5, 10, 15}), {12}), Times{});
}

TEST(AlarmRules, SustainedMatchesScipyAndMindsArtifactsAndGaps) {
  // lfilter(firwin(21, 0.03), 1, lfilter(ones(11), 1, ones(40))) first reaches 6.31 at index 16.
  const char* rule = R"({"type": "sustained"})";
  auto scores = scores_until(200, {}, 1);
  EXPECT_EQ(firings(rule, scores).at(0), 5 * (16 + 7));
  for (std::size_t i = 19; i < 23; ++i) scores[i].is_artifact = true;
  EXPECT_EQ(firings(rule, scores).at(0), 5 * 27);

  for (const auto& [gap_s, first_s] : {std::pair{10.0, 125.0}, {100, 265}}) {
    scores = scores_until(400, {}, 1);
    for (std::size_t i = 10; i < scores.size(); ++i) scores[i].time_s += gap_s;
    EXPECT_EQ(firings(rule, scores).at(0), first_s);
  }
}

TEST(AlarmRules, AreAllCausal) {
  Random random(1);
  auto scores = scores_until(20000, {});
  for (Score& score : scores)
    score.value = 0.5 + 0.4 * std::sin(score.time_s / 500) + random.uniform(-0.1, 0.1);
  for (const auto& entry : AlarmRule::catalog()) {
    const Choice<AlarmRule> rule(entry.type);
    Times whole = test::firings_of(*rule, scores, kTiming);
    std::erase_if(whole, [](double time_s) { return time_s > 10000; });
    EXPECT_FALSE(whole.empty());
    EXPECT_EQ(test::firings_of(*rule, std::span(scores).first(2000), kTiming), whole) << entry.type;
  }
}

}  // namespace
}  // namespace prodrome
