// Grids, fitted alarm rules, pooled models and recipes.

#include <cmath>

#include <regex>

#include "prodrome/core/files.hpp"
#include "prodrome/formats/npy.hpp"
#include "prodrome/formats/table.hpp"
#include "prodrome/pipeline/sweep.hpp"
#include "support/folds.hpp"
#include "support/imported.hpp"
#include "support/program.hpp"

namespace prodrome {
namespace {

namespace fs = std::filesystem;
using test::contains;
using test::exits;

class Sweep : public test::Program {
 protected:
  void SetUp() override {
    test::ImportedCohort{.subjects = {"a", "b", "c"}, .effect = 1.5}.write(folder, "data");
    folder.write("c.json", R"({"dataset": {"features_are_causal": true}, "model": "logistic",
                               "labels": {"preictal": "15min", "gap": "0s"}})");
  }

  static Json subject(const Json& results, std::size_t number = 0) {
    return results.at("subjects").items().at(number);
  }
};

TEST(Grid, ReadsListsRangesAndNamedValues) {
  const auto values = [](const char* text) { return Json(GridAxis::parse(text).values).dump(); };
  EXPECT_EQ(values("a=0.1:0.4:0.1"), "[0.1, 0.2, 0.3, 0.4]");
  EXPECT_EQ(values("a=-0.3:0:0.1"), "[-0.3, -0.2, -0.1, 0]");
  EXPECT_EQ(values("a=30s:2min:45s"), R"(["30s", "75s", "2min"])");
  EXPECT_EQ(values("a=svm, 2,null"), R"(["svm", 2, null])");
  EXPECT_EQ(values("a=[[1, 2], [3]]"), "[[1, 2], [3]]");
  EXPECT_EQ(Json(GridAxis::parse(R"(a={"x": 1, "y": 2})").labels).dump(), R"(["x", "y"])");
  for (const char* text : {"a", "a=", "a=1,,2", "a=2:1:1", "a=1:2:0", "a=1:2min:1", "a=[]", "a=[1"})
    EXPECT_THROW(GridAxis::parse(text), UsageError) << text;
}

TEST_F(Sweep, GivesWhatSingleRunsGiveWithPCorrected) {
  // The effect is weak enough for sensitivity to cost false alarms.
  test::ImportedCohort{.subjects = {"a", "b", "c"}, .effect = 0.8}.write(folder, "data");
  ok({"sweep", "c.json", "--data", "data", "--out", "s", "--grid", "alarms.threshold=0.3:0.9:0.1",
      "--grid", "labels.preictal=10min,20min", "--grid", "scoring.sop=20min,30min"});
  EXPECT_EQ(list_folder(folder / "s/work").size(), 2) << "one training for each preictal length";
  const Json sweep = json("s/sweep.json");
  EXPECT_EQ(sweep.get<int>("settings_tried"), 28);
  const Json best = subject(sweep.at("best_per_subject"), 1);
  std::vector<std::string> words = {"evaluate", "c.json", "--data",    "data",
                                    "--out",    "one",    "--subject", "b"};
  for (const auto& [key, value] : best.at("setting").members())
    words.insert(words.end(), {"--set", key + "=" + value.dump()});
  ok(words);
  const Json alone = subject(json("one/results.json"));
  for (const char* key : {"predicted", "false_alarms", "window_auc", "time_in_warning"})
    EXPECT_EQ(best.at(key), alone.at(key)) << key;
  EXPECT_NEAR(best.get<double>("p_analytic"), 1 - std::pow(1 - alone.get<double>("p_analytic"), 28),
              1e-12);
  EXPECT_EQ(sweep.at("best_for_cohort").at("flags").dump(), R"(["tuned_on_test"])");

  Table figures(folder / "s/sweep.csv", {{"subject"}});
  int rows = 0;
  double highest = -1;
  for (; figures.next(); ++rows) {
    if (figures.text(figures.column({"subject"})) != "b") continue;
    highest = std::max(highest, figures.number(figures.column({"sensitivity"})) -
                                    figures.number(figures.column({"time_in_warning"})));
  }
  EXPECT_EQ(rows, 3 * 28);
  EXPECT_NEAR(best.get<double>("sensitivity") - best.get<double>("time_in_warning"), highest, 1e-7);

  Table curve(folder / "s/characteristic.csv", {{"chance_sensitivity"}});
  std::vector<std::pair<double, double>> points;
  while (curve.next()) {
    if (curve.is_missing(0) && curve.number(2) == 1800)
      points.emplace_back(curve.number(3), curve.number(4));
  }
  ASSERT_GT(points.size(), 1);
  for (std::size_t i = 1; i < points.size(); ++i)
    EXPECT_TRUE(points[i].first > points[i - 1].first && points[i].second > points[i - 1].second);
}

TEST_F(Sweep, RefusesWhatCannotHaveAnEffectBeforeAnyWork) {
  const auto with = [&](const char* data, const char* axis) {
    return run({"sweep", "c.json", "--data", data, "--out", "s", "--grid", axis});
  };
  EXPECT_TRUE(exits(with("data", "alarms.treshold=1,2"), 2, {"threshold"}));
  EXPECT_TRUE(exits(with("data", "model.c=1,-1"), 2, {"model.c=-1"}));
  EXPECT_TRUE(exits(with("data", "windows.length=1s,2s"), 2, {"no effect"}));
  ok({"train", "c.json", "--data", "data", "--out", "t"});
  EXPECT_TRUE(exits(with("t/scores.csv", "model.c=1,2"), 2, {"no effect"}));
  EXPECT_FALSE(fs::exists(folder / "s"));
  EXPECT_TRUE(
      exits(with("t/scores.csv", "alarms.target_false_alarms_per_hour=0.1,1"), 2, {"inner folds"}));
}

TEST_F(Sweep, AFittedThresholdTravelsWithTheScoresAndTheModel) {
  ok({"evaluate", "c.json", "--data", "data", "--out", "o", "--set",
      "alarms.target_false_alarms_per_hour=0.5"});
  EXPECT_EQ(json("o/results.json").at("flags").dump(), "[]");
  const auto threshold = [&](const char* results) {
    return subject(json(results))
        .at("runs")
        .items()
        .at(0)
        .at("fitted_alarms")
        .items()
        .back()
        .get<double>("threshold");
  };
  ok({"evaluate", "c.json", "--data", "o/scores.csv", "--out", "loose", "--set",
      "alarms.target_false_alarms_per_hour=1.2"});
  EXPECT_LT(threshold("loose/results.json"), threshold("o/results.json"));

  ok({"predict", "o/models/a.json", "--data", "data", "--subject", "b", "--out", "p"});
  ok({"evaluate", "c.json", "--data", "p", "--out", "p"});
  EXPECT_EQ(threshold("p/results.json"),
            json("o/models/a.json").at("alarms").get<double>("threshold"));

  folder.write("o/inner_scores.csv", read("o/inner_scores.csv") + "\n");
  EXPECT_TRUE(exits(run({"evaluate", "c.json", "--data", "o/scores.csv", "--out", "e"}), 1,
                    {"inner_scores.csv"}));
  fs::remove(folder / "o/inner_scores.csv");
  ok({"evaluate", "c.json", "--data", "o/scores.csv", "--out", "e", "--set",
      "alarms.target_false_alarms_per_hour=0.5", "--set", "alarms.fit_on=test"});
  EXPECT_EQ(json("e/results.json").at("flags").dump(), R"(["tuned_on_test"])");
}

TEST_F(Sweep, APooledModelNeverTrainsOnThePersonItScores) {
  ok({"run", "c.json", "--data", "data", "--out", "o", "--set",
      "validation.type=leave_one_subject_out", "--set", "alarms.target_false_alarms_per_hour=0.5"});
  EXPECT_GT(subject(json("o/results.json"), 2).get<double>("window_auc"), 0.8);
  const Matrix roles = test::fold_table(folder / "o", "b");
  ASSERT_EQ(roles.columns(), 2 + 3);
  for (std::size_t row = 0; row < roles.rows(); ++row) {
    ASSERT_EQ(roles(row, 0), 2880 + row);
    ASSERT_TRUE(roles(row, 2) == 1 && roles(row, 3) == 2 && roles(row, 4) == 1);
  }
  ok({"predict", "o", "--data", "data", "--out", "p"});
  EXPECT_TRUE(contains(json("p/scores.json").at("flags").dump(), {"scored_training_data"}));
}

TEST_F(Sweep, ImportedNamesAreMatchedWhateverTheirEncodingOrRefused) {
  test::ImportedCohort{.subjects = {"Zo\u00EB"}}.write(folder, "named");
  const auto auc = [&] {
    ok({"evaluate", "c.json", "--data", "named", "--out", "o", "--force"});
    return subject(json("o/results.json")).get<double>("window_auc");
  };
  const double composed = auc();
  std::string windows = read("named/windows.csv");
  folder.write("named/windows.csv", windows.replace(windows.find("\u00EB"), 2, "e\u0308"));
  EXPECT_EQ(auc(), composed);
  folder.write("named/columns.txt", "x\nw\ny\nz\n");
  EXPECT_TRUE(exits(run({"train", "c.json", "--data", "named", "--out", "t"}), 1,
                    {"columns.txt", "another place"}));
}

TEST_F(Sweep, AMisspeltValueIsRefusedBeforeAnyWork) {
  const auto with = [&](const std::string& value) {
    folder.write("r.json",
                 R"({"citation": "a paper", "config": "c.json", "source": "imported-features",
      "tables": [{"name": "t", "caption": "c", "columns": [{"title": "x", "value": )" +
                     value + "}]}]}");
    return run({"tables", "r.json", "--data", "data", "--out", "o", "--subject", "a"});
  };
  EXPECT_TRUE(exits(with(R"("sensitivty")"), 2, {R"(no value "sensitivty")", R"("sensitivity")"}));
  for (const char* value : {R"("window_metrics.aux")", R"("predicted/lead_seizure")",
                            R"(["predicted", "fold.tuned.modle"])", R"("setting.alarms.treshold")"})
    EXPECT_TRUE(exits(with(value), 2, {"no value"})) << value;
  EXPECT_FALSE(fs::exists(folder / "o"));
  // What this experiment leaves undefined is no mistake.
  EXPECT_EQ(with(R"("per_window.ppv")").status, 0);
  EXPECT_TRUE(contains(read("o/t.csv"), {"n/a"}));
}

TEST_F(Sweep, PublishedFiguresStandOnlyBesideTheirOwnData) {
  folder.write("published.csv", "# a paper\nrow,HITS\nA,7 (8)\nb,5\nTotal,12\n");
  const auto table = [&](const char* source, const char* subjects) {
    folder.write(
        "r.json",
        std::string(
            R"({"citation": "a paper", "config": "c.json", "twin": "baseline", "set": {"dataset.subjects": ["a", "b"]}, "source": ")") +
            source +
            R"(", "tables": [{"name": "t", "caption": "=1", "published": "published.csv", "columns": [{"title": "Hits", "value": "lead_seizures", "total": "sum"}]}]})");
    ok({"tables", "r.json", "--data", "data", "--out", "o", "--force", "--table", "t", "--set",
        std::string("dataset.subjects=") + subjects});
    // Without the notes.
    return std::regex_replace(read("o/t.csv"), std::regex(R"(,(notes|"'=1.*)?\n)"), "\n");
  };
  const std::string header = "Case,Hits (published),Hits (ours),Hits (prospective)\n";
  EXPECT_EQ(table("imported-features", R"(["a", "b"])"),
            header + "a,7 (8),6,6\nb,5,6,6\nTotal,12,12,12\n");
  EXPECT_EQ(table("imported-features", R"(["a", "c"])"),
            header + "a,7 (8),6,6\nc,,6,6\nTotal,,12,12\n");
  EXPECT_EQ(table("chb-mit", R"(["a"])"),
            "Case,Hits (ours),Hits (prospective)\na,6,6\nTotal,6,6\n");
  folder.write("published.csv", "row,Hit\na,7\n");
  EXPECT_TRUE(exits(run({"tables", "r.json", "--data", "data", "--out", "p"}), 2, {R"("Hits"?)"}));
}

}  // namespace
}  // namespace prodrome
