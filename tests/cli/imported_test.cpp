// Imported features as people have them, and a competition's files.

#include <fmt/core.h>

#include <cmath>

#include "prodrome/core/random.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/formats/npy.hpp"
#include "prodrome/formats/time_text.hpp"
#include "support/folds.hpp"
#include "support/program.hpp"

namespace prodrome {
namespace {

using test::contains;
using test::exits;
using Words = std::vector<std::string>;

constexpr int kRows = 600;
constexpr double kNoon = 1616846400;  // of 2021-03-27
const std::vector<int> kOnsetsS = {7200, 15000, 23400, 33000};

class Imported : public test::Program {
 protected:
  /// A window a minute, whose first value rises before each onset.
  static std::string cells(int row, const char* separator = ",") {
    Random random = Random(1).fork(row);
    double rise = 0;
    for (const int onset_s : kOnsetsS)
      rise += onset_s > row * 60 && onset_s - row * 60 <= 2100 ? 2 : 0;
    const double first = rise + random.normal();
    return fmt::format("{:.3f}{}{:.3f}", first, separator, random.normal());
  }
  static std::string lines(std::string header, const std::function<std::string(int)>& line,
                           int rows = kRows) {
    for (int row = 0; row < rows; ++row) header += "\n" + line(row);
    return header + "\n";
  }
  static std::string seizures(const std::string& header,
                              const std::function<std::string(int)>& onset) {
    return lines(
        header, [&](int i) { return onset(kOnsetsS[i]) + ",60"; }, 4);
  }
  /// The plainest layout.
  void write_plain(const std::string& name) const {
    folder.write(name + "/features.csv", lines("x,y", [](int row) { return cells(row); }));
    folder.write(name + "/windows.csv", lines("subject,start,end", [](int row) {
                   return fmt::format("a,{},{}", row * 60, row * 60 + 60);
                 }));
    folder.write(name + "/seizures.csv",
                 seizures("subject,onset,duration", [](int s) { return fmt::format("a,{}", s); }));
  }

  test::Outcome evaluate(const std::string& data, const Words& more = {}) const {
    Words words = {"evaluate", "baseline", "--data", data, "--out", "o", "--set=model=logistic",
                   "--force"};
    words.insert(words.end(), more.begin(), more.end());
    return run(words);
  }
  std::string scores_of(const std::string& data, const Words& more = {}) const {
    EXPECT_TRUE(exits(evaluate(data, more), 0, {}));
    return read("o/scores.csv");
  }
  [[nodiscard]] Json first_subject() const {
    return json("o/results.json").at("subjects").items().at(0);
  }

