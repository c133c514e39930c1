// Flags and the count of settings tried: where they come from, and that no command loses them.

#include <fmt/core.h>

#include <functional>

#include "prodrome/core/files.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/pipeline/config.hpp"
#include "support/imported.hpp"
#include "support/small_cohort.hpp"

namespace prodrome {
namespace {

namespace fs = std::filesystem;
using test::contains;
using test::exits;
using Words = std::vector<std::string>;

constexpr const char* kCausal = "dataset.features_are_causal=true";

Words with(Words words, const Words& settings) {
  for (const std::string& setting : settings) words.insert(words.end(), {"--set", setting});
  return words;
}

class ImportedFlags : public test::Program {
 protected:
  void SetUp() override {
    test::ImportedCohort{.subjects = {"a", "b"}, .effect = 1.5}.write(folder, "data");
    folder.write("c.json", R"({"dataset": {"features_are_causal": true}, "model": "logistic",
                               "scoring": {"postictal": "10min", "surrogates": 9}})");
  }

  [[nodiscard]] std::string flags(const fs::path& document) const {
    return join(json(document).get_vector<std::string>("flags"), " ");
  }
  [[nodiscard]] int tried(const fs::path& results) const {
    return json(results).at("subjects").items().at(0).get<int>("settings_tried");
  }
  [[nodiscard]] std::string notes(const fs::path& document) const {
    return join(json(document).get_vector<std::string>("notes"), "\n");
  }

  /// Copies those rows of subject a that `keep` wants, under another name and at later times.
  void copy_rows(const std::string& out, const std::function<bool(int)>& keep,
                 const std::string& name = "a", int later_s = 0) const {
    const std::string text = read("data/features.csv");
    const auto lines = split(text, '\n');
    std::string features = std::string(lines[0]) + "\n";
    std::string windows = "subject,start,end\n";
    for (int row = 0; row < 2880; ++row) {
      if (!keep(row)) continue;
      features += std::string(lines[row + 1]) + "\n";
      windows += fmt::format("{},{},{}\n", name, later_s + 30 * row, later_s + 30 * row + 30);
    }
    folder.write(out + "/features.csv", features);
    folder.write(out + "/windows.csv", windows);
  }
};

TEST_F(ImportedFlags, FeaturesAreOfUnknownProvenanceUnlessDeclaredCausal) {
  EXPECT_TRUE(exits(run(with({"evaluate", "c.json", "--data", "data", "--out", "plain"},
                             {"dataset.features_are_causal=false"})),
                    0, {kCausal}));
  ok({"evaluate", "c.json", "--data", "data", "--out", "declared"});
  EXPECT_EQ(flags("plain/results.json"), "unknown_provenance");
  EXPECT_EQ(flags("declared/results.json"), "");
  EXPECT_EQ(json("declared/results.json").at("config").at("dataset").at("features_are_causal"),
            true);
  EXPECT_EQ(read("plain/scores.csv"), read("declared/scores.csv"));

  // It cannot be declared afterwards, nor by one set of features for another.
  ok({"evaluate", "c.json", "--data", "plain", "--out", "later"});
  EXPECT_EQ(flags("later/results.json"), "unknown_provenance");
  const Words other = {"--data", "data", "--subject", "b", "--out", "p", "--force"};
  for (const auto& [model, is_declared, expected] : {std::tuple{"declared", true, ""},
                                                     {"declared", false, "unknown_provenance"},
                                                     {"plain", true, "unknown_provenance"}}) {
    Words words = {"predict", fmt::format("{}/models/a.json", model)};
    words.insert(words.end(), other.begin(), other.end());
    ok(with(words, is_declared ? Words{kCausal} : Words{}));
    ok({"evaluate", "c.json", "--data", "p", "--out", "e", "--force"});
    EXPECT_EQ(flags("e/results.json"), expected) << model << is_declared;
  }
}

TEST_F(ImportedFlags, ScoresOfTheFirstReleaseGainWhatTheirConfigImplies) {
  ok(with({"train", "c.json", "--data", "data", "--out", "t"},
          {"dataset.features_are_causal=false", "scoring.settings_tried=7"}));
  Json scores = json("t/scores.json");
  scores["flags"] = Json::Array();
  scores["config"]["scoring"].erase("tuned_on");
  folder.write("t/scores.json", scores.pretty());
  ok({"evaluate", "c.json", "--data", "t", "--out", "e"});
  EXPECT_EQ(flags("e/results.json"), "tuned_on_test unknown_provenance");
  EXPECT_EQ(tried("e/results.json"), 7);
}

TEST_F(ImportedFlags, SettingsAreCountedOnceAndMultiplyOnlyInASweep) {
  ok(with({"evaluate", "c.json", "--data", "data", "--out", "t"}, {"scoring.settings_tried=5"}));
  for (const auto& [declared, expected] : {std::pair{1, 5}, {5, 5}, {8, 8}}) {
    ok(with({"evaluate", "c.json", "--data", "t", "--out", "e", "--force"},
            {fmt::format("scoring.settings_tried={}", declared)}));
    EXPECT_EQ(tried("e/results.json"), expected);
  }
  const Words sweep = {"sweep", "c.json", "--data", "t/scores.csv",
                       "--out", "t",      "--grid", "alarms.threshold=0.3,0.5,0.7"};
  ok(sweep);
  const std::string first = read("t/sweep.json");
  ok(sweep);
  EXPECT_EQ(read("t/sweep.json"), first);
  ok({"evaluate", "c.json", "--data", "t", "--out", "after"});
  EXPECT_EQ(tried("after/results.json"), 15);

  // Training again is a new experiment.
  ok({"evaluate", "c.json", "--data", "data", "--out", "t", "--force"});
  EXPECT_EQ(flags("t/results.json"), "");
  EXPECT_EQ(tried("t/results.json"), 1);
}

TEST_F(ImportedFlags, ExperimentsOfARecipeKeepTheirFlagsApart) {
  folder.write("r.json", R"({"citation": "a paper", "source": "imported-features",
    "config": "c.json", "twin": "c.json", "grid": {"alarms.threshold": [0.3, 0.5]},
    "tables": [{"name": "t", "caption": "c", "columns": [{"title": "n", "value": "predicted"}]}]})");
  ok({"tables", "r.json", "--data", "data", "--out", "o"});
  const Json both = json("o/tables.json").at("tables").items().at(0).at("results");
  for (const auto& [side, count] : {std::pair{0, 2}, {1, 1}}) {
    const Json& results = both.items().at(side);
    EXPECT_EQ(results.at("flags").items().size(), count - 1);
    ok({"evaluate", "c.json", "--out", "e", "--force", "--data",
        results.at("subjects").items().at(0).get<std::string>("trained_in")});
    EXPECT_EQ(tried("e/results.json"), count);
  }
}

