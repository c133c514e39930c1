#include "report/verdict.hpp"

#include "prodrome/core/text.hpp"
#include "report/markup.hpp"
#include "report/page/remarks.hpp"
#include "report/wording.hpp"
#include "support/support.hpp"

namespace prodrome {
namespace {

using test::contains;

Metrics figures_with(Metric p_surrogate, Metric p_chance) {
  return {{.lead_seizures = 16,
           .predicted = 12,
           .sensitivity = 0.75,
           .false_alarms = 5,
           .interictal_hours = 50,
           .false_alarms_per_hour = 0.1,
           .p_surrogate = p_surrogate,
           .p_chance = p_chance,
           .median_prediction_seconds = 780}};
}

TEST(Verdict, FollowsTheCohortsTwoTests) {
  const auto chance = [](Metric p_surrogate, Metric p_chance) {
    return verdict_of(figures_with(p_surrogate, p_chance), 4, {}, false).chance;
  };
  EXPECT_EQ(chance(0.001, 0.049), "shown");
  EXPECT_EQ(chance(0.001, 0.05), "timing_only");
  EXPECT_EQ(chance(0.001, {}), "timing_only");
  EXPECT_EQ(chance(0.05, 0.05), "not_shown");
  EXPECT_EQ(chance({}, {}), "untested");
  EXPECT_EQ(verdict_of({}, 0, {}, false).text, "No subject could be evaluated.");
}

TEST(Verdict, NamesTheFlagsFirstAndThenTheFigures) {
  const Metrics metrics = figures_with(0.001, 0.002);
  EXPECT_TRUE(contains(verdict_of(metrics, 4, {}, true).text,
                       {"4 simulated subjects", "12 of 16 scorable lead seizures (75 %)",
                        "a median of 13 min", "0.100 per hour", "beats chance"}));
  Flags flags;
  flags.add(Flag::looks_ahead);
  const std::string flagged = verdict_of(metrics, 4, flags, false).text;
  EXPECT_TRUE(flagged.starts_with("This result is flagged")) << flagged;
  EXPECT_TRUE(contains(flagged, {"looks_ahead", "data from after the window"}));
  EXPECT_FALSE(contains(flagged, {"beats chance"}));
}

/// A result of 20 subjects that passes every test, of which 18 have a clock.
Metrics tested_figures() {
  Metrics metrics = figures_with(0.001, 0.002);
  metrics.p_guarded = 0.01;
  metrics.chance_tests = {{"shift", {}, 0.001, 0.001, 20}, {"baseline", {}, 0.002, 0.01, 18}};
  metrics.adjusted_for = {{"time_of_day", false, false, 18}};
  metrics.sph_seconds = 300;
  metrics.guard_seconds = 600;
  metrics.rests_on = std::vector<std::string>{"p07"};
  return metrics;
}

TEST(Verdict, SaysWhatWasRuledOutAndOnWhomItRests) {
  Metrics metrics = tested_figures();
  const Verdict plain = verdict_of(metrics, 20, {}, false, 24);
  EXPECT_TRUE(contains(plain.text, {"In 20 of 24 subjects", "allowing for the time of day",
                                    "sleep was not ruled out", "rests on p07",
                                    "covered all 20 subjects, and the other tests 18"}));
  metrics.adjusted_for->push_back({"stage", true, true, 5});
  const Verdict with_sleep = verdict_of(metrics, 20, {}, false);
  EXPECT_TRUE(contains(with_sleep.text, {"sleep (in 5 subjects)"}));
  EXPECT_FALSE(contains(with_sleep.text, {"not ruled out"}));
  EXPECT_EQ(with_sleep.adjusted_for, (std::vector<std::string>{"time_of_day", "stage", "sleep"}));
}

TEST(Verdict, SaysHowFarAheadItHolds) {
  Metrics metrics = tested_figures();
  EXPECT_EQ(verdict_of(metrics, 20, {}, false).holds_ahead_seconds, 900);
  metrics.p_guarded = 0.3;
  metrics.predicted_with_guard = metrics.predicted;
  EXPECT_EQ(verdict_of(metrics, 20, {}, false).holds_ahead_seconds, 900);
  metrics.predicted_with_guard = 3;
  const Verdict verdict = verdict_of(metrics, 20, {Flag::may_be_detection}, false);
  EXPECT_EQ(verdict.holds_ahead_seconds, 300);
  EXPECT_TRUE(contains(verdict.text, {"holds 5 min ahead, but not 15 min ahead"}));
  metrics.p_chance = 0.3;
  EXPECT_FALSE(verdict_of(metrics, 20, {}, false).holds_ahead_seconds);
}

TEST(Verdict, TrustsNoPValueOfResultsThatRecordNone) {
  Results results;
  results.cohort = {1, figures_with({}, {})};
  results.subjects = {{figures_with(0.001, {})}};
  EXPECT_EQ(results.verdict().chance, "untested");
  EXPECT_TRUE(contains(results.verdict().text, {"evaluate the scores again"}));
}

std::string remarks_with(const std::vector<double>& corrected) {
  RunContent run{"run"};
  for (const double p : corrected)
    run.subjects.push_back(
        {"s" + std::to_string(run.subjects.size() + 1), {{{.p_chance_holm = p}}}});
  return join(remarks_on(run));
}

TEST(Remarks, NameTheSubjectsThatPassByThemselves) {
  EXPECT_TRUE(contains(remarks_with({0.01, 0.05, 0.04}), {"2 of the 3 subjects", "s1 and s3"}));
}

TEST(Remarks, SayWhenTheDrawsAreTooFewForAnySubjectToPass) {
  // The least p of 999 draws is 0.001, and Holm multiplies it by the number of subjects.
  EXPECT_TRUE(contains(remarks_with(std::vector(50, 0.5)), {"only 999 draws", "at least 1000"}));
  EXPECT_FALSE(contains(remarks_with(std::vector(49, 0.5)), {"draws"}));
}

TEST(Wording, RoundingNeverCarriesAPValueAcrossTheLevel) {
  EXPECT_EQ(p_text(0.04996), "0.04996");
  EXPECT_EQ(p_text(0.0312), "0.031");
}

TEST(Markup, GivesValidXmlForAnyBytes) {
  EXPECT_EQ(escape_markup("<a href=\"x\">&\x02\xEF\xBF\xBF"),
            "&lt;a href=&quot;x&quot;&gt;&amp;\uFFFD\uFFFD");
  EXPECT_EQ(escape_markup("Jos\xE9"), "José");
  EXPECT_EQ(shorten("éééééé-12", 7), "ééé…-12");
}

}  // namespace
}  // namespace prodrome
