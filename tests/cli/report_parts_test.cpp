// The parts of a report that say what else could explain a result, and how sure its figures are.

#include <fmt/core.h>

#include <algorithm>

#include "prodrome/formats/table.hpp"
#include "prodrome/report/text.hpp"
#include "support/imported.hpp"
#include "support/latex.hpp"
#include "support/program.hpp"

namespace prodrome {
namespace {

using test::contains;

class ReportParts : public test::Program {
 protected:
  /// Twelve hours of scores for each of a and b, with seizures at these times. A score is 1 at
  /// 0.5 h and 40 min before each seizure.
  void evaluate(const std::vector<int>& onsets_s, const std::string& scoring = "{}") {
    std::string scores = "subject,time,score\n";
    std::string seizures = "subject,onset,end\n";
    for (const char* subject : {"a", "b"}) {
      for (int t = 60; t <= 43200; t += 60) {
        const bool is_high = t == 1800 || std::ranges::count(onsets_s, t + 2400) > 0;
        scores += fmt::format("{},{},{}\n", subject, t, is_high ? 1 : 0);
      }
      for (const int onset_s : onsets_s)
        seizures += fmt::format("{},{},{}\n", subject, onset_s, onset_s + 30);
    }
    folder.write("scores.csv", scores);
    folder.write("seizures.csv", seizures);
    folder.write("c.json", R"({"alarms": "threshold", "scoring": )" + scoring + "}");
    ok({"run", "c.json", "--data", "scores.csv", "--out", "o"});
  }

