// The commands on each kind of input, sound and faulty.

#include <fmt/core.h>

#include <cmath>
#include <numbers>

#include "prodrome/core/files.hpp"
#include "prodrome/core/random.hpp"
#include "prodrome/formats/edf.hpp"
#include "prodrome/formats/npy.hpp"
#include "support/clips.hpp"
#include "support/edf_builder.hpp"
#include "support/program.hpp"

namespace prodrome {
namespace {

namespace fs = std::filesystem;
using test::contains;
using test::EdfBuilder;
using test::exits;
using Inputs = test::Program;

TEST_F(Inputs, BadUsageHasStatusTwoAndComesBeforeAnyWork) {
  folder.write("d/a.edf", EdfBuilder{.records = 20, .signals = {{"C3", 100}}}.bytes());
  const auto with = [&](const std::string& config) {
    folder.write("c.json", config);
    return run({"features", "c.json", "--data", "d", "--out", "o"});
  };
  EXPECT_TRUE(exits(with(R"({"model": {"tres": 3}})"), 2, {"c.json: model.tres", R"("trees"?)"}));
  EXPECT_TRUE(exits(with(R"({"features": [{"type": "mean", "signal": "rav"}]})"), 2,
                    {"features[0].signal", "raw"}));
  EXPECT_TRUE(exits(with(R"({"features": [{"type": "band_power", "bands": {"high": [60, 70]}}]})"),
                    2, {"Nyquist"}));
  EXPECT_TRUE(exits(with(R"({"extends": "c.json"})"), 2, {"extends itself"}));
  EXPECT_TRUE(
      exits(with(R"({"extends": "forest-2020"})"), 2, {"none of the subjects", "--subject"}));
  EXPECT_TRUE(exits(run({"run", "basline", "--data", "d", "--out", "o"}), 2, {R"("baseline"?)"}));
  EXPECT_TRUE(exits(run({"run", "baseline", "--data", "d", "--out", "o", "--subject", "x"}), 2,
                    {"no subject"}));
  EXPECT_TRUE(exits(run({"run", "baseline", "--data", "d"}), 2, {"--out"}));
  EXPECT_TRUE(exits(run({"trian"}), 2, {R"("train"?)"}));
  EXPECT_TRUE(
      exits(run({"run", "baseline", "--data", "absent", "--out", "o"}), 1, {"absent", "no such"}));
  EXPECT_FALSE(fs::exists(folder / "o"));

  folder.write("o/features.json", "mine");
  EXPECT_TRUE(exits(with("{}"), 2, {"features.json", "--force"}));
  EXPECT_EQ(read("o/features.json"), "mine");
}

TEST_F(Inputs, ConfigsExtendMergeAndReplace) {
  folder.write("sub/base.json",
               R"({"extends": "baseline", "alarms": {"cut": 0.7}, "validation": {"runs": 3}})");
  folder.write("sub/c.json",
               "\xEF\xBB\xBF// note\r\n{\"extends\": \"base.json\", \"validation\": {\"type\": "
               "\"shuffled\"},}");
  const Json config = Json::parse(ok({"inspect", "sub/c.json", "--json"})).at("config");
  EXPECT_TRUE(config.at("alarms").dump().starts_with(
      R"({"type": "firing_power", "span": "10min", "cut": 0.7, "threshold": 0.5,)"));
  EXPECT_EQ(config.at("validation").get<int>("runs"), 1);
  // A section that names no type has its default one, which another type replaces.
  folder.write("untyped.json", R"({"model": {"trees": 7}, "validation": {"runs": 2}})");
  folder.write("untyped/a.edf", EdfBuilder{.signals = {{"C3", 8}}}.bytes());
  EXPECT_TRUE(contains(ok({"cohort", "untyped.json", "--data", "untyped", "--json", "--set",
                           "model.type=logistic", "--set", "validation.type=prospective"}),
                       {R"("runs": 2)"}));
  for (int i = 0; i < 20; ++i)
    folder.write(fmt::format("{}.json", i), fmt::format(R"({{"extends": "{}.json"}})", i + 1));
  EXPECT_TRUE(exits(run({"inspect", "0.json"}), 2, {"16 levels"}));
}

TEST_F(Inputs, WindowsFollowTheStretchesAndDropoutIsMarked) {
  EdfBuilder made{
      .patient = "Secret_Name", .reserved = "EDF+D", .records = 5, .signals = {{"C3", 8}}};
  for (const char* time : {"0", "1", "2", "100", "101"})
    made.annotations.push_back(test::stamp(time));
  made.value = [](int /*signal*/, int n) { return n >= 8 && n < 16 ? 8 : n; };
  folder.write("a.edf", made.bytes());
  folder.write("c.json", R"({"windows": {"length": "1s"}, "features": ["minimum"]})");
  ok({"features", "c.json", "--data", "a.edf", "--out", "o", "--format", "csv"});
  EXPECT_EQ(read("o/a/a.csv"),
            "start,end,raw/minimum/C3\n0,1,0\n1,2,8\n2,3,16\n100,101,24\n101,102,32\n");
  EXPECT_EQ(json("o/a/index.json").at("recordings").items().at(0).at("dropout_windows").dump(),
            "[1]");
  EXPECT_EQ(read("o/a/index.json").find("Secret"), std::string::npos);

  const Json inspection = Json::parse(ok({"inspect", "a.edf", "--json"}));
  EXPECT_EQ(inspection.at("patient"), "Secret_Name");
  EXPECT_EQ(
      inspection.at("signals").items().at(0).dump(),
      R"({"label": "C3", "sample_rate": 8, "samples": 40, "minimum": 0, "maximum": 39, "mean": 18.8, "unit": "uV"})");
  EXPECT_TRUE(
      exits(run({"ingest", "--data", "a.edf", "--out", "m", "--strict"}), 1, {"EDFlib refuses"}));
}

TEST_F(Inputs, MixedRatesAreResampledBeforeAPairIsDerivedAndExported) {
  EdfBuilder made{.records = 60, .signals = {{"T3", 100}, {"T5", 50, "mV", "-1", "1"}}};
  const auto wave = [](double time_s) { return 900 * std::sin(2 * std::numbers::pi * 3 * time_s); };
  made.value = [&](int signal, int n) {
    return static_cast<int>(std::lround(signal == 0 ? wave(n / 100.0) : -wave(n / 50.0)));
  };
  folder.write("a.edf", made.bytes());
  ok({"epoch", "baseline", "--data", "a.edf", "--out", "o", "--edf", "raw", "--set",
      R"(dataset.channels=["T7-P7"])"});
  const Matrix stored = NpyReader(folder / "o/a/a.raw.npy").read_all();
  ASSERT_EQ(stored.rows(), 6000);
  const std::size_t signal = 0;
  Matrix exported;
  EdfFile(folder / "o/a/a.raw.edf")
      .read({&signal, 1}, 0, 6000, EdfFile::Unit::microvolts, exported);
  for (int i = 100; i < 5900; ++i) {
    ASSERT_NEAR(stored(i, 0), 2 * wave(i / 100.0), 4);
    ASSERT_NEAR(exported(0, i), stored(i, 0), 0.03);
  }
  EXPECT_EQ(json("o/epochs.json").at("flags").dump(), R"(["looks_ahead"])");
}

TEST_F(Inputs, AnotherToolsScoresGiveTheWorkedCaseInAnyOrder) {
  std::string scores = "Score;Time;Subject\n";
  for (int time = 36000; time > 0; time -= 5) {
    const bool fires = time == 1000 || time == 2000 || time == 9000 || time == 19900 ||
                       time == 20030 || time == 20100;
    scores += fmt::format("{};{};=a\n", fires ? "0,9" : "0,1", time);
  }
  folder.write("s.csv", scores);
  const std::vector<std::string> command = {"evaluate", "baseline",
                                            "--data",   "s.csv",
                                            "--out",    "o",
                                            "--set",    "alarms.type=threshold",
                                            "--set",    "scoring.postictal=0s"};
  EXPECT_TRUE(exits(run(command), 2, {"--seizures"}));
  folder.write("seizures.csv", "subject,onset,duration\n=a,20000,60\n=a,10000,60\n=a,11000,30\n");
  EXPECT_TRUE(contains(ok(command), {"unknown_provenance"}));
  EXPECT_EQ(read("o/alarms.csv"),
            "subject,run,time,outcome,onset,prediction_seconds,recording,offset_seconds,clock\n"
            "'=a,1,1000,false,,,,,\n'=a,1,9000,true,10000,1000,,,\n"
            "'=a,1,19900,false,,,,,\n'=a,1,20100,false,,,,,\n");
  EXPECT_DOUBLE_EQ(
      json("o/results.json").at("cohort").at("pooled").get<double>("interictal_hours") * 3600,
      30710);
  folder.write("s.csv", scores + "0;5;=a\n");
  fs::remove_all(folder / "o");
  EXPECT_TRUE(exits(run(command), 1, {"s.csv", "two scores at 5 s"}));
}

TEST_F(Inputs, ImportedFeaturesAreCheckedBeforeUse) {
  const auto with = [&](const std::string& features, const std::string& windows) {
    folder.write("d/features.csv", features);
    folder.write("d/windows.csv", "subject,start,end\n" + windows);
    folder.write("d/seizures.csv", "subject,onset,end\n");
    return run({"cohort", "baseline", "--data", "d"});
  };
  EXPECT_TRUE(exits(with(",x\n0,1.5\n1,2\n", "a,5,10\na,0,5\n"), 0, {}));
  EXPECT_TRUE(
      exits(with("x,y\n1,2\n", "a,0,5\na,5,10\n"), 1, {"windows.csv", "2 windows", "1 rows"}));
  EXPECT_TRUE(exits(with("x,y\n1,2\n3,inf\n", "a,0,5\na,5,10\n"), 1, {"features.csv: line 3"}));
  EXPECT_TRUE(exits(with("x,y\n1,two\n3,4\n", "a,0,5\na,5,10\n"), 1, {"features.csv: line 2"}));
  EXPECT_TRUE(exits(with("x,label\n1,0\n", "a,0,5\n"), 1, {"looks like the answer"}));
  EXPECT_TRUE(exits(with("x\n1\n", "../a,0,5\n"), 1, {"windows.csv: line 2", "file name"}));
}

TEST_F(Inputs, KaggleClipsRunInGroupsAndGiveASubmission) {
  Random random(1);
  const auto add = [&](const char* kind, int number, int sequence, double size) {
    Matrix samples(2, 2000);
    for (float& sample : samples.values()) sample = static_cast<float>(size * random.normal());
    test::write_clip(folder / fmt::format("d/Dog_1/Dog_1_{}_segment_{:04}.mat", kind, number),
                     {.sequence = sequence}, samples);
  };
  for (int i = 0; i < 18; ++i) {
    add("interictal", i + 1, i % 6 + 1, 1);
    add("preictal", i + 1, i % 6 + 1, 2);
  }
  add("test", 1, 0, 2);
  add("test", 2, 0, 1);
  add("test", 3, 0, 0);
  EXPECT_TRUE(contains(
      ok({"run", "baseline", "--data", "d", "--out", "o", "--set", "validation.type=grouped"}),
      {"clip AUC"}));
  const Json result = json("o/results.json").at("subjects").items().at(0);
  EXPECT_EQ(result.get<double>("clip_auc"), 1);
  EXPECT_EQ(result.get<int>("preictal_windows"), 18 * 4);
  EXPECT_TRUE(contains(ok({"run", "baseline", "--data", "o", "--out", "p"}), {"assumed_order"}));

  ok({"predict", "o", "--data", "d", "--out", "s"});
  EXPECT_EQ(read("s/submission.csv"),
            "clip,preictal\nDog_1_test_segment_0001.mat,1\nDog_1_test_segment_0002.mat,0\nDog_1_"
            "test_segment_0003.mat,0\n");
}

TEST_F(Inputs, TheReferencePageIsCurrentAndEveryPresetLoads) {
  EXPECT_TRUE(ok({"list", "--markdown"}) == read_file(SOURCE_FOLDER "/docs/reference.md"))
      << "Run: build/bin/prodrome list --markdown > docs/reference.md";
  for (const fs::path& preset : list_folder(SOURCE_FOLDER "/configs")) {
    EXPECT_TRUE(exits(run({"inspect", preset}), 0, {}));
    EXPECT_TRUE(contains(ok({"list", "presets"}), {preset.stem().native()}));
  }
}

}  // namespace
}  // namespace prodrome
