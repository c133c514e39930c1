// Whole experiments on simulated recordings, and on real features and scores.

#include <fmt/core.h>

#include "prodrome/core/files.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/formats/edf.hpp"
#include "prodrome/formats/time_text.hpp"
#include "support/program.hpp"

namespace prodrome {
namespace {

namespace fs = std::filesystem;
using test::contains;
using test::exits;
using test::shared_data;

class Experiment : public test::Program {
 protected:
  /// Two subjects of two hours, with everything about six times quicker than in life.
  void simulate(const std::string& effect = "1.5", const std::string& subjects = "2") {
    ok({"simulate", "--out", "data", "--set", "duration=2h", "--set", "file_length=20min", "--set",
        "channels=2", "--set", "rate_hz=64", "--set", "preictal=5min", "--set", "effect=" + effect,
        "--set", "subjects=" + subjects});
    folder.write("c.json", R"({
      "signals": {"clean": [{"type": "fir", "low_hz": 1, "high_hz": 20}, "zscore"]},
      "windows": {"length": "4s", "step": "2s"},
      "features": [{"type": "band_power", "signal": "clean", "bands": {"alpha": [8, 13]}}, "variance"],
      "artifacts": {"factor": 1.5, "signal": "clean", "span": "10min"},
      "labels": {"preictal": "4min", "margin_before": "2min", "margin_after": "1min"},
      "validation": {"runs": 2}, "model": {"trees": 15},
      "alarms": {"type": "firing_power", "span": "2min"},
      "scoring": {"sph": "30s", "sop": "5min", "lead_gap": "5min"}})");
  }