TEST_F(ImportedFlags, EvaluatingAgainNamesWhatChanged) {
  ok({"evaluate", "c.json", "--data", "data", "--out", "t"});
  ok({"evaluate", "c.json", "--data", "t", "--out", "same", "--seizures", "data/seizures.csv"});
  EXPECT_EQ(notes("same/results.json"), notes("t/results.json"));

  std::string seizures = read("data/seizures.csv");
  seizures.replace(seizures.find("a,52000,52060"), 13, "a,52500,52560");
  folder.write("moved.csv", seizures);
  ok(with({"evaluate", "c.json", "--data", "t", "--out", "e", "--seizures", "moved.csv"},
          {"labels.preictal=20min", "alarms.type=threshold", "scoring.sop=20min"}));
  EXPECT_TRUE(contains(notes("e/results.json"),
                       {"labels.preictal from 30min to 20min", "scoring.sop from 30min to 20min",
                        "alarms.type from firing_power to threshold",
                        "a: the scores were made with other seizures. --seizures leaves out 52000 "
                        "to 52060 s, and adds 52500 to 52560 s"}));
  EXPECT_EQ(notes("e/results.json").find("b: the scores were made"), std::string::npos);
}

TEST_F(ImportedFlags, AModelKnowsAnyPartOfItsTrainingTime) {
  copy_rows("first", [](int row) { return row < 2000; });
  ok({"train", "c.json", "--data", "first", "--seizures", "data/seizures.csv", "--out", "t"});
  const auto scoring = [&](const std::function<bool(int)>& keep, const std::string& name = "a",
                           int later_s = 0) {
    copy_rows("part", keep, name, later_s);
    ok(with({"predict", "t/models/a.json", "--data", "part", "--out", "p", "--force"}, {kCausal}));
    return flags("p/scores.json");
  };
  const std::string both = "trains_on_future scored_training_data";
  const auto less_one = [](int row) { return row < 2000 && row != 700; };
  const auto rest = [](int row) { return row >= 2000; };
  EXPECT_EQ(scoring(less_one), both);
  EXPECT_EQ(scoring([](int row) { return row % 2 == 0; }), both);
  EXPECT_EQ(scoring([](int row) { return row >= 1999; }), both);
  EXPECT_EQ(scoring(less_one, "A"), both);
  EXPECT_EQ(scoring(less_one, "renamed"), "scored_training_data");
  EXPECT_EQ(scoring(less_one, "a", 1000000), "scored_training_data");
  EXPECT_EQ(scoring(rest), "");
  EXPECT_EQ(scoring(rest, "another", -60000), "");
  EXPECT_EQ(scoring(rest, "a", -1000000), "trains_on_future");
}

