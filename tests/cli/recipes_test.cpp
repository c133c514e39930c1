// The options of `tables`, and its plan, on a small recipe.

#include <fmt/core.h>

#include "pipeline/commands/tables/plan/text.hpp"
#include "prodrome/models/selection.hpp"
#include "support/program.hpp"

namespace prodrome {
namespace {

namespace fs = std::filesystem;
using test::contains;
using test::exits;
using Words = std::vector<std::string>;

class Recipes : public test::Program {
 protected:
  void SetUp() override {
    simulate("data", "subjects=3");
    folder.write("c.json", R"({"features": ["variance", "higuchi_fd"], "model": {"trees": 5},
      "labels": {"preictal": "4min", "margin_before": "2min", "margin_after": "1min"},
      "scoring": {"sph": "30s", "sop": "5min", "lead_gap": "5min", "surrogates": 0}})");
    folder.write("r.json", R"({"citation": "a test", "source": "plain", "config": "c.json",
      "twin": "c.json", "twin_set": {"model.trees": 6},
      "columns": [{"title": "AUC", "value": "window_auc"}],
      "tables": [{"name": "all", "caption": "Table 1. All"},
                 {"name": "two", "caption": "Table 2. Two",
                  "set": {"dataset.subjects": ["sim01", "sim02"], "seed": 2}}]})");
  }

  void simulate(const std::string& out, const std::string& setting) const {
    ok({"simulate", "--out", out, "--set=subjects=1", "--set=duration=2h", "--set=channels=2",
        "--set=rate_hz=128", "--set=preictal=5min", "--set=" + setting});
  }

  static Words command(const Words& more, const std::string& data = "data") {
    Words words = {"tables", "r.json", "--data", data, "--out", "o"};
    words.insert(words.end(), more.begin(), more.end());
    return words;
  }

  Json plan(const std::string& data = "data") const {
    return Json::parse(ok(command({"--dry-run", "--json"}, data)));
  }

  /// Each table's name, and the subjects of its results.
  std::string written() const {
    const Json document = json("o/tables.json");
    std::string text;
    for (const Json& table : document.at("tables").items()) {
      text += table.get<std::string>("name") + ":";
      for (const Json& subject : table.at("results").items().at(0).at("subjects").items())
        text += " " + subject.get<std::string>("subject");
      text += "; ";
    }
    return text;
  }
};

TEST_F(Recipes, SubjectNarrowsATablesOwnSubjectsAndNeverAddsToThem) {
  ok(command({"--subject", "sim02", "--subject", "sim03"}));
  EXPECT_EQ(written(), "all: sim02 sim03; two: sim02; ");
  EXPECT_TRUE(
      contains(ok(command({"--subject", "sim03", "--force"})), {"none of those subjects: two"}));
  EXPECT_EQ(written(), "all: sim03; ");
  EXPECT_TRUE(exits(run(command({"--subject", "sim03", "--table", "two"})), 2,
                    {"no table has such a subject"}));
}

TEST_F(Recipes, ALaterTableIsAddedInTheRecipesOrder) {
  ok(command({"--table", "two"}));
  EXPECT_EQ(written(), "two: sim01 sim02; ");
  ok(command({"--table", "all"}));
  EXPECT_EQ(written(), "all: sim01 sim02 sim03; two: sim01 sim02; ");
  EXPECT_TRUE(contains(read("o/index.html"), {"Table 1. All", "Table 2. Two"}));
  const std::string in_turn = read("o/tables.json");
  fs::remove_all(folder / "o");
  ok(command({}));
  EXPECT_EQ(read("o/tables.json"), in_turn);
}

TEST_F(Recipes, AFigureCanShowTheModelsOwnColumns) {
  folder.write("r.json", R"({"citation": "a test", "source": "plain", "config": "c.json",
    "set": {"trends": {"spans": ["1min"]}}, "columns": [{"title": "AUC", "value": "window_auc"}],
    "tables": [{"name": "t", "caption": "T", "figures": [
      {"name": "f", "caption": "F.", "kind": "traces", "before": "5min", "traces": [
        {"subject": "sim01", "seizure": 2, "columns": {"x": "raw/higuchi_fd/F7-T7/mean_1min"}}]}]}]})");
  ok(command({"--subject", "sim01"}));
  // A fractal dimension lies between 1 and 2, where the variances beside it are in the hundreds.
  EXPECT_TRUE(contains(read("o/figures/f.svg"), {">1."}));
}