  Json first_subject(const fs::path& results) const {
    return json(results).at("subjects").items().at(0);
  }
};

TEST_F(Experiment, FindsAPlantedEffectAndSaysThatItIsSynthetic) {
  simulate();
  EXPECT_TRUE(contains(ok({"run", "c.json", "--data", "data", "--out", "o"}),
                       {"synthetic", "sensitivity", "false alarms/h", "looks_ahead", "pooled"}));
  EXPECT_GT(first_subject("o/results.json").get<double>("window_auc"), 0.9);
  EXPECT_EQ(first_subject("o/results.json").get<double>("sensitivity"), 1);
  EXPECT_EQ(json("o/results.json").at("flags").dump(), R"(["looks_ahead"])");
}

TEST_F(Experiment, FindsNothingWithoutAnEffect) {
  // Drift moves one subject's AUC by about 0.15 either way, so it takes many to see the mean.
  simulate("0", "25");
  ok({"run", "c.json", "--data", "data", "--out", "o"});
  EXPECT_NEAR(
      json("o/results.json").at("cohort").at("mean_over_subjects").get<double>("window_auc"), 0.5,
      0.1);
  EXPECT_GT(first_subject("o/results.json").get<double>("p_analytic"), 0.05);
}

TEST_F(Experiment, StagesThreadsAndOtherSubjectsChangeNoByte) {
  simulate();
  ok({"run", "c.json", "--data", "data", "--out", "whole", "--threads", "2"});
  ok({"ingest", "--data", "data", "--out", "1"});
  ok({"epoch", "c.json", "--data", "1", "--out", "2", "--threads", "1"});
  fs::remove_all(folder / "data");
  ok({"features", "c.json", "--data", "2", "--out", "3", "--threads", "1"});
  ok({"train", "c.json", "--data", "3", "--out", "4", "--threads", "1"});
  ok({"evaluate", "c.json", "--data", "4", "--out", "5"});
  EXPECT_TRUE(read("3/sim02/sim02_03.npy") == read("whole/features/sim02/sim02_03.npy"));
  EXPECT_TRUE(read("4/scores.csv") == read("whole/scores.csv"));
  EXPECT_TRUE(read("4/models/sim01.json") == read("whole/models/sim01.json"));
  Json staged = json("5/results.json");
  EXPECT_EQ(std::exchange(staged["scores_path"], "scores.csv"), "../4/scores.csv");
  EXPECT_EQ(staged.pretty(), read("whole/results.json"));

  fs::rename(folder / "3/sim02", folder / "moved");
  ok({"train", "c.json", "--data", "moved", "--out", "alone"});
  const std::string alone = read("alone/scores.csv");
  EXPECT_TRUE(read("whole/scores.csv").ends_with(alone.substr(alone.find('\n'))));
}

TEST_F(Experiment, NoLaterStageWashesOutAFlagOrPassesOffOtherFeatures) {
  simulate();
  ok({"train", "c.json", "--data", "data", "--out", "t", "--set", "validation.type=shuffled",
      "--subject", "sim01"});
  ok({"evaluate", "baseline", "--data", "t/scores.csv", "--out", "e"});
  EXPECT_EQ(json("e/results.json").at("flags").dump(),
            R"(["shuffled_windows", "trains_on_future", "looks_ahead"])");
  EXPECT_EQ(json("e/results.json").at("config").at("validation").at("type"), "shuffled");

  folder.write("t/scores.csv", read("t/scores.csv") + "\n");
  EXPECT_TRUE(contains(ok({"evaluate", "baseline", "--data", "t", "--out", "f"}),
                       {"shuffled_windows", "unknown_provenance"}));
  EXPECT_TRUE(
      exits(run({"train", "c.json", "--data", "t", "--out", "u", "--set", "windows.length=8s"}), 2,
            {"another `windows`"}));
}

TEST_F(Experiment, OneBadSubjectDoesNotCostTheOtherItsResult) {
  simulate();
  fs::resize_file(folder / "data/sim01/sim01_02.edf", 5000);
  EXPECT_TRUE(exits(run({"run", "c.json", "--data", "data", "--out", "o"}), 1,
                    {"sim01_02.edf", "cut off"}));
  EXPECT_EQ(first_subject("o/results.json").at("subject"), "sim02");
  EXPECT_TRUE(contains(json("o/results.json").at("failed").dump(), {"sim01"}));

  const auto few = run({"run", "c.json", "--data", "data", "--out", "p", "--subject", "sim02",
                        "--set", "validation.min_seizures=5"});
  EXPECT_TRUE(exits(few, 1, {"sim02 is not evaluated", "too few seizures"}));
  EXPECT_TRUE(contains(json("p/results.json").at("not_evaluated").dump(), {"too few seizures"}));
  EXPECT_TRUE(exits(run({"run", "c.json", "--data", "data", "--out", "q", "--set",
                         R"(dataset.channels=["C3-P3"])"}),
                    1, {"sim02_01.edf", "no channel C3-P3"}));
}

TEST_F(Experiment, ASavedModelScoresNewRecordingsAndOwnsUpToOldOnes) {
  simulate();
  ok({"train", "c.json", "--data", "data", "--out", "t", "--subject", "sim01"});
  ok({"predict", "t/models/sim01.json", "--data", "data", "--subject", "sim02", "--out", "new"});
  ok({"evaluate", "c.json", "--data", "new", "--out", "new"});
  EXPECT_GT(first_subject("new/results.json").get<double>("window_auc"), 0.8);
  EXPECT_EQ(json("new/results.json").at("flags").dump(), R"(["looks_ahead"])");
  ok({"predict", "t", "--data", "data", "--subject", "sim01", "--out", "old"});
  EXPECT_TRUE(contains(json("old/scores.json").at("flags").dump(), {"scored_training_data"}));
}

TEST_F(Experiment, TheSameSignalGivesTheSameFeaturesAndRunsInEachLayout) {
  simulate();
  ok({"simulate", "--out", "data", "--force", "--set", "duration=2h", "--set", "file_length=20min",
      "--set", "channels=1", "--set", "subjects=1", "--set", "preictal=5min", "--set", "effect=3"});
  std::string siena;
  std::string freiburg = "patient,filename,start,stop\n";
  int number = 0;
  for (const fs::path& path : list_folder(folder / "data/sim01")) {
    if (path.extension() != ".edf") continue;
    const EdfFile file(path);
    std::string events = "onset\tduration\ttrial_type\n";
    ++number;
    for (const EdfAnnotation& seizure : file.annotations()) {
      const double end_s = seizure.onset_s + seizure.duration_s.value();
      const auto clock = [&](double s) {
        return format_date_time(file.header().start_clock_s.value() + s).substr(11);
      };
      events += fmt::format("{}\t{}\tseizure\n", seizure.onset_s, end_s - seizure.onset_s);
      siena += fmt::format("File name: PN20-{}.edf\nStart time: {}\nEnd time: {}\n", number,
                           clock(seizure.onset_s), clock(end_s));
      freiburg += fmt::format("1,a_{},{},{}\n", number, 256 * seizure.onset_s, 256 * end_s);
    }
    folder.write(fmt::format("bids/sub-1/eeg/sub-1_run-{}_events.tsv", number), events);
    folder.write(fmt::format("bids/sub-1/eeg/sub-1_run-{}_eeg.edf", number), read_file(path));
    folder.write(fmt::format("siena/PN20/PN20-{}.edf", number), read_file(path));
    const std::size_t signal = 0;
    Matrix samples;
    file.read({&signal, 1}, 0, 256 * file.header().records, EdfFile::Unit::microvolts, samples);
    std::string lines;
    for (const float sample : samples.values()) lines += format_number(sample) + "\n";
    folder.write(fmt::format("freiburg/pat001Iktal/a_{}_1.asc", number), lines);
  }
  folder.write("siena/PN20/Seizures-list-PN20.txt", siena);
  folder.write("freiburg/seizure.csv", freiburg);

  ok({"run", "c.json", "--data", "data", "--out", "plain"});
  for (const auto& [layout, matrix] : {std::pair{"bids", "1/sub-1_run-2_eeg.npy"},
                                       {"siena", "PN20/PN20-2.npy"},
                                       {"freiburg", "pat001/a_2.npy"}}) {
    ok({"run", "c.json", "--data", layout, "--out", "o", "--force"});
    EXPECT_TRUE(read(fs::path("o/features") / matrix) == read("plain/features/sim01/sim01_02.npy"))
        << layout;
    EXPECT_GT(first_subject("o/results.json").get<double>("window_auc"), 0.8) << layout;
    EXPECT_EQ(json("o/results.json").at("source"), layout);
  }
}

TEST_F(Experiment, RealFeaturesGiveTheReferenceAucs) {
  SKIP_WITHOUT_SHARED_DATA();
  // scikit-learn's forest with the same settings.
  for (const auto& [type, auc] :
       {std::pair{"shuffled", 0.997}, {"leave_one_seizure_out", 0.925}, {"prospective", 0.90}}) {
    folder.write("c.json",
                 fmt::format(
                     R"({{"model": {{"trees": 107}}, "labels": {{"preictal": "15min", "gap": "0s"}},
                 "validation": {{"type": "{}", "min_seizures": 3}}}})",
                     type));
    ok({"run", "c.json", "--data", shared_data("chb01-features"), "--out", type});
    EXPECT_NEAR(first_subject(fs::path(type) / "results.json").get<double>("window_auc"), auc, 0.03)
        << type;
  }
}

TEST_F(Experiment, RealScoresGiveTheReferenceCounts) {
  SKIP_WITHOUT_SHARED_DATA();
  for (const auto& [rule, predicted, false_alarms] :
       {std::tuple{R"({"type": "threshold", "threshold": 0.9})", 4, 13},
        {R"({"type": "threshold", "threshold": 0.98})", 5, 7},
        {R"({"type": "firing_power"})", 5, 11}}) {
    ok({"evaluate", "baseline", "--data", shared_data("chb01-scores.csv"), "--seizures",
        shared_data("chb01-features/seizures.csv"), "--out", "o", "--force", "--set",
        fmt::format("alarms={}", rule), "--set", "scoring.postictal=0s"});
    const Json result = first_subject("o/results.json");
    EXPECT_EQ(result.get<int>("lead_seizures"), 7);
    EXPECT_EQ(result.get<int>("predicted"), predicted);
    EXPECT_EQ(result.get<int>("false_alarms"), false_alarms);
    EXPECT_NEAR(result.get<double>("interictal_hours"), 33.2846, 5e-5);
  }
}

}  // namespace
}  // namespace prodrome