  /// Makes a report in r of these results alone.
  void report(const Json& results) const {
    folder.write("alone/results.json", results.pretty());
    ok({"report", "alone", "--out", "r"});
  }
};

const std::vector<int> kOnsets = {9000, 17400, 28200, 39000};

Json with_states(Json results, const std::string& column, const std::string& state) {
  const auto row = [&](const std::string& name, int predicted, int false_alarms) {
    return Json::object({{"context", column},
                         {"state", name},
                         {"lead_seizures", 4},
                         {"predicted", predicted},
                         {"sensitivity", predicted / 4.0},
                         {"false_alarms", false_alarms},
                         {"interictal_hours", 10},
                         {"false_alarms_per_hour", false_alarms / 10.0}});
  };
  Json& pooled = results["cohort"]["pooled"];
  pooled["by_context"] = Json::Array{row(state, 3, 7), row("awake", 1, 2)};
  pooled["chance_tests"] = Json::Array{Json::object(
      {{"test", "context"}, {"context", column}, {"p", 0.4}, {"p_guarded", 0.6}, {"subjects", 2}})};
  return results;
}

TEST_F(ReportParts, ShowsEachStateAndEachTestFromTheResultsAlone) {
  evaluate(kOnsets);
  const Json results = with_states(json("o/results.json"), "sleep", "asleep");
  report(results);
  EXPECT_TRUE(contains(read("r/tables/by-context.csv"),
                       {"\nsleep,asleep,4,3,0.750,7,10.0,0.700,", "\nsleep,awake,4,1,0.250,2,"}));
  EXPECT_TRUE(contains(read("r/figures/by-context.svg"),
                       {">sleep: asleep<", ">3 of 4<", ">7 in 10 h<", "cannot be ruled out"}));
  EXPECT_TRUE(contains(read("r/tables/chance-tests.md"), {"“sleep” | 0.4 | 0.6 | 2 |"}));
  EXPECT_TRUE(contains(results_text(results), {"each state of the context", "sleep    asleep"}));
  EXPECT_FALSE(contains(results_text(json("o/results.json")), {"each state of the context"}));
}

TEST_F(ReportParts, TheTimeSinceTheStartHoldsEverySeizureAndFalseAlarm) {
  evaluate(kOnsets);
  Table table(folder / "o/tables/by-time-since-start.csv", {{"time"}});
  double seizures = 0;
  double false_alarms = 0;
  while (table.next()) {
    seizures += table.number(1);
    false_alarms += table.number(4);
  }
  EXPECT_EQ(seizures, 8);
  EXPECT_EQ(false_alarms, 10);
  EXPECT_TRUE(contains(read("o/report.html"), {read("o/figures/by-time-since-start.svg")}));
}

TEST_F(ReportParts, TheNamesOfColumnsAndStatesStayText) {
  evaluate(kOnsets);
  const Json results = with_states(json("o/results.json"), "=<b>A&B_%", "@\\emph{x}\x1b[2J,|");
  report(results);
  const std::string page = read("r/report.html");
  EXPECT_TRUE(contains(page, {"=&lt;b&gt;A&amp;B_%"}));
  for (const char* raw : {"<b>", "A&B", "\x1b"}) EXPECT_FALSE(contains(page, {raw})) << raw;
  EXPECT_TRUE(contains(read("r/tables/by-context.csv"), {"'=<b>A&B_%", "'@"}));
  EXPECT_FALSE(contains(read("r/tables/by-context.tex"), {"\\emph"}));
  EXPECT_FALSE(contains(results_text(results), {"\x1b"}));
  if (!test::has_pdflatex()) return;
  folder.write("r/tables/all.tex",
               R"(\documentclass{article}\usepackage{booktabs,graphicx}\begin{document}
                  \input{results}\input{chance-tests}\input{by-context}\input{by-time-since-start}
                  \end{document})");
  EXPECT_TRUE(test::fits_its_pages(folder / "r/tables/all.tex"));
}

TEST_F(ReportParts, AnExactIntervalIsMarkedWhereItStandsInForTheRobustOne) {
  evaluate({9000});
  // The Clopper-Pearson interval of none in one reaches 0.975.
  EXPECT_TRUE(contains(read("o/tables/results.csv"), {"\na,1,0,0.000,0.00–0.97*,"}));
  EXPECT_TRUE(contains(read("o/report.html"), {"A star marks an exact interval"}));
  EXPECT_TRUE(contains(read("o/figures/cohort.svg"), {"Exact 95 % interval"}));
}

TEST_F(ReportParts, EachSubjectIsDrawnAndDescribedWithItsOwnSop) {
  evaluate(kOnsets, R"({"sop_by_subject": {"b": "50min"}})");
  EXPECT_TRUE(contains(read("o/figures/a-close-ups.svg"), {"S1: missed"}));
  EXPECT_TRUE(contains(read("o/figures/b-close-ups.svg"), {"S1: predicted 40 min ahead"}));
  EXPECT_TRUE(contains(
      read("o/report.html"),
      {"in time from 35 min to 5 min", "in time from 55 min to 5 min",
       "(SOP) of 30 min to 50 min, as given for each subject", "every score delayed by 10 min"}));
}

TEST_F(ReportParts, ResultsOfAlarmsAloneSpeakOfNoWindowAndNoRule) {
  evaluate(kOnsets);
  Json results = json("o/results.json");
  results["inputs"]["scored"] = "0";
  for (Json& subject : results["subjects"].items()) {
    for (const char* key : {"window_auc", "window_metrics", "window_auc_chance_range", "forecast"})
      subject[key] = subject["runs"].items().at(0)[key] = Json();
    subject["reliability"] = Json();
  }
  report(results);
  const std::string page = read("r/report.html");
  EXPECT_TRUE(contains(page, {"Results by subject", "Every alarm counted as it was raised"}));
  for (const char* text : {"Windows were preictal", "Alarms came from", "Operating curve"})
    EXPECT_FALSE(contains(page, {text})) << text;
}

TEST_F(ReportParts, TheRateThatWasReachedStandsBesideItsTarget) {
  test::ImportedCohort{.effect = 1}.write(folder, "data");
  const std::string shown =
      ok({"run", "baseline", "--data", "data", "--out", "o", "--set", "model=logistic", "--set",
          "alarms.target_false_alarms_per_hour=0.4"});
  const Json pooled = json("o/results.json").at("cohort").at("pooled");
  const std::string rate = fmt::format(
      "{:.3f}", pooled.get<double>("false_alarms") / pooled.get<double>("interictal_hours"));
  const std::string target = "target of 0.4 false alarms per hour, and reached";
  EXPECT_TRUE(contains(shown, {target, rate + " on the test time"}));
  EXPECT_TRUE(contains(read("o/report.html"),
                       {target + " " + rate, "Target rate", "positive was fitted too",
                        "until 10 min after its last seizure ended"}));
}

}  // namespace
}  // namespace prodrome
