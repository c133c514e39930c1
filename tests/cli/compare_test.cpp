#include "support/program.hpp"

namespace prodrome {
namespace {

using test::contains;
using test::exits;

class Compare : public test::Program {
 protected:
  Json expected = Json::parse(R"({
    "format": "prodrome-results", "version": 1, "flags": ["looks_ahead"], "failed": [],
    "config": {"model": {"trees": 10}},
    "cohort": {"pooled": {"sensitivity": 0.5}},
    "subjects": [
      {"subject": "a", "sensitivity": 0.5, "window_auc": 0.8, "clip_auc": null, "notes": ["x"],
       "window_metrics": {"sensitivity": 0.7, "brier": 0.2}, "runs": [{"window_auc": 0.8}]},
      {"subject": "b", "sensitivity": 0, "window_auc": 0.6}]})");
  Json actual = expected;

  Json& first() { return actual["subjects"].items().front(); }

  test::Outcome compare(std::vector<std::string> options = {}) {
    folder.write("e.json", expected.pretty());
    folder.write("run/results.json", actual.pretty());
    options.insert(options.begin(), {"compare", "e.json", "run"});
    return run(options);
  }

  ::testing::AssertionResult differs(std::initializer_list<std::string_view> parts,
                                     const std::vector<std::string>& options = {}) {
    const test::Outcome outcome = compare(options);
    return outcome.status == 3 ? contains(outcome.out, parts) : exits(outcome, 3, {});
  }
};

TEST_F(Compare, OrderProseSettingsAndFurtherFiguresAreNoDifference) {
  first()["notes"] = Json::Array{};
  first()["a_later_metric"] = 1;
  std::swap(first(), actual["subjects"].items().back());
  actual["config"]["model"]["trees"] = 20;
  const test::Outcome outcome = compare();
  EXPECT_EQ(outcome.status, 0);
  EXPECT_TRUE(
      contains(outcome.out, {"No difference; 9 values", "config.model.trees was 10 and is 20"}));
}

TEST_F(Compare, AToleranceCoversItsMetricInSubjectsRunsAndTheCohortAndNoOther) {
  first()["window_auc"] = 0.81;
  first()["runs"].items().front()["window_auc"] = 0.79;
  EXPECT_TRUE(differs({"window_auc: expected 0.8, got 0.81 (+0.01, allowed 0)",
                       "runs[0].window_auc", "2 differences"}));
  for (const char* enough : {"window_auc=0.01", "window_auc=1.25%", "0.01"})
    EXPECT_EQ(compare({"--tolerance", enough}).status, 0) << enough;
  for (const char* little : {"window_auc=0.0099", "window_auc=1.2%", "sensitivity=1"})
    EXPECT_TRUE(differs({"2 differences"}, {"--tolerance", little})) << little;
  EXPECT_TRUE(differs({"2 differences"}, {"--tolerance", "window_auc=0", "--tolerance", "1"}));
  EXPECT_EQ(compare({"--ignore", "window_auc"}).status, 0);

  actual = expected;
  actual["cohort"]["pooled"]["sensitivity"] = 0.6;
  first()["window_metrics"]["sensitivity"] = 0.6;
  EXPECT_TRUE(
      differs({"window_metrics.sensitivity", "1 difference;"}, {"--tolerance", "sensitivity=0.1"}));
  EXPECT_TRUE(
      differs({"pooled.sensitivity", "1 difference;"}, {"--tolerance", "window_metrics=0.1"}));
}

TEST_F(Compare, NoToleranceExcusesAFlagASubjectOrANull) {
  const std::vector<std::string> loose = {"--tolerance", "1e9"};
  actual["flags"] = Json::Array{"tuned_on_test"};
  actual["failed"] = Json::parse(R"([{"name": "z", "reason": "cut off"}])");
  EXPECT_TRUE(differs({R"(flags: "looks_ahead" is missing)", R"(flags: "tuned_on_test" is new)",
                       R"(failed: "z" is new)"},
                      loose));
  actual = expected;
  first()["subject"] = "c";
  EXPECT_TRUE(differs({"a\n  it is missing", "c\n  it is new"}, loose));
  actual = expected;
  first()["clip_auc"] = 0;
  first()["runs"] = Json::Array{};
  first().erase("window_auc");
  actual["subjects"].items().back()["sensitivity"] = Json();
  EXPECT_TRUE(differs({"clip_auc: expected null, got 0", "sensitivity: expected 0, got null",
                       "window_auc: expected 0.8, got nothing", "a list of 1, got a list of 0"},
                      loose));
}

TEST_F(Compare, ComparesBothChoicesOfASweep) {
  expected["setting"] = Json::object({{"alarms.threshold", 0.5}});
  expected = Json::object({{"format", "prodrome-sweep"},
                           {"version", 1},
                           {"best_for_cohort", expected},
                           {"best_per_subject", expected}});
  EXPECT_TRUE(exits(compare(), 2, {"sweep"}));
  actual = expected;
  actual["best_for_cohort"]["setting"]["alarms.threshold"] = 0.6;
  actual["best_per_subject"]["subjects"].items().back()["window_auc"] = 0.7;
  EXPECT_TRUE(differs({"setting.alarms.threshold", "best_per_subject/b", "2 differences"},
                      {"--tolerance", "sensitivity=1"}));
  EXPECT_TRUE(differs({"setting.alarms.threshold", "1 difference;"}, {"--tolerance", "1"}));
}

TEST_F(Compare, WritesJUnitWithAFailureForEachPartThatDiffers) {
  first()["subject"] = "<c&d>";
  EXPECT_EQ(compare({"--junit", "reports/out.xml"}).status, 3);
  EXPECT_TRUE(contains(read("reports/out.xml"),
                       {R"(tests="5" failures="2")", R"(name="b"/>)", "&lt;c&amp;d&gt;",
                        R"(<failure message="1 difference">it is missing)"}));
  EXPECT_TRUE(exits(compare({"--junit", "run/results.json"}), 2, {"one of the inputs"}));
}

TEST_F(Compare, RefusesWhatWouldPassWithoutChecking) {
  EXPECT_TRUE(exits(compare({"--tolerance", "window_acu=1"}), 2, {"window_acu", "window_auc"}));
  EXPECT_TRUE(exits(compare({"--ignore", "flags"}), 2, {"no metric"}));
  EXPECT_TRUE(exits(compare({"--ignore", ""}), 2, {"no metric"}));
  for (const char* bad : {"window_auc=-1", "window_auc=nan", "window_auc", "=1"})
    EXPECT_TRUE(exits(compare({"--tolerance", bad}), 2, {"not a tolerance"})) << bad;
  EXPECT_TRUE(exits(run({"compare", "e.json", "absent"}), 2, {"absent", "no such file"}));
  EXPECT_TRUE(exits(run({"compare", "e.json", "."}), 2, {"no results.json"}));

  first()["subject"] = "b";
  EXPECT_TRUE(exits(compare(), 1, {"results.json", "listed twice"}));
  actual = expected;
  expected["subjects"] = Json::parse(R"([{"subject": "a"}, {"subject": "b"}])");
  EXPECT_TRUE(exits(compare(), 1, {"no figure to compare"}));
  expected.erase("flags");
  EXPECT_TRUE(exits(compare(), 1, {"e.json", "flags"}));
  expected["version"] = 2;
  EXPECT_TRUE(exits(compare(), 1, {"e.json", "version 2"}));
}

}  // namespace
}  // namespace prodrome