TEST_F(Recipes, AWarningIsGivenOnce) {
  const std::string log = run(command({"--table", "two"})).err;
  ASSERT_NE(log.find("leaves out: sim03"), std::string::npos);
  EXPECT_EQ(log.find("leaves out: sim03"), log.rfind("leaves out: sim03"));
}

TEST_F(Recipes, TheTwinsCanBeSkippedAndAddedLater) {
  ok(command({"--no-twins"}));
  EXPECT_FALSE(contains(read("o/all.csv"), {"(prospective)"}));
  EXPECT_EQ(plan().at("jobs").items().size(), 3 + 2 + 3);  // the twins, and their cached features
  ok(command({}));
  EXPECT_TRUE(contains(read("o/all.csv"), {"AUC (ours)", "AUC (prospective)"}));
}

TEST_F(Recipes, ThePlansJobsAreAllOfTheWorkAndItAllowsForTheCache) {
  const Json before = plan();
  EXPECT_FALSE(fs::exists(folder / "o"));
  EXPECT_GT(before.get<double>("disk_bytes"), 0);
  // Features for three subjects, and two sides of three subjects and of two.
  ASSERT_EQ(before.at("jobs").items().size(), 3 + 2 * (3 + 2));
  for (const Json& job : before.at("jobs").items()) {
    ok({"tables", "r.json", "--data", "data", "--out", "job", "--force", "--cache", "o/.cache",
        "--job", job.get<std::string>("name")});
  }
  const Json after = plan();
  EXPECT_EQ(after.at("jobs").dump(), "[]");
  EXPECT_GT(before.get<double>("core_seconds"), 0);
  EXPECT_EQ(after.get<double>("core_seconds"), 0);
  EXPECT_FALSE(contains(run(command({})).err, {"training on"}));
  EXPECT_TRUE(exits(run(command({"--job", "training-0-sim01"})), 2, {"no such job"}));
}

TEST_F(Recipes, APlanStartsNoOutsideProgramAndTakesItsCostFromTheRecipe) {
  const auto training_with = [&](const std::string& more) {
    folder.write("r.json", R"({"citation": "a test", "source": "plain", "config": "c.json",
      "set": {"model": {"type": "external", "command": ["touch", ")" +
                               (folder / "started").string() + R"("]}},
      "columns": [{"title": "AUC", "value": "window_auc"}],
      "tables": [{"name": "t", "caption": "T")" +
                               more + "}]}");
    return plan().at("jobs").items().back();
  };
  const Json unknown = training_with("");
  EXPECT_FALSE(unknown.get<bool>("estimated"));
  EXPECT_EQ(unknown.get<double>("core_seconds"), 0);
  EXPECT_TRUE(contains(ok(command({"--dry-run"})), {"outside program are not estimated"}));

  const Json stated = training_with(R"(, "cost": {"paper": 100})");
  EXPECT_TRUE(stated.get<bool>("estimated"));
  EXPECT_NEAR(stated.get<double>("core_seconds"), 2 * 100, 5);  // the subject has two hours
  EXPECT_FALSE(contains(ok(command({"--dry-run"})), {"not estimated"}));
  EXPECT_FALSE(fs::exists(folder / "started"));
}

TEST_F(Recipes, APlanStartsNoOutsideRankerAndRefusesToComputeNoFeatures) {
  folder.write("r.json", R"({"citation": "a test", "source": "plain", "config": "c.json",
      "columns": [{"title": "AUC", "value": "window_auc"}], "tables": [{"name": "t", "caption": "T"}]})");
  EXPECT_TRUE(contains(
      ok(command({"--dry-run", "--set", "selection=recursive_elimination", "--set",
                  R"(selection.model={"type": "external", "command": ["touch", "started"]})"})),
      {"outside program are not estimated"}));
  EXPECT_FALSE(fs::exists(folder / "started"));
  EXPECT_TRUE(
      test::exits(run(command({"--dry-run", "--set", "features=[]"})), 2, {"the list is empty"}));
}

