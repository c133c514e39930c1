// `prodrome report`, on runs that are whole, moved, changed or made from another tool's scores.

#include <fmt/core.h>

#include <cmath>
#include <regex>

#include "prodrome/core/files.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/formats/table.hpp"
#include "support/program.hpp"

namespace prodrome {
namespace {

namespace fs = std::filesystem;
using test::contains;
using test::exits;

std::size_t occurrences(std::string_view text, std::string_view part) {
  std::size_t count = 0;
  for (auto at = text.find(part); at != std::string_view::npos; at = text.find(part, at + 1))
    ++count;
  return count;
}

class ReportTest : public test::Program {
 protected:
  void simulate_and_run(int subjects = 1) {
    ok({"simulate", "--out", "data", "--set", "duration=2h", "--set", "channels=2", "--set",
        "rate_hz=64", "--set", "preictal=5min", "--set", "effect=1.5", "--set",
        fmt::format("subjects={}", subjects)});
    folder.write("c.json", R"({
      "features": [{"type": "band_power", "bands": {"alpha": [8, 13]}}, "variance"],
      "labels": {"preictal": "4min", "margin_before": "2min", "margin_after": "1min"},
      "model": {"trees": 7}, "alarms": {"type": "firing_power", "span": "2min"},
      "scoring": {"sph": "30s", "sop": "5min", "lead_gap": "5min"}})");
    EXPECT_TRUE(
        contains(ok({"run", "c.json", "--data", "data", "--out", "o"}), {"Report: o/report.html"}));
  }

  /// Evaluates 12 hours of another tool's scores into `out`. Each subject has a seizure every two
  /// hours, a score of 1 ten minutes before the first `predicted`, and one at 0.5 h.
  void evaluate_foreign(const std::string& out, const std::vector<std::string>& subjects,
                        int predicted, const std::string& config = "{}") {
    std::string scores = "subject,time,score\n";
    std::string seizures = "subject,onset,end\n";
    for (const std::string& subject : subjects) {
      for (int t = 60; t <= 43200; t += 60) {
        const bool high = t == 1800 || (t % 7200 == 6600 && t / 7200 < predicted);
        scores += fmt::format("{},{},{}\n", csv_field(subject), t, high ? 1 : 0);
        if (t % 7200 == 0) seizures += fmt::format("{},{},{}\n", csv_field(subject), t, t + 30);
      }
    }
    folder.write("theirs/" + out + ".csv", scores);
    folder.write("theirs/seizures.csv", seizures);
    folder.write("foreign.json", config);
    ok({"evaluate", "foreign.json", "--set", "alarms.type=threshold", "--data",
        "theirs/" + out + ".csv", "--out", out, "--force"});
  }