TEST_F(ImportedFlags, AStoredTrainingTimeIsStillRead) {
  fs::copy(SOURCE_FOLDER "/tests/fixtures/training-time", folder / "stored");
  const auto scoring = [&](const std::string& features, const std::string& windows) {
    folder.write("part/features.csv", features);
    folder.write("part/windows.csv", windows);
    ok(with({"predict", "stored/model.json", "--data", "part", "--out", "p", "--force"},
            {kCausal}));
    return flags("p/scores.json");
  };
  EXPECT_EQ(scoring("x\n0\n", "subject,start,end\na,90,180\n"),
            "trains_on_future scored_training_data");
  std::string windows = "subject,start,end\n";
  for (int row = 0; row < 33; ++row) windows += fmt::format("b,{},{}\n", row, row + 1);
  EXPECT_EQ(scoring(read("stored/features.csv") + "0\n", windows), "scored_training_data");
}

TEST_F(ImportedFlags, APooledModelKnowsEachSubjectsTime) {
  ok(with({"train", "c.json", "--data", "data", "--out", "t"},
          {"validation.type=leave_one_subject_out"}));
  copy_rows(
      "part", [](int row) { return row % 2 == 0; }, "b");
  ok(with({"predict", "t", "--data", "part", "--out", "p"}, {kCausal}));
  EXPECT_EQ(flags("p/scores.json"), "trains_on_future scored_training_data");
}

TEST_F(ImportedFlags, ATwinIsFlaggedOnTheSubjectsThatItsPaperTunedOn) {
  for (const auto& [twin, subject, is_flagged] : {std::tuple{"forest-2020", "chb05", true},
                                                  {"forest-2020", "sub-CHB05", true},
                                                  {"forest-2020", "Dog_1", false},
                                                  {"lstm-2018", "chb12", true},
                                                  {"synchrony-2019", "chb01", true},
                                                  {"synchrony-2019-siena", "PN00", false},
                                                  {"boosting-2022", "pat004", true},
                                                  {"boosting-2022", "pat003", false},
                                                  {"mrmr-svm-2021", "chb01", false}}) {
    test::ImportedCohort{.subjects = {subject}, .effect = 1.5}.write(folder, "named");
    const Json scoring = load_config(fmt::format("{}-prospective", twin)).given.at("scoring");
    ok(with({"evaluate", "c.json", "--data", "named", "--out", "o", "--force"},
            {"scoring=" + scoring.dump()}));
    for (const char* file : {"o/scores.json", "o/results.json"})
      EXPECT_EQ(flags(file).find("tuned_on_test") != std::string::npos, is_flagged)
          << twin << " " << subject;
  }
}

TEST_F(ImportedFlags, ValuesTunedOnASubjectFlagAnyScoresOfIt) {
  ok(with({"train", "c.json", "--data", "data", "--subject", "a", "--out", "t"},
          {R"(scoring.tuned_on=["b"])"}));
  EXPECT_EQ(flags("t/scores.json"), "");
  ok(with({"predict", "t/models/a.json", "--data", "data", "--subject", "b", "--out", "p"},
          {kCausal}));
  EXPECT_EQ(flags("p/scores.json"), "tuned_on_test");
  ok(with({"evaluate", "c.json", "--data", "t", "--out", "e"}, {R"(scoring.tuned_on=["a"])"}));
  EXPECT_EQ(flags("e/results.json"), "tuned_on_test");
}