TEST_F(Recipes, EveryBuiltInModelAndSelectionIsEstimated) {
  Words settings = {"tuning.preictal=[\"2min\",\"3min\"]", "artifacts.factor=2",
                    "calibration.type=platt"};
  for (const auto& entry : Model::catalog()) {
    if (entry.type != "external")
      settings.push_back(fmt::format(R"(model={{"type": "{}"}})", entry.type));
  }
  for (const auto& entry : Selector::catalog())
    settings.push_back(fmt::format("selection.type={}", entry.type));
  for (const std::string& setting : settings) {
    const Json found = Json::parse(
        ok(command({"--dry-run", "--json", "--no-twins", "--subject", "sim03", "--set", setting})));
    EXPECT_GT(found.at("jobs").items().at(1).get<double>("core_seconds"), 0) << setting;
  }
}

TEST_F(Recipes, APoolsTrainingIsEstimatedUntilItIsCached) {
  const Words options = {"--table", "all", "--no-twins", "--set",
                         "validation.type=leave_one_subject_out"};
  Words dry_run = command(options);
  dry_run.insert(dry_run.end(), {"--dry-run", "--json"});
  const Json before = Json::parse(ok(dry_run));
  double features_s = 0;
  for (const Json& job : before.at("jobs").items()) features_s += job.get<double>("core_seconds");
  EXPECT_EQ(before.at("jobs").items().size(), 3);
  EXPECT_GT(before.get<double>("core_seconds"), features_s);
  ok(command(options));
  EXPECT_EQ(Json::parse(ok(dry_run)).get<double>("core_seconds"), 0);
}

TEST_F(Recipes, TheTimeLeftIsToldAfterTheFirstTable) {
  folder.write("r.json", R"({"citation": "a test", "source": "plain", "config": "c.json",
    "cost": {"features": 0, "paper": 100}, "columns": [{"title": "AUC", "value": "window_auc"}],
    "tables": [{"name": "a", "caption": "A"}, {"name": "b", "caption": "B", "set": {"seed": 2}}]})");
  EXPECT_TRUE(exits(run(command({"--subject", "sim01"})), 0,
                    {"working on a\n", "working on b; time left"}));
}

TEST(TimeLeft, IsThePlansRestAtThePaceSoFar) {
  const Json plan = Json::parse(R"({"estimated": true, "core_seconds": 1001, "tables": [
    {"core_seconds": 1}, {"core_seconds": 250}, {"core_seconds": 750}]})");
  EXPECT_EQ(time_left_text(plan, 1, 60), "");
  EXPECT_TRUE(contains(time_left_text(plan, 2, 600), {": 30 min"}));
}

TEST_F(Recipes, ThePlansMemoryGrowsWithRateAndChannels) {
  const auto features_bytes = [&](const std::string& setting) {
    fs::remove_all(folder / "other");
    simulate("other", setting);
    return plan("other").at("jobs").items().at(0).get<double>("thread_bytes");
  };
  const double usual = features_bytes("channels=2");
  EXPECT_NEAR(features_bytes("channels=8") / usual, 4, 0.2);
  EXPECT_NEAR(features_bytes("rate_hz=512") / usual, 4, 0.2);
}

TEST_F(Recipes, ClipsOfUnknownClassAreNotExtracted) {
  ok({"simulate", "--out", "clips", "--set=layout=kaggle-aes", "--set=subjects=1",
      "--set=channels=2", "--set=seizures=3", "--set=duration=3h", "--set=file_length=5min",
      "--set=rate_hz=128"});
  std::vector<fs::path> labelled;
  for (const auto& entry : fs::recursive_directory_iterator(folder / "clips")) {
    if (contains(entry.path().filename().string(), {"ictal_segment"}))
      labelled.push_back(entry.path());
  }
  const std::string name = labelled.at(0).filename().string();
  fs::copy_file(labelled[0],
                labelled[0].parent_path() / (name.substr(0, name.rfind('_', name.find("ictal"))) +
                                             "_test_segment_0900.mat"));
  const test::Outcome outcome = run(command(
      {"--table", "all", "--no-twins", "--set", "validation.type=leave_one_seizure_out"}, "clips"));
  EXPECT_TRUE(
      exits(outcome, 0, {fmt::format("features: {} recordings computed", labelled.size())}));
}

}  // namespace
}  // namespace prodrome
