#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <fstream>
#include <set>
#include <thread>

#include "prodrome/core/files.hpp"
#include "prodrome/core/text.hpp"
#include "support/external_cohort.hpp"

namespace prodrome::test {
namespace {

namespace fs = std::filesystem;

bool soon(const std::function<bool()>& holds) {
  for (int i = 0; i < 3000 && !holds(); ++i)
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  return holds();
}

/// Whether a process of that group is more than a zombie.
bool group_lives(int group) {
  for (const auto& entry : fs::directory_iterator("/proc")) {
    std::string status;
    std::getline(std::ifstream(entry.path() / "stat"), status);
    const auto fields = split(std::string_view(status).substr(status.rfind(')') + 1), ' ');
    if (fields.size() > 3 && fields[1] != "Z" && parse_integer(fields[3]) == group) return true;
  }
  return false;
}

class External : public ExternalCohort {
 protected:
  [[nodiscard]] std::size_t count_processes() const {
    std::set<int> processes;
    for (const Json& call : take_calls()) processes.insert(call.get<int>("process"));
    return processes.size();
  }

  void expect_nothing_left() const {
    const Json::Array calls = take_calls();
    EXPECT_FALSE(calls.empty());
    for (const Json& call : calls) {
      EXPECT_TRUE(soon([&] { return !group_lives(call.get<int>("process")); }));
      const fs::path scratch = fs::path(call.at("request").get<std::string>("x")).parent_path();
      EXPECT_TRUE(soon([&] { return !fs::exists(scratch); }));
    }
  }
};

TEST_F(External, GivesTheScoresOfTheBuiltInModelThatItWraps) {
  const std::vector<Words> cases = {
      {"validation=prospective", "calibration=platt", "alarms.target_false_alarms_per_hour=1"},
      {"validation=leave_one_seizure_out", "ensemble.groups=2", "selection=mrmr"},
      {"validation.type=shuffled", "validation.folds=3", "validation.balance=class_weights"}};
  for (const Words& settings : cases) {
    Words more = {"--force"};
    for (const std::string& setting : settings) more.insert(more.end(), {"--set", setting});
    Words theirs = with("run", "own", "{}", more);
    theirs[9] = "model.type=logistic";
    theirs.insert(theirs.end(), {"--set", "tuning.model.c=[0.001,1]"});
    ok(theirs);
    more.insert(more.end(), {"--set", "tuning.model.options.c=[0.001,1]"});
    ok(with("run", "external", "{}", more));
    for (const fs::path name : {"scores.csv", "alarms.csv"})
      EXPECT_TRUE(read("external" / name) == read("own" / name)) << settings[0] << name;
    EXPECT_EQ(json("external/results.json").at("flags"), json("own/results.json").at("flags"));
  }
  EXPECT_TRUE(contains(read("external/folds.json"), {R"("options.c")"}));
}

TEST_F(External, IsToldNothingOfTestRowsButTheirValues) {
  ok(with("train", "out"));
  std::set<std::string> seen;
  for (const Json& call : take_calls()) {
    Words keys;
    for (const auto& member : call.at("request").members()) keys.push_back(member.first);
    seen.insert(call.at("request").get<std::string>("call") + ": " + join(keys, " "));
  }
  EXPECT_EQ(seen, (std::set<std::string>{"fit: call options seed x state y weights protocol",
                                         "score: call options seed x state scores protocol"}));
}

TEST_F(External, IsFlaggedOnlyIfItUsesLaterRows) {
  for (const auto& [fault, is_flagged] :
       {std::pair{"centre", true}, {"next_row", true}, {"last_row", false}, {"rounding", false}}) {
    const std::string name = fault;
    ok(with("run", name, R"({"fault": ")" + name + "\"}"));
    EXPECT_EQ(has_flag(name + "/results.json", "looks_ahead"), is_flagged) << name;
    ok({"predict", name, "--data", name, "--out", name + "/new", "--allow-external"});
    EXPECT_EQ(has_flag(name + "/new/scores.json", "looks_ahead"), is_flagged) << name;
  }
}

TEST_F(External, EachFaultIsNamedAndLeavesNothingBehind) {
  const std::vector<std::pair<std::string, const char*>> faults = {
      {"raise", "first line\n    second line"},
      {"print", "to standard output"},
      {"exit", "status 7 before it answered. Its last words were:\n    in the third layer"},
      {"nan", "is NaN"},
      {"logits", "is -2"},
      {"short", "the shape"},
      {"no_scores", "without writing the file `scores`"}};
  for (const auto& [fault, message] : faults) {
    EXPECT_TRUE(exits(run(with("run", "out", R"({"fault": ")" + fault + "\"}", {"--force"})), 1,
                      {"sim01", "external_model", message}));
    expect_nothing_left();
  }
  EXPECT_TRUE(exits(run(with("run", "hung", R"({"fault": "hang"})", {"--set", "model.timeout=3s"})),
                    1, {"no answer within 3s", "in the third layer"}));
  expect_nothing_left();
}

