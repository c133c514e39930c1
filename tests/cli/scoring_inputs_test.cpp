// --context, --scored and the choice of subjects, through the commands.

#include <fmt/core.h>

#include "prodrome/core/hash.hpp"
#include "prodrome/formats/table.hpp"
#include "support/small_cohort.hpp"

namespace prodrome {
namespace {

namespace fs = std::filesystem;
using test::contains;
using test::exits;
using Arguments = std::vector<std::string>;

Arguments operator+(Arguments first, const Arguments& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

class ScoringInputsOfACohort : public test::SmallCohort {
 protected:
  static std::string sleep(int wakes_s) {
    return fmt::format(
        "subject,start,end,sleep\nsim01,0,{0},asleep\nsim01,{0},9000,awake\n"
        "sim02,0,{0},asleep\nsim02,{0},9000,awake\n",
        wakes_s);
  }

  const Arguments experiment = {"run", "c.json", "--data", "data", "--out", "o"};
};

TEST_F(ScoringInputsOfACohort, ContextIsPartOfTheResultsAndNotOfTheTraining) {
  ok(experiment);
  const std::string scores = read("o/scores.json");
  const fs::path table = folder.write("data/context.csv", sleep(6000));
  EXPECT_TRUE(exits(run(experiment), 2, {"differs in the context", "--force"}));
  ok({"train", "c.json", "--data", "data", "--out", "o"});
  ok(experiment + Arguments{"--force"});
  EXPECT_EQ(read("o/scores.json"), scores);
  EXPECT_EQ(json("o/results.json").at("inputs").at("context"), hash_file(table));

  const fs::path other = folder.write("other.csv", sleep(6500));
  const Arguments given = {"c.json", "--data", "o/features", "--context", "other.csv"};
  ok(Arguments{"sweep"} + given + Arguments{"--out", "s", "--grid", "scoring.sop=4min,5min"});
  EXPECT_EQ(json("s/sweep.json").at("best_for_cohort").at("inputs").at("context"),
            hash_file(other));
  ok(Arguments{"audit"} + given + Arguments{"--out", "a", "--draws", "0", "--subject", "sim01"});
  EXPECT_EQ(json("a/audit.json").at("inputs").at("context"), hash_file(other));
}

TEST_F(ScoringInputsOfACohort, WhatDoesNotFitTheDataStopsACommandBeforeItComputes) {
  folder.write("late.csv", "subject,start,end,sleep\nsim01,90000,99000,asleep\n");
  const Arguments late = {"c.json", "--data", "data", "--out", "o", "--context", "late.csv"};
  for (const Arguments& command : {Arguments{"run"}, Arguments{"evaluate"}, Arguments{"audit"},
                                   Arguments{"sweep", "--grid", "scoring.sop=4min,5min"}}) {
    EXPECT_TRUE(exits(run(command + late), 1, {"late.csv", "no row meets"})) << command[0];
  }
  EXPECT_TRUE(exits(run(experiment + Arguments{"--set", "scoring.sop_by_subject.sim03=9min"}), 2,
                    {"scoring.sop_by_subject", "no subject \"sim03\""}));
  EXPECT_TRUE(exits(run(experiment + Arguments{"--scored", "late.csv"}), 2, {"table of alarms"}));
  EXPECT_FALSE(fs::exists(folder / "o/features"));
  EXPECT_FALSE(fs::exists(folder / "o/work"));
}

TEST_F(ScoringInputsOfACohort, ChoosingAmongStoredScoresIsFlaggedOnlyForThatEvaluation) {
  ok(experiment);
  EXPECT_FALSE(has_flag("o/results.json", "chosen_subjects"));
  const Arguments again = {"evaluate", "c.json", "--data", "o", "--out", "o", "--force"};
  ok(again + Arguments{"--set", R"(dataset.subjects=["sim01"])"});
  EXPECT_TRUE(has_flag("o/results.json", "chosen_subjects"));
  ok(again + Arguments{"--subject", "sim01", "--subject", "sim02"});
  EXPECT_FALSE(has_flag("o/results.json", "chosen_subjects"));
  ok({"sweep", "c.json", "--data", "o/scores.csv", "--out", "s", "--subject", "sim02", "--grid",
      "scoring.sop=4min,5min"});
  EXPECT_TRUE(has_flag("s/sweep.json", "chosen_subjects"));

  ok({"run", "c.json", "--data", "data", "--out", "one", "--subject", "sim01"});
  ok({"evaluate", "c.json", "--data", "one", "--out", "e", "--subject", "sim01"});
  EXPECT_FALSE(has_flag("e/results.json", "chosen_subjects"));
}

class RaisedAlarms : public test::Program {
 protected:
  void SetUp() override {
    folder.write("in/alarms.csv", "subject,time\na,8000\na,8100\na,20000\n");
    folder.write("in/seizures.csv", "subject,onset,duration\na,9000,60\na,27000,60\nb,9000,60\n");
    folder.write("spans.csv", "subject,start,end\na,0,36000\nb,0,18000\n");
  }

  [[nodiscard]] Json pooled(const fs::path& results) const {
    return json(results).at("cohort").at("pooled");
  }

  const Arguments alarms = {"baseline", "--data", "in/alarms.csv", "--scored", "spans.csv"};
};

TEST_F(RaisedAlarms, AreTakenAsTheyWereRaised) {
  ok(Arguments{"evaluate", "--out", "o"} + alarms);
  EXPECT_EQ(json("o/results.json").at("config").at("alarms").at("type"), "threshold");
  EXPECT_EQ(pooled("o/results.json").at("lead_seizures"), 3);
  EXPECT_EQ(pooled("o/results.json").at("predicted"), 1);
  EXPECT_EQ(pooled("o/results.json").at("false_alarms"), 1);
  EXPECT_EQ(json("o/results.json").at("subjects").items().at(1).at("covered_hours"), 5);
  EXPECT_TRUE(
      contains(read("o/alarms.csv"), {"a,1,8000,true", "a,1,8100,true", "a,1,20000,false"}));

  const test::Outcome again = run({"evaluate", "baseline", "--data", "o/alarms.csv", "--scored",
                                   "spans.csv", "--seizures", "in/seizures.csv", "--out", "again"});
  EXPECT_EQ(again.err.find("not used"), std::string::npos);
  EXPECT_EQ(read("again/alarms.csv"), read("o/alarms.csv"));

  folder.write("spans.csv", "subject,start,end\na,0,30000\nb,0,18000\n");
  EXPECT_TRUE(exits(run(Arguments{"evaluate", "--out", "o"} + alarms), 2, {"the scored spans"}));
}

TEST_F(RaisedAlarms, AReportFindsTheTablesByTheirHashes) {
  ok(Arguments{"evaluate", "--out", "o"} + alarms);
  EXPECT_TRUE(exits(run({"report", "o", "--out", "o"}), 0, {"no table of scored spans"}));
  const test::Outcome found = run({"report", "o", "--out", "o", "--data", "spans.csv"});
  EXPECT_EQ(found.status, 0);
  EXPECT_EQ(found.err.find("No timeline"), std::string::npos) << found.err;
  EXPECT_TRUE(contains(json("o/report.json").at("files").dump(), {"timeline"}));
}

TEST_F(RaisedAlarms, ASweepTriesOnlyScoringKeysAndAnAuditRefuses) {
  EXPECT_TRUE(exits(run(Arguments{"audit", "--out", "a"} + alarms), 2, {"prodrome evaluate"}));
  const Arguments sweep = Arguments{"sweep", "--out", "s"} + alarms;
  EXPECT_TRUE(exits(run(sweep + Arguments{"--grid", "alarms.threshold=0,1"}), 2, {"no effect"}));
  ok(sweep + Arguments{"--grid", "scoring.sop=5min,20min"});
  const Json best = json("s/sweep.json").at("best_for_cohort");
  EXPECT_EQ(best.at("setting").at("scoring.sop"), "20min");
  EXPECT_EQ(best.at("cohort").at("pooled").at("predicted"), 1);
}

TEST_F(RaisedAlarms, OfAPublishedModelGiveItsKnownCounts) {
  SKIP_WITHOUT_SHARED_DATA();
  const fs::path data = test::shared_data("published-model");
  const Arguments evaluate = {"evaluate",  "baseline",          "--data", data / "alarms.csv",
                              "--scored",  data / "scored.csv", "--set",  "scoring.sph=10min",
                              "--context", data / "sleep.csv"};
  Json sops = Json::object();
  for (Table table(data / "subjects.csv", {{"subject"}}); table.next();)
    sops[table.text(0)] = table.text(1) + "min";
  ok(evaluate + Arguments{"--out", "own", "--set", "scoring.sop_by_subject=" + sops.dump()});
  EXPECT_EQ(json("own/results.json").at("subjects").items().size(), 40);
  EXPECT_EQ(pooled("own/results.json").at("lead_seizures"), 104);
  EXPECT_EQ(pooled("own/results.json").at("predicted"), 13);
  ok(evaluate + Arguments{"--out", "long", "--set", "scoring.sop=50min"});
  // The longer period lets the scored time reach two seizures that were only inferred.
  EXPECT_EQ(pooled("long/results.json").at("lead_seizures"), 106);
  EXPECT_EQ(pooled("long/results.json").at("predicted"), 17);
}

}  // namespace
}  // namespace prodrome