  bool has(const fs::path& name) const { return fs::exists(folder / name); }
  std::string absent(const fs::path& out) const {
    return json(out / "report.json").at("runs").items().at(0).at("absent").dump();
  }
  void replace_in(const fs::path& name, const std::string& pattern, const std::string& by) const {
    const std::string text = read(name);
    const std::string changed =
        std::regex_replace(text, std::regex(pattern), by, std::regex_constants::format_first_only);
    ASSERT_NE(changed, text);
    folder.write(name, changed);
  }
};

TEST_F(ReportTest, RunWritesAWholePageWhoseEveryPartSaysThatItIsSimulated) {
  simulate_and_run();
  const std::string page = read("o/report.html");
  EXPECT_TRUE(contains(page, {"SIMULATED DATA", "On simulated data", "no evidence of prediction",
                              "a random forest (with 7 trees)", "(SPH) of 30 s",
                              "in the 4 min that ended 30 s before a lead onset"}));
  for (const char* riddle : {" 0 s ", "min_leaf_weight = ", "min leaf weight"})
    EXPECT_EQ(occurrences(page, riddle), 0) << riddle;
  EXPECT_EQ(absent("o"), "[]");
  for (const char* name : {"cohort", "prediction-times", "sim01-timeline", "sim01-close-ups",
                           "sim01-curves", "sim01-importance", "sim01-tsne"}) {
    const std::string svg = read(fmt::format("o/figures/{}.svg", name));
    EXPECT_TRUE(contains(svg, {"Simulated data"})) << name;
    EXPECT_NE(page.find(svg), std::string::npos) << name;
    EXPECT_EQ(occurrences(svg, "nan"), 0) << name;
  }
  for (const char* name : {"o/tables/results.csv", "o/tables/results.md", "o/tables/results.tex"})
    EXPECT_TRUE(contains(to_lower(read(name)), {"sim01", "simulated"})) << name;
  EXPECT_EQ(occurrences(page, "://"), occurrences(page, R"(xmlns="http://www.w3.org/2000/svg")"));

  fs::create_directory(folder / "moved");
  fs::rename(folder / "o", folder / "moved/o");
  ok({"report", "moved/o", "--out", "moved/o", "--threads", "1"});
  EXPECT_EQ(read("moved/o/report.html"), page);
}

TEST_F(ReportTest, DrawsNothingFromFilesThatHaveChanged) {
  simulate_and_run();
  folder.write("o/figures/mine.svg", "");
  std::string matrix = read("o/features/sim01/sim01_01.npy");
  matrix[matrix.size() - 3] ^= 1;
  folder.write("o/features/sim01/sim01_01.npy", matrix);
  ok({"report", "o", "--out", "o"});
  EXPECT_TRUE(contains(read("o/report.html"), {"No t-SNE map for sim01", "hash"}));
  EXPECT_FALSE(has("o/figures/sim01-tsne.svg"));
  EXPECT_TRUE(has("o/figures/sim01-timeline.svg"));
  EXPECT_TRUE(has("o/figures/mine.svg"));

  const std::string timeline = read("o/scores.json");
  replace_in("o/scores.json", R"("onset": (\d+))", R"("onset": 1.$1, "was": 0)");
  ok({"report", "o", "--out", "o"});
  EXPECT_TRUE(contains(absent("o"), {"do not give the figures in results.json"}));
  EXPECT_FALSE(has("o/figures/sim01-timeline.svg"));

  folder.write("o/scores.json", timeline);
  folder.write("o/scores.csv", read("o/scores.csv") + "\n");
  ok({"report", "o", "--out", "o"});
  EXPECT_TRUE(contains(absent("o"), {"no scores with the hash"}));
  EXPECT_FALSE(has("o/figures/sim01-timeline.svg"));
  EXPECT_TRUE(has("o/figures/cohort.svg"));
}

TEST_F(ReportTest, DrawsTheThresholdThatWasFittedForEachFold) {
  simulate_and_run();
  ok({"run", "c.json", "--data", "o/features", "--out", "fitted", "--set", "validation.runs=2",
      "--set", "alarms.target_false_alarms_per_hour=2"});
  // A timeline is drawn only if its thresholds give the alarms of results.json.
  EXPECT_EQ(absent("fitted"), "[]");
  EXPECT_TRUE(
      contains(read("fitted/report.html"), {"first of 2 repeats", "fitted on inner folds"}));
}

TEST_F(ReportTest, DrawsEveryAlarmRule) {
  simulate_and_run();
  for (const std::string rule : {"k_of_n", "kalman", "sustained", "threshold", "two_level"}) {
    ok({"evaluate", "c.json", "--set", "alarms.type=" + rule, "--data", "o/scores.csv", "--out",
        rule});
    ok({"report", rule, "--out", rule});
    EXPECT_EQ(absent(rule), "[]") << rule;
  }
}

TEST_F(ReportTest, ShowsOneImportanceMapForModelsOfSeveralSubjects) {
  simulate_and_run(2);
  ok({"run", "c.json", "--data", "o/features", "--out", "p", "--set",
      "validation.type=leave_one_subject_out"});
  EXPECT_EQ(absent("p"), "[]");
  EXPECT_TRUE(contains(read("p/figures/importance.svg"), {"All subjects", ">variance<"}));
  // Its features are found in the other run's folder.
  ok({"report", "p", "o", "--out", "both"});
  EXPECT_TRUE(has("both/figures/sim02-p-tsne.svg"));
}

TEST_F(ReportTest, NewResultsRemoveTheReportOfTheOldOnes) {
  evaluate_foreign("e", {"a"}, 2);
  ok({"report", "e", "--out", "e"});
  evaluate_foreign("e", {"a"}, 2);
  EXPECT_TRUE(has("e/report.html"));
  evaluate_foreign("e", {"a"}, 3);
  for (const char* name : {"e/report.html", "e/figures/cohort.svg", "e/tables/results.tex"})
    EXPECT_FALSE(has(name)) << name;
}

TEST_F(ReportTest, TheTableHoldsWhatTheScoresWereBuiltToGive) {
  evaluate_foreign("e", {"a"}, 3);
  ok({"report", "e", "--out", "r"});
  // Six horizons of 2100 s and five seizures of 30 s leave 30450 s. In its quarters, 1 of 1, 1 of
  // 1, 1 of 2 and 0 of 2 seizures are predicted. That is 4/3 of the binomial variance, and
  // Student's t for three degrees of freedom costs a factor of 2.64. So the intervals are the exact
  // ones of 0.85 in 1.71 seizures, and of 0.38 false alarms in 3.21 hours.
  EXPECT_TRUE(
      contains(read("r/tables/results.csv"), {"\na,6,3,0.500,0.01–0.99,1,8.5,0.118,0.00–1.39,"}));
}

TEST_F(ReportTest, AFailureToDrawKeepsTheResults) {
  simulate_and_run();
  folder.write("p/figures/mine.svg", "");
  const test::Outcome outcome = run({"run", "c.json", "--data", "o/features", "--out", "p"});
  EXPECT_TRUE(exits(outcome, 1, {"the results are complete", "figures"}));
  EXPECT_TRUE(contains(outcome.out, {"sensitivity", "p/results.json"}));
  EXPECT_EQ(json("p/results.json").at("subjects"), json("o/results.json").at("subjects"));
}

TEST_F(ReportTest, AFlaggedResultIsNeverCalledASuccess) {
  evaluate_foreign("e", {"a"}, 6);
  ASSERT_LT(json("e/results.json").at("subjects").items()[0].get<double>("p_analytic_holm"), 0.05);
  ok({"report", "e", "--out", "r"});
  const std::string page = read("r/report.html");
  EXPECT_TRUE(
      contains(page, {"This result is flagged", "unknown_provenance",
                      "6 of 6 scorable lead seizures", "1 false alarm in", "without features"}));
  EXPECT_EQ(occurrences(page, "beats chance"), 0);
  for (const auto& file : json("r/report.json").get_vector<std::string>("files"))
    EXPECT_TRUE(contains(read("r/" + file), {"provenance"})) << file;
}

TEST_F(ReportTest, PutsAlarmsAndSeizuresWhereTheAxisSaysTheyAre) {
  evaluate_foreign("e", {"a"}, 2);
  ok({"report", "e", "--out", "r"});
  const std::string svg = read("r/figures/a-timeline.svg");
  const auto all = [&](const std::string& pattern) {
    std::vector<double> found;
    const std::regex expression(pattern);
    for (std::sregex_iterator it(svg.begin(), svg.end(), expression), end; it != end; ++it)
      found.push_back(std::stod((*it)[1]));
    return found;
  };
  const double four = all(R"x(<text x="([\d.]+)"[^>]*>4<)x").at(0);
  const double hour = (all(R"x(<text x="([\d.]+)"[^>]*>10<)x").at(0) - four) / 6;
  // The last of each kind is the legend's.
  const auto seizures = all(R"x(points="([\d.]+),[^"]*" fill="none" stroke="#000000")x");
  const auto true_alarms = all(R"x(<polygon points="([\d.]+),[^"]*" fill="#009e73")x");
  ASSERT_EQ(seizures.size(), 7);
  ASSERT_EQ(true_alarms.size(), 3);
  EXPECT_NEAR(seizures[2], four + 2 * hour, 0.2);
  EXPECT_NEAR(true_alarms[1], four - hour / 6, 0.2);
  EXPECT_TRUE(
      contains(read("r/figures/a-close-ups.svg"), {"S2: predicted 10 min ahead", "S3: missed"}));
}

TEST_F(ReportTest, FindsMovedScoresAndSeizuresByTheirHash) {
  evaluate_foreign("e", {"a"}, 3, R"({"windows": {"length": "4min", "step": "1min"}})");
  fs::rename(folder / "theirs", folder / "archive");
  ok({"report", "e", "--out", "r"});
  EXPECT_TRUE(contains(read("r/report.html"), {"3 of 6", "No timelines", "--data"}));

  fs::rename(folder / "archive/seizures.csv", folder / "onsets.csv");
  folder.write("archive/seizures.csv", "subject,onset,end\na,100,130\n");
  ok({"report", "e", "--out", "r", "--data", "archive"});
  EXPECT_TRUE(contains(absent("r"), {"no seizure table with the hash"}));
  ok({"report", "e", "--out", "r", "--data", "archive", "--data", "onsets.csv"});
  EXPECT_TRUE(has("r/figures/a-timeline.svg")) << absent("r");
}

TEST_F(ReportTest, ComparesRunsOverTheSubjectsThatTheyShare) {
  evaluate_foreign("weak", {"a", "b", "c", "d", "e", "f", "g"}, 2);
  fs::copy(folder / "theirs/seizures.csv", folder / "weak/seizures.csv");
  evaluate_foreign("strong", {"b", "c", "d", "e", "f", "g", "h"}, 5,
                   R"({"scoring": {"sop": "20min"}})");
  ok({"report", "weak", "strong", "--out", "r"});
  const Json test = json("r/report.json").at("paired_tests").items().at(0);
  EXPECT_EQ(test.at("measure"), "sensitivity");
  EXPECT_EQ(test.at("higher"), 6);
  // Two of the 64 ways to sign six differences, and then three tests.
  EXPECT_EQ(test.at("p"), 2.0 / 64);
  EXPECT_EQ(test.at("p_holm"), 6.0 / 64);
  EXPECT_TRUE(contains(read("r/report.html"), {"different rules: sop", "leave out: a and h"}));
  EXPECT_TRUE(
      contains(read("r/tables/paired-tests.csv"), {"strong,sensitivity,6,0.333,0.833,6,0,"}));
  EXPECT_TRUE(has("r/figures/b-weak-timeline.svg") && has("r/figures/b-strong-timeline.svg"));
}

TEST_F(ReportTest, DescribesTypesThatItDoesNotKnow) {
  simulate_and_run();
  Json results = json("o/results.json");
  results["config"]["features"].items().at(1)["type"] = "new_feature";
  results["config"]["model"]["type"] = "<b>new_model";
  results["config"]["validation"]["type"] = "new_protocol";
  results["config"]["alarms"]["type"] = "new_rule";
  folder.write("o/results.json", results.pretty());
  ok({"report", "o", "--out", "again"});
  EXPECT_TRUE(contains(read("again/report.html"),
                       {"new feature", "The classifier was &lt;b&gt;new model (with 7 trees",
                        "Validation was new protocol", "Alarms came from new rule"}));
}

TEST_F(ReportTest, NamesStayText) {
  evaluate_foreign("<i>run",
                   {"<b>A&B\"", "=1+1", "../x_\\emph{y}%|", "\xE7\x97\x85\x01", "\xE4\xBA\xBA\x01"},
                   2);
  ok({"report", "<i>run", "--out", "r"});
  const std::string page = read("r/report.html");
  EXPECT_TRUE(contains(page, {"&lt;b&gt;A&amp;B&quot;", "&lt;i&gt;run"}));
  for (const char* raw : {"<b>", "<i>", "A&B", "\x01"}) EXPECT_EQ(occurrences(page, raw), 0) << raw;
  // Every figure is in the page too, and each has a file of its own in figures/.
  const std::vector<fs::path> untitled = list_folder(folder / "r/figures/untitled");
  EXPECT_EQ(untitled.size(), occurrences(page, "<svg "));
  for (const fs::path& file : untitled)
    EXPECT_NE(page.find(read_file(folder / "r/figures" / file.filename())), std::string::npos)
        << file;
  EXPECT_TRUE(contains(read("r/tables/results.csv"), {"\n'=1+1,"}));
  EXPECT_EQ(occurrences(read("r/tables/results.tex"), "\\emph"), 0);
  EXPECT_TRUE(contains(read("r/tables/results.tex"), {"A\\&B", "x\\_", "\\%"}));
  EXPECT_EQ(occurrences(read("r/tables/results.md"), "<b>"), 0);
}

TEST_F(ReportTest, ShowsAnAuditOnlyOfTheSameExperiment) {
  evaluate_foreign("e", {"a"}, 2);
  Json audit = Json::parse(R"({"format": "prodrome-audit", "version": 1, "subjects": [
    {"subject": "a", "verdict": "Doubtful.", "findings": [
      {"check": "clock", "concern": true, "text": "The clock does as well."},
      {"check": "gaps", "concern": null, "text": "No recordings."}]}]})");
  folder.write("e/audit/audit.json", audit.pretty());
  ok({"report", "e", "--out", "r"});
  EXPECT_TRUE(contains(read("r/report.html"), {"The audit raises concerns for a.",
                                               "Concern: The clock", "Undecided: No recordings"}));
  audit["inputs"]["seizures"] = "0";
  folder.write("e/audit/audit.json", audit.pretty());
  ok({"report", "e", "--out", "r"});
  EXPECT_TRUE(contains(absent("r"), {"audit.json is of other data"}));
  EXPECT_EQ(occurrences(read("r/report.html"), "Doubtful"), 0);
}

TEST_F(ReportTest, RefusesWhatIsNoRunAndKeepsAnotherRunsReport) {
  evaluate_foreign("e", {"a"}, 2);
  EXPECT_TRUE(exits(run({"report", "theirs", "--out", "r"}), 2, {"theirs", "no results.json"}));
  EXPECT_TRUE(exits(run({"report", "e", "./e/", "--out", "r"}), 2, {"given twice"}));
  EXPECT_TRUE(exits(run({"report", "e", "--out", "r", "--data", "no"}), 2, {"no such file"}));
  ok({"report", "e", "--out", "r"});
  fs::copy(folder / "e", folder / "f");
  EXPECT_TRUE(exits(run({"report", "f", "--out", "r"}), 2, {"report.html", "--force"}));
  replace_in("f/results.json", "\"runs\": \\[", "\"walks\": [");
  EXPECT_TRUE(exits(run({"report", "f", "--out", "s"}), 1, {"results.json", "runs"}));
  for (int i = 0; i < 2; ++i) replace_in("f/results.json", "\"not_scorable_onsets\"", "\"x\"");
  EXPECT_TRUE(
      exits(run({"report", "f", "--out", "s"}), 1, {"results.json", "not_scorable_onsets"}));
}

TEST_F(ReportTest, ShowsRealImportedFeatures) {
  SKIP_WITHOUT_SHARED_DATA();
  ok({"run", "baseline", "--data", test::shared_data("chb01-features"), "--out", "o", "--set",
      "model.trees=5"});
  EXPECT_EQ(absent("o"), "[]");
  EXPECT_TRUE(contains(read("o/figures/chb01-importance.svg"), {">FP1-F7<", ">ar2_lag1<"}));
  EXPECT_EQ(occurrences(to_lower(read("o/report.html")), "simulated"), 0);
}

}  // namespace
}  // namespace prodrome