TEST_F(External, ItsLogKeepsWindowsLinesAndTheLastStateOfAProgressBar) {
  folder.write("talks.sh", R"(printf 'ready\r\n1 %%\r100 %%\n' >&2; exec "$1")");
  Json model = external_model();
  model["command"] = Json::Array{"sh", "talks.sh", model.at("command").items().at(0)};
  EXPECT_TRUE(exits(run(with("run", "out", "{}", {"--set", "model=" + model.dump()})), 0,
                    {"model: ready\n", "model: 100 %\n"}));
}

TEST_F(External, DoesNotOutliveAKilledRun) {
  Words words = with("train", "out", R"({"fault": "hang"})", {"--quiet"});
  words.insert(words.begin(), fs::read_symlink("/proc/self/exe").parent_path() / "../bin/prodrome");
  std::vector<char*> pointers(words.size() + 1);
  for (std::size_t i = 0; i < words.size(); ++i) pointers[i] = words[i].data();
  pid_t child = 0;
  ASSERT_EQ(posix_spawn(&child, pointers[0], nullptr, nullptr, pointers.data(), environ), 0);
  EXPECT_TRUE(soon([&] { return fs::exists(folder / "calls") && !read("calls").empty(); }));
  kill(child, SIGKILL);
  waitpid(child, nullptr, 0);
  expect_nothing_left();
}

TEST_F(External, RefusesWhatCannotWork) {
  const std::vector<std::pair<Words, const char*>> cases = {
      {{R"(model.command=["no-such-program"])"}, "on the PATH"},
      {{"model.command=[]"}, "names no program"},
      {{"model.input=clean"}, "model.input"},
      {{"model.input=raw", "selection=mrmr"}, "no columns to select"},
      {{"tuning.model.c=[1,2]"}, "options.c"}};
  for (const auto& [settings, message] : cases) {
    Words more = {"--force"};
    for (const std::string& setting : settings) more.insert(more.end(), {"--set", setting});
    EXPECT_TRUE(exits(run(with("run", "out", "{}", more)), 2, {message}));
  }
  ok({"features", "c.json", "--data", "data", "--out", "features"});
  Words words = with("run", "raw", "{}", {"--set", "model.input=raw"});
  words[3] = "features";
  EXPECT_TRUE(exits(run(words), 2, {"the model reads the signal"}));
}

TEST_F(External, OneProcessServesEveryFoldIfAsked) {
  const char* slow = R"({"fault": "slow"})";
  ok(with("train", "one", slow, {"--threads", "2", "--set", "model.processes=1"}));
  EXPECT_EQ(count_processes(), 1U);
  ok(with("train", "any", slow, {"--threads", "2"}));
  EXPECT_LE(count_processes(), 2U);
  EXPECT_TRUE(read("one/scores.csv") == read("any/scores.csv"));
}

TEST_F(External, IsCachedOnlyWhileItsFilesAreKnownAndTheSame) {
  const auto trains = [&](const char* options, Words more = {}) {
    more.emplace_back("--force");
    ok(with("train", "out", options, more));
    return !take_calls().empty();
  };
  const char* known = R"({"uses": "code"})";
  folder.write("code", "1");
  EXPECT_TRUE(trains(known));
  EXPECT_FALSE(trains(known, {"--set", "model.timeout=1h"}));
  folder.write("code", "2");
  EXPECT_TRUE(trains(known));
  EXPECT_FALSE(trains(known));
  EXPECT_TRUE(trains(R"({"uses": "code", "c": 2})"));
  for (int i = 0; i < 2; ++i) {
    EXPECT_TRUE(trains("{}"));
    EXPECT_TRUE(trains(known, {"--set", "model.cache=false"}));
  }
}

TEST_F(External, ARankerIsCachedOnlyWhileItsFilesAreTheSame) {
  const auto ranks = [&](const std::string& section, const Json& value, const Words& more = {}) {
    Words words = {"train",
                   "c.json",
                   "--data",
                   "data",
                   "--subject",
                   "sim01",
                   "--out",
                   "out",
                   "--force",
                   "--set",
                   "selection=recursive_elimination",
                   "--set",
                   "selection.columns=2",
                   "--set",
                   section + "=" + value.dump()};
    words.insert(words.end(), more.begin(), more.end());
    ok(words);
    return !take_calls().empty();
  };
  const Json ranker = logging_model(R"({"uses": "code"})");
  for (const auto& [section, value] :
       {std::pair{"selection.model", ranker}, {"tuning.selection.model", Json::Array(1, ranker)}}) {
    folder.write("code", "1");
    EXPECT_TRUE(ranks(section, value));
    EXPECT_FALSE(ranks(section, value));
    folder.write("code", "2");
    EXPECT_TRUE(ranks(section, value));
  }
  EXPECT_FALSE(ranks("selection.model", ranker, {"--set", "selection.model.timeout=1h"}));
  for (int i = 0; i < 2; ++i) EXPECT_TRUE(ranks("selection.model", logging_model()));
}