using RecordedFlags = test::SmallCohort;

TEST_F(RecordedFlags, AModelKnowsARecordingThatWasSavedAgain) {
  for (const char* name : {"sim01_01.edf", "sim01_02.edf", "sim01_03.edf", "sim01_04.edf"})
    folder.write(fs::path("first/sim01") / name, read(fs::path("data/sim01") / name));
  ok({"train", "c.json", "--data", "first", "--out", "t"});
  const auto is_known = [&](const char* recording, const char* subject) {
    // Other samples in each record, so that neither the file nor a row of features is the same.
    std::string bytes = read(fmt::format("data/sim01/{}.edf", recording));
    constexpr std::size_t kRangeOfFirstChannel = 256 + 3 * 112;
    bytes.replace(kRangeOfFirstChannel, 8, "9999    ");
    fs::remove_all(folder / "part");
    folder.write(fmt::format("part/{}/other.edf", subject), bytes);
    ok({"predict", "t/models/sim01.json", "--data", "part", "--out", "p", "--force"});
    const std::string start = ok({"stream", "t/models/sim01.json", "--data", "part"});
    const bool is_flagged = has_flag("p/scores.json", "scored_training_data");
    EXPECT_EQ(start.find("scored_training_data") != std::string::npos, is_flagged);
    return is_flagged;
  };
  EXPECT_TRUE(is_known("sim01_04", "sim01"));
  EXPECT_FALSE(is_known("sim01_05", "sim01"));
  EXPECT_FALSE(has_flag("p/scores.json", "trains_on_future"));
  EXPECT_FALSE(is_known("sim01_04", "other"));
}

TEST_F(RecordedFlags, AnExportOfASignalThatLooksAheadKeepsTheFlag) {
  const std::string signals = R"(signals={"both": [{"type": "fir", "high_hz": 20}],
                                          "past": [{"type": "fir", "high_hz": 20, "causal": true}]})";
  ok({"epoch", "c.json", "--data", "data/sim01/sim01_01.edf", "--out", "e", "--edf", "both",
      "--edf", "past", "--set", signals});
  const fs::path exported =
      folder / "e" / json("e/epochs.json").get_vector<std::string>("subjects").at(0);
  for (const std::string signal : {"both", "past"}) {
    // Exported a second time, as it is.
    folder.write(signal + "/a/x.edf", read_file(exported / ("sim01_01." + signal + ".edf")));
    ok({"epoch", "c.json", "--data", signal, "--out", "again", "--force", "--edf", "raw"});
    folder.write(signal + "/a/x.edf", read("again/a/x.raw.edf"));
    ok({"features", "c.json", "--data", signal, "--out", "f", "--force"});
    EXPECT_EQ(has_flag("f/features.json", "looks_ahead"), signal == "both");
    EXPECT_TRUE(json("f/features.json").get<bool>("synthetic"));
  }
}

TEST_F(RecordedFlags, FeaturesThatASweepChoseStayChosen) {
  for (const auto& [axis, count] :
       {std::pair{"windows.length=4s,5s", 2}, {"alarms.threshold=0.4,0.5", 1}}) {
    const std::string out = std::to_string(count);
    ok({"sweep", "c.json", "--data", "data", "--subject", "sim01", "--out", out, "--grid", axis});
    const fs::path features = list_folder(folder / out / "work").front();
    ok({"evaluate", "c.json", "--data", features, "--out", "e", "--force"});
    EXPECT_EQ(has_flag("e/results.json", "tuned_on_test"), count > 1);
    EXPECT_EQ(json("e/results.json").at("subjects").items().at(0).at("settings_tried"), count);
    ok({"sweep", "c.json", "--data", features, "--out", "s", "--force", "--grid",
        "alarms.cut=0.4,0.5"});
    EXPECT_EQ(json("s/sweep.json").at("config").at("scoring").at("settings_tried"), 2 * count);
  }
}

}  // namespace
}  // namespace prodrome
