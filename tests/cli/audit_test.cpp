#include <fmt/core.h>

#include <algorithm>

#include "support/imported.hpp"
#include "support/program.hpp"

namespace prodrome {
namespace {

using test::contains;

class Audit : public test::Program {
 protected:
  void audit(const std::string& data, const std::vector<std::string>& more = {}) {
    std::vector<std::string> words = {"audit", "baseline", "--data", data,
                                      "--out", "o",        "--set",  "model.trees=30"};
    words.insert(words.end(), more.begin(), more.end());
    ok(words);
    subject = json("o/audit.json").at("subjects").items().at(0);
  }

  [[nodiscard]] Json finding(const char* check) const {
    return *std::ranges::find(subject.at("findings").items(), Json(check),
                              [](const Json& item) { return item.at("check"); });
  }
  [[nodiscard]] std::string verdict() const { return subject.get<std::string>("verdict"); }

  Json subject;
};

/// Four days with irregular seizures. In a single day, a clock and a diary together single out
/// every onset.
test::ImportedCohort four_days() {
  return {.hours = 96,
          .onsets_s = {9000, 20000, 52000, 60000, 121000, 139000, 183000, 190000, 248000, 292000,
                       305000, 340000},
          .effect = 3};
}

TEST_F(Audit, PassesARealEffectAndTheReportShowsIt) {
  four_days().write(folder, "data");
  audit("data", {"--set", "dataset.features_are_causal=true"});
  EXPECT_TRUE(contains(verdict(), {"10 of 10", "That beats chance"}));
  for (const Json& item : subject.at("findings").items())
    EXPECT_EQ(item.at("concern"), false) << item.dump();

  ok({"run", "baseline", "--data", "data", "--out", "o", "--set", "model.trees=30", "--set",
      "dataset.features_are_causal=true"});
  EXPECT_TRUE(contains(read("o/report.html"), {"knows only the time of day"}));
  const Json results = json("o/results.json").at("subjects").items().at(0);
  for (const char* key : {"window_auc", "false_alarms", "chance_tests", "guard_seconds"})
    EXPECT_EQ(subject.at("measures").at("protocols").at("prospective").at(key), results.at(key))
        << key;
  EXPECT_EQ(json("o/audit.json").at("verdict"), json("o/results.json").at("verdict"));
  EXPECT_TRUE(contains(read("o/figures/audit.svg"), {">Audit: real and invented onsets</text>"}));
  EXPECT_FALSE(contains(read("o/figures/untitled/audit.svg"), {"invented onsets</text>"}));
}

TEST_F(Audit, HoldsEveryProtocolAgainstTheContextOfItsResult) {
  four_days().write(folder, "data");
  // The patient is always drowsy in just the time in which an alarm would be true.
  std::string context = "subject,start,end,drowsy\n";
  double from_s = 0;
  for (const test::ImportedCohort cohort = four_days(); const double onset_s : cohort.onsets_s) {
    context += fmt::format("a,{0},{1},no\na,{1},{2},yes\n", from_s, onset_s - 600, onset_s);
    from_s = onset_s;
  }
  folder.write("drowsy.csv", context);
  audit("data", {"--draws", "0", "--context", "drowsy.csv"});
  EXPECT_EQ(json("o/audit.json").at("verdict").at("chance"), "timing_only");
  EXPECT_EQ(finding("context:drowsy").at("concern"), true);
  EXPECT_EQ(finding("time_of_day").at("concern"), false);
  const Json& measures = subject.at("measures");
  for (const auto& [name, result] : measures.at("protocols").members()) {
    EXPECT_EQ(result.at("guard_seconds"), 600) << name;
    EXPECT_EQ(result.at("adjusted_for"), measures.at("own").at("adjusted_for")) << name;
  }

  // Its findings would contradict the verdict of a run without that context.
  ok({"run", "baseline", "--data", "data", "--out", "o", "--set", "model.trees=30"});
  EXPECT_TRUE(contains(read("o/report.html"), {"audit.json was made with another context"}));
}

TEST_F(Audit, HoldsShufflingOnlyAgainstAResultThatUsedIt) {
  test::ImportedCohort{.effect = 30, .drift = 0.3}.write(folder, "data");
  audit("data", {"--draws", "2"});
  EXPECT_TRUE(contains(finding("invented_onsets").get<std::string>("text"), {"never happened"}));
  for (const char* check : {"protocols", "invented_onsets", "boundaries"})
    EXPECT_EQ(finding(check).at("concern"), false) << check;
}

TEST_F(Audit, MakesTheChecksThatNeedNoRetrainingOnBareScores) {
  test::ImportedCohort{.effect = 3}.write(folder, "data");
  ok({"run", "baseline", "--data", "data", "--out", "r", "--set", "model=logistic"});
  ok({"audit", "baseline", "--data", "r/scores.csv", "--out", "o"});
  subject = json("o/audit.json").at("subjects").items().at(0);
  EXPECT_EQ(json("o/audit.json").at("verdict"), json("r/results.json").at("verdict"));
  for (const char* check : {"protocols", "invented_onsets"})
    EXPECT_TRUE(finding(check).at("concern").is_null()) << check;
  for (const char* check : {"time_of_day", "time_since_seizure", "boundaries", "enough_seizures"})
    EXPECT_EQ(finding(check).at("concern"), false) << check;
}

TEST_F(Audit, ExposesDriftThatShuffledWindowsMistakeForAnEffect) {
  test::ImportedCohort{.drift = 0.3}.write(folder, "data");
  audit("data", {"--set", "validation=shuffled"});
  EXPECT_TRUE(contains(verdict(), {"flagged", "shuffled_windows"}));
  EXPECT_EQ(finding("invented_onsets").at("concern"), true);
  EXPECT_EQ(finding("protocols").at("concern"), true);
  EXPECT_TRUE(contains(finding("invented_onsets").get<std::string>("text"), {"never happened"}));
}

TEST_F(Audit, NoticesSeizuresThatAClockCouldPredict) {
  test::ImportedCohort daily{.hours = 24 * 8, .onsets_s = {}, .effect = 0.5};
  for (int day = 0; day < 8; ++day) daily.onsets_s.push_back(86400 * day + 70000);
  daily.write(folder, "data");
  audit("data", {"--draws", "0", "--set", "model=logistic"});
  for (const char* check : {"time_of_day", "time_since_seizure"}) {
    EXPECT_EQ(finding(check).at("concern"), true) << check;
    EXPECT_TRUE(contains(finding(check).get<std::string>("text"), {"not shown to add"}));
  }
  EXPECT_NE(json("o/audit.json").at("verdict").at("chance"), "shown");
  EXPECT_TRUE(finding("invented_onsets").at("concern").is_null());
}

TEST_F(Audit, ExpectsNothingOfAWarningThatNeverEnds) {
  test::ImportedCohort{}.write(folder, "data");
  audit("data", {"--draws=0", "--set=scoring.retrigger=true",
                 R"(--set=alarms={"type": "threshold", "threshold": 0})"});
  const Json& figures = subject.at("measures").at("protocols").at("prospective");
  EXPECT_EQ(figures.get<double>("p_if_all_predicted"), 1);
}

TEST_F(Audit, ConcludesNothingFromTwoSeizures) {
  test::ImportedCohort{.onsets_s = {9000, 50000}, .effect = 3}.write(folder, "data");
  audit("data", {"--draws", "1"});
  EXPECT_TRUE(contains(verdict(), {"No conclusion", "too few seizures"}));
  EXPECT_EQ(finding("enough_seizures").at("concern"), true);
}

TEST_F(Audit, ShowsThatShuffledWindowsPredictInventedSeizuresInRealEeg) {
  SKIP_WITHOUT_SHARED_DATA();
  audit(test::shared_data("chb01-features"),
        {"--draws", "2", "--set", "validation.min_seizures=3"});
  const Json& invented = subject.at("measures").at("invented_onsets").at("window_auc");
  EXPECT_GT(std::ranges::min(invented.get_vector<double>("shuffled")), 0.9);
  EXPECT_LT(std::ranges::max(invented.get_vector<double>("leave_one_seizure_out")), 0.7);
  EXPECT_TRUE(contains(finding("invented_onsets").get<std::string>("text"),
                       {"never happened", "above every draw"}));
  EXPECT_TRUE(contains(verdict(), {"few seizures"}));
  // Six of its seizures have only the 15 minutes before them.
  EXPECT_EQ(finding("boundaries").at("concern"), true);
}

TEST_F(Audit, FindsTheBoundariesOfRealScoresThatAreFurtherApartThanTheirWindows) {
  SKIP_WITHOUT_SHARED_DATA();
  audit(test::shared_data("chb01-scores.csv"),
        {"--seizures", test::shared_data("chb01-features/seizures.csv"), "--set",
         "windows.length=1s"});
  // The scores come every 1.95 s, but for 41 gaps of over a minute.
  EXPECT_EQ(subject.at("measures").at("boundaries").at("stretches"), 42);
  EXPECT_EQ(finding("boundaries").at("concern"), true);
}

}  // namespace
}  // namespace prodrome