TEST_F(External, ARankerThatCannotRankIsRefused) {
  const auto ranked_by = [&](const Json& model) {
    return run({"train", "c.json", "--data", "data", "--out", "out", "--force", "--set",
                "selection=recursive_elimination", "--set", "selection.model=" + model.dump()});
  };
  Json raw = logging_model();
  raw["input"] = "raw";
  EXPECT_TRUE(exits(ranked_by(raw), 2, {"gives no importances"}));
  EXPECT_TRUE(take_calls().empty());
  EXPECT_TRUE(exits(ranked_by(logging_model(R"({"fault": "no_importances"})")), 2,
                    {"selection.model", "gives no importances"}));
}

TEST_F(External, ItsLibrariesAreToldTheirShareOfTheCores) {
  folder.write("tells.sh", R"(echo "$OMP_NUM_THREADS and $LOKY_MAX_CPU_COUNT" >&2; exec "$1")");
  Json model = external_model();
  model["command"] = Json::Array{"sh", "tells.sh", model.at("command").items().at(0)};
  model["threads"] = 3;
  EXPECT_TRUE(exits(run(with("train", "out", "{}", {"--set", "model=" + model.dump()})), 0,
                    {"model: 3 and 3\n"}));
}

TEST_F(External, ItsStatesAreFilesBesideTheModel) {
  ok(with("train", "out", "{}", {"--set", "ensemble.groups=2"}));
  // The test's program writes its state as the JSON of a logistic regression.
  for (const char* state : {"out/models/sim01.1.state", "out/models/sim01.2.state"})
    EXPECT_NE(json(state).find("weights"), nullptr);
  EXPECT_FALSE(contains(read("out/models/sim01.json"), {R"("state":)"}));
  const auto predict = [&](const char* model) {
    return run({"predict", model, "--data", "out", "--out", "new", "--force", "--allow-external"});
  };
  EXPECT_TRUE(exits(predict("out"), 0, {}));
  const std::string scores = read("new/scores.csv");
  fs::rename(folder / "out/models", folder / "moved");
  fs::rename(folder / "moved/sim01.json", folder / "moved/mine.json");
  EXPECT_TRUE(exits(predict("moved/mine.json"), 0, {}));
  EXPECT_TRUE(read("new/scores.csv") == scores);

  folder.write("moved/sim01.2.state", read("moved/sim01.1.state"));
  EXPECT_TRUE(exits(predict("moved/mine.json"), 1, {"sim01.2.state", "another model's"}));
  fs::remove(folder / "moved/sim01.2.state");
  EXPECT_TRUE(exits(predict("moved/mine.json"), 1, {"sim01.2.state", "is missing", "beside"}));
}

TEST_F(External, RawWindowsAreThoseThatFeaturesAreMadeOf) {
  const Words shared = {"--set", R"(signals.band=[{"type": "resample", "rate_hz": 32}])",
                        "--set", "windows.step=2.3s",
                        "--set", "artifacts.factor=3"};
  Words raw = shared;
  raw.insert(raw.end(), {"--set", "model.input=band"});
  ok(with("run", "raw", "{}", raw));
  Words made = shared;
  made.insert(made.end(), {"--set", R"(features=[{"type": "variance", "signal": "band"}])"});
  ok(with("run", "made", "{}", made));
  for (const fs::path file : {"folds/sim01.windows.npy", "folds/sim01.roles.npy"})
    EXPECT_TRUE(read("raw" / file) == read("made" / file));
  EXPECT_EQ(json("raw/results.json").at("flags"), json("made/results.json").at("flags"));
  EXPECT_EQ(json("raw/folds.json").at("subjects"), json("made/folds.json").at("subjects"));
  EXPECT_FALSE(fs::exists(folder / "raw/features"));

  const Words predict = {"predict", "raw", "--subject", "sim01", "--allow-external", "--data"};
  for (const char* data : {"data", "raw"}) {
    Words words = predict;
    words.insert(words.end(), {data, "--out", std::string("from-") + data});
    ok(words);
  }
  EXPECT_TRUE(read("from-data/scores.csv") == read("from-raw/scores.csv"));
  EXPECT_TRUE(exits(run({"stream", "raw/models/sim01.json", "--allow-external"}), 2, {"predict"}));
}

TEST_F(External, RawWindowsServeSweepsAuditsAndPools) {
  ok(with("sweep", "grid", "{}",
          {"--grid", "model.input=features,raw", "--grid", "model.options.c=0.01,1"}));
  EXPECT_EQ(json("grid/sweep.json").at("settings_tried"), 4);
  ok(with("audit", "audit", "{}", {"--set", "model.input=raw", "--draws", "1"}));
  EXPECT_EQ(json("audit/audit.json").at("subjects").items().size(), 1U);
  ok(with("run", "pool", "{}",
          {"--subject", "sim02", "--set", "model.input=raw", "--set",
           "validation=leave_one_subject_out"}));
  EXPECT_EQ(json("pool/results.json").at("subjects").items().size(), 2U);
}

}  // namespace
}  // namespace prodrome::test