  /// Twelve hours of six clips, every third of them preictal, and two clips to predict.
  void write_clips(const std::string& header, const std::function<std::string(int)>& more) const {
    const auto is_preictal = [](int row) { return row / 6 % 3 == 2; };
    folder.write("d/features.csv", lines(
                                       "x",
                                       [&](int row) {
                                         return format_number(Random(1).fork(row).normal() +
                                                              (is_preictal(row) ? 2 : 0));
                                       },
                                       74));
    folder.write("d/windows.csv", lines(
                                      "subject,group,label" + header,
                                      [&](int row) {
                                        return (row >= 72 ? "Dog_1,,"
                                                          : fmt::format("Dog_1,{},{:d}", row / 6,
                                                                        is_preictal(row))) +
                                               more(row);
                                      },
                                      74));
  }
};

TEST_F(Imported, EveryLayoutAndWayOfWritingTimesGivesTheSameScores) {
  write_plain("plain");
  const std::string expected = scores_of("plain");
  EXPECT_GT(first_subject().get<double>("window_auc"), 0.85);

  write_plain("folders/a");
  EXPECT_EQ(scores_of("folders"), expected);

  const auto iso = [](int s) { return format_date_time(kNoon + s); };
  folder.write("dated/a/features.csv", lines("start,end,x,y", [&](int row) {
                 return iso(row * 60) + "," + iso(row * 60 + 60) + "," + cells(row);
               }));
  folder.write("dated/seizures.csv",
               seizures("subject,onset,duration", [&](int s) { return "a," + iso(s); }));
  EXPECT_EQ(scores_of("dated"), expected);
  // The scores keep the clock.
  EXPECT_TRUE(exits(run({"evaluate", "baseline", "--data", "o/scores.csv", "--seizures",
                         "dated/seizures.csv", "--out", "again"}),
                    0, {}));
  EXPECT_EQ(read("again/alarms.csv"), read("o/alarms.csv"));

  // The clocks go forward in the middle.
  const auto local = [&](int s) {
    return s < 18000 ? iso(s) + "+01:00" : iso(s + 3600) + "+02:00";
  };
  folder.write("summer/a/features.tsv", lines("Start\tDuration\tx\ty", [&](int row) {
                 return local(row * 60) + "\t60\t" + cells(row, "\t");
               }));
  folder.write("summer/a/seizures.csv", seizures("onset,duration", local));
  EXPECT_EQ(scores_of("summer"), expected);

  folder.write("summer/a/seizures.csv", seizures("onset,duration", iso));
  EXPECT_TRUE(exits(evaluate("summer"), 1, {"an offset from UTC", "dataset.time_zone"}));
  folder.write("dated/seizures.csv", read("plain/seizures.csv"));
  EXPECT_TRUE(exits(evaluate("dated"), 1, {"seizures.csv: line 2", "times are dates"}));
  folder.write("dated/a/features.csv", "time,x\n60,1\n");
  EXPECT_TRUE(exits(evaluate("dated"), 1, {"features.csv", "start, end"}));
}

TEST_F(Imported, SubjectsHaveColumnsOfTheirOwnAndFailAlone) {
  for (const char* name : {"d/a", "d/b", "d/c"}) write_plain(name);
  folder.write("d/b/features.csv", lines("z", [](int row) { return std::to_string(row % 7); }));
  folder.write("d/b/windows.csv",
               lines("start,duration", [](int row) { return fmt::format("{},60", row * 60); }));
  folder.write("d/b/seizures.csv",
               seizures("onset,duration", [](int s) { return std::to_string(s); }));
  EXPECT_TRUE(exits(run({"run", "baseline", "--data", "d", "--out", "o", "--set=model=logistic"}),
                    1, {R"(names the subject "a", in the folder of "c")"}));
  EXPECT_EQ(json("o/results.json").at("subjects").items().size(), 2);
  EXPECT_TRUE(contains(read("o/importances.csv"), {"a,x,", "a,y,", "b,z,"}));
  EXPECT_FALSE(contains(read("o/report.html"), {"no features with the hash"}));
}

TEST_F(Imported, AColumnOfRemarksIsLeftOutButABadNumberIsAnError) {
  write_plain("d");
  const std::string expected = scores_of("d");
  const auto with_column = [&](const std::string& usual, const std::string& odd) {
    folder.write("d/features.csv", lines("x,y,z", [&](int row) {
                   return cells(row) + "," + (row == 7 ? odd : usual);
                 }));
    return evaluate("d");
  };
  for (const char* usual : {"", "asleep", "2 spikes"}) {
    EXPECT_TRUE(exits(with_column(usual, "checked"), 0, {"no number, and are left out: z"}));
    EXPECT_EQ(read("o/scores.csv"), expected) << usual;
  }
  EXPECT_TRUE(exits(with_column("1.5", "checked"), 1, {"line 9", "not a finite number"}));
  EXPECT_TRUE(exits(with_column("1.5 uV", "2 uV"), 1, {"line 2", "not a finite number"}));
}

TEST_F(Imported, AMissingValueIsTimeWithoutAScore) {
  const auto is_lost = [](int row) { return row < 2 || (row >= 420 && row < 450) || row == 599; };
  write_plain("d");
  std::string features = "x,y\n";
  std::string windows = "subject,start,end\n";
  Matrix matrix(kRows, 2);
  for (int row = 0; row < kRows; ++row) {
    const std::string line = cells(row);
    for (std::size_t c = 0; c < 2; ++c)
      matrix(row, c) =
          is_lost(row) ? NAN : static_cast<float>(parse_number(split(line, ',')[c]).value_or(0));
    if (is_lost(row)) continue;
    features += line + "\n";
    windows += fmt::format("a,{},{}\n", row * 60, row * 60 + 60);
  }
  write_plain("without");
  folder.write("without/features.csv", features);
  folder.write("without/windows.csv", windows);
  const std::string expected = scores_of("without");

  for (const std::string gap : {",", "NaN,NaN", "NA,1", "1,", ""}) {
    folder.write("d/features.csv",
                 lines("x,y", [&](int row) { return is_lost(row) ? gap : cells(row); }) + ",\n");
    EXPECT_TRUE(exits(evaluate("d"), 0, {"33 of 600 windows have a missing value"})) << gap;
    EXPECT_EQ(read("o/scores.csv"), expected) << gap;
  }
  // A column that only another subject has.
  folder.write("d/features.csv", lines("x,y,z", [&](int row) {
                 return (is_lost(row) ? "nan,0" : cells(row)) + ",";
               }));
  EXPECT_TRUE(exits(evaluate("d"), 0, {"have no number, and are left out: z"}));
  EXPECT_EQ(read("o/scores.csv"), expected);

  NpyWriter file(folder / "d/features.npy", 2);
  file.append(matrix.view());
  file.commit();
  EXPECT_EQ(scores_of("d"), expected);
}

TEST_F(Imported, WindowsThatAreTooLongAreNamedAsTheCause) {
  write_plain("d");
  folder.write("d/windows.csv", lines("subject,start,end", [](int row) {
                 return fmt::format("a,{},{}", row * 3600, row * 3600 + 3600);
               }));
  for (const char* protocol : {"prospective", "leave_one_seizure_out"}) {
    EXPECT_TRUE(contains(evaluate("d", {fmt::format("--set=validation.type={}", protocol)}).err,
                         {"windows (1h) are longer than the preictal period (30min)", "2h"}));
  }
  EXPECT_TRUE(contains(evaluate("d", {"--set=labels.preictal=1h", "--set=labels.gap=0s"}).err,
                       {"of only 1 of 4 lead"}));
}

TEST_F(Imported, GroupsHaveUnknownSpacingWhetherOrNotTheirTimesStartAgain) {
  write_plain("d");
  const Words protocol = {"--set=validation.type=leave_one_seizure_out"};
  folder.write("d/windows.csv", lines("subject,start,end,group,remark", [](int row) {
                 return fmt::format("a,{},{},g{},", row * 60, row * 60 + 60, row / 150);
               }));
  EXPECT_TRUE(exits(evaluate("d", protocol), 0, {"counts as unknown", "not used: remark"}));
  const Json on_one_clock = first_subject();
  EXPECT_TRUE(on_one_clock.at("p_matched").is_null());
  EXPECT_TRUE(exits(evaluate("d", {R"(--set=covariates=["time_of_day"])"}), 1, {"no time_of_day"}));

  folder.write("d/windows.csv", lines("subject,start,duration,group", [](int row) {
                 return fmt::format("a,{},60,g{}", row % 150 * 60, row / 150);
               }));
  EXPECT_TRUE(exits(evaluate("d", protocol), 1, {"seizures.csv: line 2", "its own clock"}));
  folder.write("d/seizures.csv", seizures("file,onset,duration", [](int s) {
                 return fmt::format("g{},{}", s / 9000, s % 9000);
               }));
  EXPECT_TRUE(exits(evaluate("d", protocol), 0, {}));
  for (const char* key : {"window_auc", "lead_seizures", "predicted", "interictal_hours"})
    EXPECT_EQ(first_subject().at(key), on_one_clock.at(key)) << key;
}

TEST_F(Imported, ClipsNeedNoTimesAndGetNoFigureThatNeedsAClock) {
  const Words grouped = {"--set=validation.type=grouped"};
  write_clips("", [](int) { return ""; });
  const std::string expected = scores_of("d", grouped);
  const auto check = [&] {
    const Json results = json("o/results.json");
    for (const Json& figures : {first_subject(), results.at("cohort").at("pooled")}) {
      EXPECT_GT(figures.get<double>("clip_auc"), 0.85);
      for (const char* key : {"false_alarms_per_hour", "sensitivity", "p_surrogate", "p_chance"})
        EXPECT_TRUE(figures.at(key).is_null()) << key;
    }
    EXPECT_TRUE(first_subject().at("p_analytic").is_null());
    EXPECT_TRUE(first_subject().at("time_in_warning").is_null());
    EXPECT_EQ(results.at("verdict").at("chance"), "untested");
  };
  check();
  const Matrix roles = test::fold_table(folder / "o", "Dog_1");
  ASSERT_EQ(roles.rows(), 72);
  for (std::size_t row = 0; row < roles.rows(); ++row)
    ASSERT_EQ(roles(row, 2), roles(row / 6 * 6, 2)) << "an hour is split";

  // Times and seizures that were made up change nothing.
  write_clips(",start,end",
              [](int row) { return fmt::format(",{},{}", row * 600, row * 600 + 600); });
  folder.write("d/seizures.csv", "onset,end\n11100,11101\n");
  EXPECT_TRUE(exits(evaluate("d", grouped), 0, {"labels are used, and not seizures.csv"}));
  EXPECT_EQ(read("o/scores.csv"), expected);
  check();
  ok({"report", "o", "--data", "d", "--out", "o"});
  EXPECT_FALSE(contains(read("o/report.html"), {"do not give the figures"}));

  folder.write("d/windows.csv", lines(
                                    "label", [](int row) { return std::to_string(row % 2); }, 74));
  EXPECT_TRUE(exits(evaluate("d", grouped), 0, {"no column `group`"}));
  EXPECT_TRUE(contains(json("o/results.json").at("flags").dump(), {"shuffled_windows"}));
  folder.write("d/windows.csv", lines(
                                    "label", [](int) { return "ictal"; }, 74));
  EXPECT_TRUE(exits(evaluate("d"), 1, {"windows.csv", "window 1", "ictal"}));
}

TEST_F(Imported, NoColumnThatOnlyKeepsTheBooksIsAFeature) {
  write_plain("d");
  const std::string expected = scores_of("d");
  for (const std::string name : {"window_start", "Segment", "group_id", "patient_id"}) {
    folder.write("d/features.csv", lines(name + ",x,y", [](int row) {
                   return fmt::format("{},{}", row, cells(row));
                 }));
    EXPECT_TRUE(scores_of("d") == expected) << name;
  }
}

TEST_F(Imported, ATimeOrANumberingIsLeftOutUnderAnyNameAndInAnyFile) {
  write_plain("d");
  const std::string expected = scores_of("d");
  const std::vector<std::pair<std::string, std::function<double(int)>>> columns = {
      {"a", [](int row) { return row + 1; }},
      {"b", [](int row) { return kNoon + row * 60; }},
      {"c", [](int row) { return std::round(row / 0.6) / 100; }},
      {"d", [](int row) { return std::floor(row / 60.0); }},
      {"e", [](int row) { return row * 60 + (row > 250 ? 9000 : 0); }},
      {"recordingId", [](int row) { return row < 200 ? 907 : 311; }},
      {"window_idx", [](int row) { return row % 60; }}};
  std::string header = "x,y";
  for (const auto& column : columns) header += "," + column.first;
  Matrix matrix(kRows, 2 + columns.size());
  folder.write("d/features.csv", lines(header + ",code,day", [&](int row) {
                 std::string line = cells(row);
                 for (const auto& column : columns) line += "," + format_number(column.second(row));
                 const auto parts = split(line, ',');
                 for (std::size_t c = 0; c < parts.size(); ++c)
                   matrix(row, c) = static_cast<float>(parse_number(parts[c]).value_or(0));
                 return line + (row == 9 ? ",12e4" : ",12f4") + ",2021-03-27";
               }));
  EXPECT_TRUE(exits(evaluate("d"), 0,
                    {"hold the time, and are left out: b, c, d, e", "out: a, window_idx",
                     "identifier, and are left out: recordingId", "left out: code, day"}));
  EXPECT_TRUE(read("o/scores.csv") == expected);

  NpyWriter file(folder / "d/features.npy", matrix.columns());
  file.append(matrix.view());
  file.commit();
  std::ranges::replace(header, ',', '\n');
  folder.write("d/columns.txt", header);
  EXPECT_TRUE(scores_of("d") == expected);
  EXPECT_EQ(Json::parse(ok({"inspect", "d", "--json"})).at("left_out").items().size(), 7);
}

TEST_F(Imported, AFeatureThatOnlyResemblesATimeIsKept) {
  write_plain("d");
  int total = 0;
  folder.write("d/features.csv",
               lines("x,y,total,minute,since,seizures,spikes_per_file,asleep,share", [&](int row) {
                 total += Random(2).fork(row).normal() > 0 ? 3 : 1;
                 const auto past =
                     std::ranges::count_if(kOnsetsS, [&](int s) { return s < row * 60; });
                 return fmt::format("{},{},{},{},{},{},{},{}%", cells(row), total, row % 60,
                                    row * 60 - (past == 0 ? 0 : kOnsetsS[past - 1]), past,
                                    row * row % 11, row % 9 < 4 ? "TRUE" : "FALSE", row % 13);
               }));
  const test::Outcome outcome =
      run({"train", "baseline", "--data", "d", "--out", "o", "--set=model=logistic"});
  EXPECT_FALSE(contains(outcome.err, {"left out:"}));
  EXPECT_EQ(json("o/models/a.json").at("columns").items().size(), 9);

  // In the first half hour, several of them equal the time. The model still reads them.
  const auto first_lines = [&](const std::string& name) {
    const std::string text = read("d/" + name);
    std::size_t end = 0;
    for (int line = 0; line <= 30; ++line) end = text.find('\n', end) + 1;
    folder.write("new/" + name, text.substr(0, end));
  };
  first_lines("features.csv");
  first_lines("windows.csv");
  EXPECT_TRUE(exits(run({"predict", "o", "--data", "new", "--out", "p"}), 0, {}));
}

TEST_F(Imported, HalfPrecisionIsReadExactly) {
  const std::string header = "{'descr': '>f2', 'fortran_order': False, 'shape': (5,), }\n";
  using namespace std::string_literals;
  const Matrix values =
      NpyReader(folder.write("a.npy", "\x93NUMPY\1\0"s + static_cast<char>(header.size()) + '\0' +
                                          header + "\x3C\x00\xC1\x00\x7B\xFF\x00\x01\x7E\x00"s))
          .read_all();
  EXPECT_EQ(values(0, 0), 1);
  EXPECT_EQ(values(1, 0), -2.5);
  EXPECT_EQ(values(2, 0), 65504);
  EXPECT_EQ(values(3, 0), 0x1p-24F);
  EXPECT_TRUE(std::isnan(values(4, 0)));
}

TEST_F(Imported, WindowsMayCountDays) {
  write_plain("plain");
  const std::string expected = scores_of("plain");
  const auto day = [](int s) { return fmt::format("{:.5f}", 44282.5 + s / kSecondsPerDay); };
  folder.write("d/a/seizures.csv",
               seizures("onset,duration", [](int s) { return format_date_time(kNoon + s); }));
  for (const std::string length : {"", "60", "0.00069444"}) {
    folder.write("d/a/features.csv",
                 lines(length.empty() ? "start,end,x,y" : "start,duration,x,y", [&](int row) {
                   return fmt::format("{},{},{}", day(row * 60),
                                      length.empty() ? day(row * 60 + 60) : length, cells(row));
                 }));
    EXPECT_TRUE(exits(evaluate("d"), 0, {"count days"})) << length;
    EXPECT_TRUE(read("o/scores.csv") == expected) << length;
  }
}

TEST_F(Imported, AClipsScoreIsTheMeanMedianOrMaximumOfItsWindows) {
  write_clips(",clip", [](int row) { return fmt::format(",c{}.mat", row); });
  ok({"train", "baseline", "--data", "d", "--out", "o", "--set=model=logistic"});
  folder.write("new/features.csv",
               "subject,clip,x\nDog_1,t.mat,0\nDog_1,u.mat,1\nDog_1,t.mat,3\nDog_1,t.mat,1\n");
  const auto submitted = [&](const std::string& rule) {
    ok({"predict", "o", "--data", "new", "--out", rule, "--set=scoring.clip_score=" + rule});
    const std::string text = read(rule + "/submission.csv");
    EXPECT_TRUE(text.starts_with("clip,preictal\nt.mat,")) << text;
    return parse_number(split(split(text, '\n').at(1), ',').at(1)).value_or(-1);
  };
  const double mean = submitted("mean");
  const std::string text = read("mean/scores.csv");
  const auto score = [&](int line) {
    return parse_number(split(split(text, '\n').at(line), ',').at(2)).value_or(-2);
  };
  EXPECT_NEAR(mean, (score(1) + score(2) + score(3)) / 3, 1e-6);
  EXPECT_EQ(submitted("max"), score(2));
  EXPECT_EQ(submitted("median"), score(3));
  EXPECT_EQ(json("max/scores.json").at("config").at("scoring").at("clip_score"), "max");
}

TEST_F(Imported, ASubmissionIsScoredBySubjectAndPooled) {
  // Each subject's clips are in perfect order, but on scales that differ: of the nine pairs of a
  // preictal and an interictal clip, seven are right and one is a tie.
  const Words clips = {"Dog_1_test_segment_0001",
                       "Dog_1_test_segment_0002",
                       "Dog_1_test_segment_0003",
                       "new_2_1",
                       "new_2_2",
                       "new_2_3"};
  const Words scores = {"0.1", "0.2", "0.5", "0.5", "0.9", "0.05"};
  const Words answers = {"0,Public", "1,Public", "1,Private", "0,Public", "1,Private", "0,Private"};
  const std::string submission = lines(
      "clip,preictal", [&](int i) { return clips[5 - i] + ".mat," + scores[5 - i]; }, 6);
  folder.write("s.csv", submission);
  folder.write("key.csv",
               lines(
                   "File,Class,Usage", [&](int i) { return clips[i] + "," + answers[i]; }, 6));
  const Words key = {"--key", "key.csv"};
  const test::Outcome outcome = evaluate("s.csv", key);
  ASSERT_TRUE(exits(outcome, 0, {}));
  EXPECT_TRUE(contains(outcome.out, {"clip AUC", "0.833"}));
  const Json results = json("o/results.json");
  for (const Json& subject : results.at("subjects").items()) EXPECT_EQ(subject.at("clip_auc"), 1);
  EXPECT_EQ(results.at("cohort").at("subjects"), 2);
  EXPECT_DOUBLE_EQ(results.at("cohort").at("pooled").get<double>("clip_auc"), 7.5 / 9);
  EXPECT_EQ(results.at("clip_auc_by_usage"), Json::parse(R"({"public": 0.5, "private": 1})"));

  EXPECT_TRUE(exits(evaluate("s.csv"), 2, {"submission", "--key"}));
  EXPECT_TRUE(
      exits(evaluate("key.csv", {"--key", "s.csv"}), 1, {"s.csv: line 2", "neither 0 nor 1"}));
  folder.write("s.csv", submission + "new_2_1.mat,0\n");
  EXPECT_TRUE(exits(evaluate("s.csv", key), 1, {"s.csv: line 8", "scored twice"}));
  folder.write("s.csv", "clip,preictal\nDog_1_test_segment_0001.mat,0\n");
  EXPECT_TRUE(exits(evaluate("s.csv", key), 1, {"key.csv: line 3", "no score"}));
}

TEST_F(Imported, TheContestsKeysAreReadAsTheyWerePublished) {
  const Words key = {"--key", "key.csv"};
  const auto pooled = [&] {
    return json("o/results.json").at("cohort").at("pooled").at("clip_auc");
  };
  // Of the four pairs of a preictal and an interictal clip, three are in order.
  const Words classes = {"0", "1", "0", "1", ""};
  const auto submit = [&](const std::string& header, const std::string& stem) {
    folder.write(
        "s.csv",
        lines(
            header, [&](int i) { return fmt::format("{}{}.mat,0.{}", stem, i + 1, i); }, 5));
  };
  const auto key_of_2014 = [&](const char* rest) {
    folder.write("key.csv", lines(
                                "",
                                [&](int i) {
                                  return fmt::format("Dog_1_test_segment_000{}.mat,{}{}", i + 1,
                                                     classes[i], rest);
                                },
                                5)
                                .substr(1));
    return evaluate("s.csv", key);
  };
  submit("clip,preictal", "Dog_1_test_segment_000");
  for (const char* rest : {"", ",,", ",Public"}) {
    ASSERT_TRUE(exits(key_of_2014(rest), 0, {})) << rest;
    EXPECT_EQ(pooled(), 0.75) << rest;
  }
  EXPECT_TRUE(exits(key_of_2014(",1"), 1, {"key.csv: line 1", "column 2 or in column 3"}));

  folder.write("key.csv", lines(
                              "image,class,usage",
                              [&](int i) {
                                return fmt::format("Pat2Test_{}_0,{},{}", i + 1, classes[i],
                                                   i < 4 ? "Public" : "Private");
                              },
                              5));
  submit("File,Class", "new_2_");
  ASSERT_TRUE(exits(evaluate("s.csv", key), 0, {"1 clips are left out"}));
  EXPECT_EQ(pooled(), 0.75);
  // The contest's first test clips had these names, and are other clips.
  submit("File,Class", "2_");
  EXPECT_TRUE(exits(evaluate("s.csv", key), 1, {"no score for the clip"}));
}

}  // namespace
}  // namespace prodrome
