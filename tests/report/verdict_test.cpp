#include "report/verdict.hpp"

#include "prodrome/core/text.hpp"
#include "report/markup.hpp"
#include "report/wording.hpp"
#include "support/support.hpp"

namespace prodrome {
namespace {

using test::contains;

/// A subject s1, s2... for each pair of corrected p-values. The uncorrected ones are all tiny.
RunContent run_with(const std::vector<std::pair<Metric, Metric>>& p_values) {
  RunContent run{"run"};
  run.results.not_evaluated.emplace_back();
  run.results.cohort.mean_over_subjects.time_in_warning = 0.125;
  run.results.cohort.pooled = {{.lead_seizures = 16,
                                .predicted = 12,
                                .sensitivity = 0.75,
                                .false_alarms = 5,
                                .interictal_hours = 50,
                                .false_alarms_per_hour = 0.1}};
  for (const auto& [analytic, surrogate] : p_values) {
    run.subjects.push_back({"s" + std::to_string(run.subjects.size() + 1),
                            {{{.lead_seizures = 8,
                               .p_analytic = 0.001,
                               .p_analytic_holm = analytic,
                               .p_surrogate = surrogate ? Metric(0.001) : Metric(),
                               .p_surrogate_holm = surrogate}}}});
  }
  return run;
}

TEST(Verdict, NeedsEveryTestThatWasMadeAfterCorrection) {
  const Verdict verdict =
      verdict_of(run_with({{0.01, 0.04}, {0.01, 0.05}, {0.01, {}}, {0.3, 0.4}, {{}, {}}}));
  EXPECT_EQ(verdict.headline,
            "The alarms were shown to beat chance in 2 of the 4 subjects tested.");
  EXPECT_TRUE(
      contains(join(verdict.sentences),
               {"12 of 16 scorable lead seizures (75 %)", "0.100 per hour", "12.5 % of the time",
                "For s1 and s3", "Uncorrected, that holds for 4", "two tests could be made in 1 of",
                "disagree on s2.", "leave out 1 subject"}));
  EXPECT_EQ(verdict_of(run_with({{0.2, 0.01}})).headline,
            "The alarms were not shown to beat chance.");
  EXPECT_EQ(verdict_of(run_with({{{}, {}}})).headline,
            "The alarms could not be tested against chance.");
  EXPECT_EQ(verdict_of(run_with({})).headline, "No subject could be evaluated.");
}

TEST(Verdict, HeadlineCarriesEveryDoubt) {
  RunContent run = run_with({{0.001, 0.001}});
  EXPECT_FALSE(verdict_of(run).in_doubt);
  run.audit = {{"s1", "", {{"", true, ""}}}};
  EXPECT_TRUE(contains(verdict_of(run).headline, {"but the audit raises concerns"}));
  run.audit.clear();
  run.subjects[0].result.lead_seizures = 5;
  EXPECT_TRUE(contains(verdict_of(run).headline, {"on few seizures"}));
  run.synthetic = true;
  EXPECT_TRUE(contains(verdict_of(run).headline, {"On simulated data"}));
  run.flags.add(Flag::looks_ahead);
  EXPECT_TRUE(contains(verdict_of(run).headline, {"simulated", "flagged", "does not show"}));
  EXPECT_TRUE(verdict_of(run).in_doubt);
}

TEST(Verdict, NamesThePassingSubjectsThatWereNotAudited) {
  RunContent run = run_with({{0.001, 0.001}, {0.001, 0.001}});
  run.audit = {{"s1", "", {{"", false, ""}}}};
  EXPECT_TRUE(contains(join(verdict_of(run).sentences), {"no audit of s2."}));
  run.audit.push_back({"s2"});
  EXPECT_FALSE(contains(join(verdict_of(run).sentences), {"no audit"}));
}

TEST(Verdict, SaysWhenTheSurrogatesAreTooFewForAnySubjectToPass) {
  // The least p of 999 surrogates is 0.001, and Holm multiplies it by the number of subjects.
  const auto sentences = [](std::size_t subjects) {
    return join(verdict_of(run_with({subjects, {0.01, 0.5}})).sentences);
  };
  EXPECT_TRUE(contains(sentences(50), {"only 999 surrogates", "at least 1000"}));
  EXPECT_FALSE(contains(sentences(49), {"surrogates"}));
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
