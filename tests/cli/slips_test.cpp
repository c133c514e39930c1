// Slips get a quick answer that names their cause, and what is right gets no warning.

#include <fmt/core.h>

#include "prodrome/core/files.hpp"
#include "prodrome/formats/edf.hpp"
#include "support/edf_builder.hpp"
#include "support/program.hpp"

namespace prodrome {
namespace {

using test::contains;
using test::EdfBuilder;
using test::exits;

class Slips : public test::Program {
 protected:
  Slips() { folder.write("c.json", R"({"windows": {"length": "2s"}, "features": ["mean"]})"); }

  /// A score in each minute of ten hours, which is high before the seizure at 7200 s.
  static std::string scores(const std::string& subject, int time_scale = 1, int score_scale = 1) {
    std::string rows;
    for (int t = 60; t <= 36000; t += 60) {
      rows += fmt::format("{},{},{}\n", subject, t * time_scale,
                          score_scale * (t > 5400 && t < 6900 ? 0.9 : 0.1));
    }
    return rows;
  }

  test::Outcome evaluate(const std::string& rows, const std::string& seizures = "a,7200,7260\n") {
    folder.write("scores.csv", "subject,time,score\n" + rows);
    folder.write("seizures.csv", "subject,onset,end\n" + seizures);
    return run({"evaluate", "baseline", "--data", "scores.csv", "--out", "e", "--force"});
  }
};

TEST_F(Slips, WrongUnitsInScoresAreWarnedOf) {
  EXPECT_EQ(evaluate(scores("a")).err.find("warning: a: "), std::string::npos);
  EXPECT_TRUE(exits(evaluate(scores("a", 1000)), 0, {"another unit"}));
  EXPECT_TRUE(exits(evaluate(scores("a", 1, 100)), 0, {"outside the range"}));
}

TEST_F(Slips, OneSubjectsBadRowDoesNotStopTheOthersInEvaluate) {
  EXPECT_TRUE(exits(evaluate(scores("a") + scores("b") + scores("c") + "c,soon,1\n",
                             "a,7200,7260\nb,9,8\nc,1,2\n"),
                    1, {"seizures.csv: line 3", "scores.csv: line 1802"}));
  EXPECT_EQ(json("e/results.json").at("subjects").items().size(), 1);
  EXPECT_EQ(json("e/results.json").at("failed").items().size(), 2);
}

TEST_F(Slips, ScoresAndSeizuresAreComparedInUtc) {
  std::string rows;
  for (int t = 60; t <= 36000; t += 60) {
    rows += fmt::format("a,2021-03-24T{:02}:{:02}:00+01:00,{}\n", 10 + t / 3600, t / 60 % 60,
                        t > 5400 && t < 6900 ? 0.9 : 0.1);
  }
  const auto predicted = [&] {
    return json("e/results.json").at("subjects").items().at(0).get<int>("predicted");
  };
  EXPECT_TRUE(exits(evaluate(rows, "a,2021-03-24T11:00:00Z,2021-03-24T11:01:00Z"), 0, {}));
  EXPECT_EQ(predicted(), 1);
  EXPECT_TRUE(
      exits(evaluate(rows, "a,2021-03-24 06:00,2021-03-24 06:01"), 1, {"dataset", "time_zone"}));
  ok({"evaluate", "baseline", "--data", "scores.csv", "--out", "e", "--force", "--set",
      "dataset.time_zone=America/Bogota"});
  EXPECT_EQ(predicted(), 1);
}

TEST_F(Slips, CohortShowsHowTheSeizuresWereRead) {
  folder.write("d/a/1.edf", EdfBuilder{.records = 20}.bytes());
  folder.write("d/notes.docx", "x");
  folder.write("d/seizures.csv", "Patient,Start,Stop,Side\na,5,7,left\n");
  EXPECT_TRUE(
      contains(ok({"cohort", "c.json", "--data", "d"}),
               {R"("Start": the onset)", R"("Side": none)", "a: elapsed time",
                "a: 2003-02-01 04:05:11, for 2 s, at 5 s in 1", "notes.docx: it is neither"}));
}

TEST_F(Slips, TheLabelAmongImportedFeaturesIsNamed) {
  std::string windows = "subject,start,end\n";
  std::string features = "power,y,countdown\n";
  for (int t = 60; t <= 36000; t += 60) {
    const int left = (7200 - t % 7200) % 7200;
    windows += fmt::format("a,{},{}\n", t - 60, t);
    features += fmt::format("{},{},{}\n", t % 7, left <= 1800 ? 1 : 0, left);
  }
  folder.write("d/windows.csv", windows);
  folder.write("d/features.csv", features);
  folder.write("d/seizures.csv", "onset,duration\n7200,9\n14400,9\n21600,9\n28800,9\n36000,9\n");
  EXPECT_TRUE(
      exits(run({"train", "baseline", "--data", "d", "--out", "o", "--set", "model.type=logistic"}),
            0, {R"(the columns "y", "countdown" by itself)"}));
}

TEST_F(Slips, SettingsThatCannotWorkAreNamedBeforeAnyWork) {
  folder.write("d/a.edf", EdfBuilder{.records = 20}.bytes());
  for (const auto& [setting, cause] :
       {std::pair{"labels.preictal=30ms", "labels.preictal"},
        {"windows.step=1ms", "windows.step"},
        {"dataset.rate_hz=120000", "dataset.rate_hz"},
        {R"(validation={"type":"shuffled","folds":1000000000})", "folds"}}) {
    EXPECT_TRUE(
        exits(run({"run", "c.json", "--data", "d", "--out", "o", "--set", setting}), 2, {cause}));
  }
  EXPECT_TRUE(exits(run({"run", "c.json", "--data", "d", "--out", "d/"}), 2, {"is the dataset"}));
  EXPECT_EQ(list_folder(folder / "d").size(), 1);
}

TEST_F(Slips, SubjectsThatAnEarlierStageLeftOutAreNotSaidToBeLacking) {
  for (const char* name : {"d/a/1.edf", "d/b/1.edf"})
    folder.write(name, EdfBuilder{.records = 20}.bytes());
  folder.write("d/seizures.csv", "subject,onset,end\na,5,6\nb,5,6\nz,5,6\n");
  ok({"ingest", "--data", "d", "--subject", "a", "--out", "m"});
  const test::Outcome outcome =
      run({"features", "c.json", "--data", "m", "--out", "f", "--seizures", "d/seizures.csv",
           "--set", R"(dataset.subjects=["a","b","y"])"});
  EXPECT_TRUE(exits(outcome, 0, {"the data lacks: y\n", "are unused: z\n"}));
}

TEST_F(Slips, CohortShowsTheClockAndEveryChannel) {
  folder.write("d/a.edf", EdfBuilder{.signals = {{"C3"}, {"ECG"}}}.bytes());
  EXPECT_TRUE(contains(ok({"cohort", "c.json", "--data", "d"}),
                       {"real", "d: C3", "ECG: its label, unit or range is not that of EEG"}));
}

TEST_F(Slips, ExportedFilesKeepTheirSpacingAndShowARunsAlarms) {
  folder.write(
      "d/a/1.edf",
      EdfBuilder{.recording = "Startdate 30-DEC-1969", .date = "30.12.69", .records = 20}.bytes());
  folder.write(
      "d/a/2.edf",
      EdfBuilder{.recording = "Startdate 02-JAN-1970", .date = "02.01.70", .records = 20}.bytes());
  folder.write("alarms.csv",
               "subject,run,time,outcome,recording,offset_seconds\na,1,0,false,2,12\n");
  ok({"epoch", "c.json", "--data", "d", "--out", "o", "--edf", "raw", "--alarms", "."});
  const EdfFile first(folder / "o/a/1.raw.edf");
  const EdfFile second(folder / "o/a/2.raw.edf");
  EXPECT_EQ(second.header().start_clock_s.value() - first.header().start_clock_s.value(),
            3 * 86400);
  EXPECT_TRUE(first.annotations().empty());
  EXPECT_EQ(second.annotations().at(0).onset_s, 12);
  EXPECT_EQ(second.annotations().at(0).text, "false alarm");
}

TEST_F(Slips, DaysOfEpilepsiaeBlocksGiveTheResultOfTheirEdfTwin) {
  for (const std::string layout : {"plain", "epilepsiae"}) {
    ok({"simulate", "--out", layout, "--set", "layout=" + layout, "--set", "subjects=1", "--set",
        "duration=50h", "--set", "channels=1", "--set", "rate_hz=64"});
    ok({"run", "baseline", "--data", layout, "--out", layout + "-run", "--set",
        "windows.length=1min", "--set", "windows.step=1min", "--set", R"(features=["variance"])",
        "--set", "model.type=logistic"});
  }
  for (int block = 0; block < 50; ++block) {
    ASSERT_EQ(read(fmt::format("epilepsiae-run/features/pat_101/1_{:04}.npy", block)),
              read(fmt::format("plain-run/features/sim01/sim01_{:02}.npy", block + 1)));
  }
  EXPECT_EQ(json("epilepsiae-run/features/pat_101/index.json")
                .at("timeline")
                .at("seizures")
                .items()
                .back()
                .at("end"),
            json("plain-run/features/sim01/index.json")
                .at("timeline")
                .at("seizures")
                .items()
                .back()
                .at("end"));
  // The clock of each alarm is the block's start, plus its offset.
  EXPECT_TRUE(contains(read("epilepsiae-run/alarms.csv"),
                       {",recording,offset_seconds,clock\n", ",1_00", ",2020-01-0"}));
}

}  // namespace
}  // namespace prodrome
