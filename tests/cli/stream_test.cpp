// `stream` against `predict` and `evaluate`, on simulated recordings.

#include "prodrome/pipeline/stream.hpp"

#include <fmt/core.h>
#include <malloc.h>
#include <unistd.h>

#include <algorithm>
#include <condition_variable>
#include <future>

#include "prodrome/core/files.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/formats/edf.hpp"
#include "prodrome/formats/table.hpp"
#include "support/edf_builder.hpp"
#include "support/firings.hpp"
#include "support/program.hpp"

namespace prodrome {
namespace {

using test::contains;
using test::exits;
using Words = std::vector<std::string>;

constexpr const char* kModel = "t/models/sim01.json";
constexpr std::size_t kRate = 64;

std::vector<Json> lines_of(std::string_view output, std::string_view type) {
  std::vector<Json> lines;
  for (const std::string_view text : split(trim(output), '\n')) {
    if (Json line = Json::parse(text); line.at("type") == type) lines.push_back(std::move(line));
  }
  return lines;
}

std::string after_start(const std::string& output) { return output.substr(output.find('\n')); }

Words operator+(Words a, const Words& b) {
  a.insert(a.end(), b.begin(), b.end());
  return a;
}

class Stream : public test::Program {
 protected:
  void SetUp() override {
    ok({"simulate", "--out", "data", "--set", "duration=2h", "--set", "file_length=20min", "--set",
        "channels=3", "--set", "rate_hz=64", "--set", "preictal=5min", "--set", "subjects=1",
        "--set", "artifacts_per_hour=30"});
    // Windows that start between samples, two rates, a trend, and features of each scope.
    folder.write("c.json", R"({
      "signals": {
        "clean": [{"type": "fir", "low_hz": 1, "high_hz": 20, "causal": true},
                  {"type": "zscore", "causal": true, "span": "2min"}],
        "slow": [{"type": "butterworth", "low_hz": 6, "high_hz": 13, "causal": true},
                 {"type": "resample", "rate_hz": 48, "causal": true},
                 {"type": "analytic", "causal": true}]},
      "windows": {"length": "4.1s", "step": "3.3s"},
      "features": [{"type": "band_power", "signal": "clean", "bands": {"a": [8, 13], "t": [4, 8]}},
                   {"type": "maacd", "source": "wpli", "signal": "slow"}, "variance", "correlation"],
      "artifacts": {"factor": 1, "signal": "clean", "span": "10min"},
      "labels": {"preictal": "4min", "margin_before": "2min", "margin_after": "1min"},
      "model": {"type": "random_forest", "trees": 10},
      "alarms": {"type": "sustained", "sum_windows": 3, "filter_order": 2, "consecutive": 2,
                 "threshold": -1, "min_good": 1},
      "scoring": {"sph": "30s", "sop": "5min", "lead_gap": "5min"}})");
  }

  void train(const Words& settings = {}, const std::string& data = "data") {
    Words arguments = {"train", "c.json", "--data", data, "--out", "t", "--force"};
    for (const std::string& setting : settings) arguments = arguments + Words{"--set", setting};
    ok(arguments);
  }

  /// The first simulated recording, channels by samples.
  [[nodiscard]] Matrix samples() const {
    const EdfFile file(folder / "data/sim01/sim01_01.edf");
    Matrix block;
    file.read(std::vector<std::size_t>{0, 1, 2}, 0, 1200 * kRate, EdfFile::Unit::microvolts, block);
    return block;
  }

  [[nodiscard]] Words channels() const { return json(kModel).get_vector<std::string>("channels"); }

  /// Writes a recording with gaps of 10 s and 10 min, and with runs in which it stands still.
  /// Returns it as text, with times and with the channels in reverse.
  std::string write_broken_recording() {
    const Matrix x = samples();
    const Words names = channels();
    test::EdfBuilder made{.reserved = "EDF+D", .records = 400};
    made.signals = {{names[0], kRate}, {names[1], kRate}, {names[2], kRate}};
    made.value = [&](int signal, int n) {
      const bool still = (n > 3000 && n < 3900) || (n > 12000 && n < 20000 && n % 450 < 140);
      return still ? 7 : std::clamp(static_cast<int>(x(signal, n)), -1000, 1000);
    };
    std::string text = fmt::format("Time (s),{},{},{}\n", names[2], names[1], names[0]);
    for (int record = 0; record < made.records; ++record) {
      const int start_s = record + (record >= 100 ? 10 : 0) + (record >= 250 ? 600 : 0);
      made.annotations.push_back(test::stamp(std::to_string(start_s)));
      for (int i = 0, n = record * 64; i < 64; ++i, ++n) {
        text += fmt::format("{:.3f},{},{},{}\n", start_s + i / 64.0, made.value(2, n),
                            made.value(1, n), made.value(0, n));
      }
    }
    folder.write("broken/a.edf", made.bytes());
    folder.write("broken/seizures.csv", "subject,onset,end\nbroken,150,170\n");
    return text;
  }

  /// Replays `data`, and checks its scores, marks and alarms against the batch's.
  std::string expect_batch_results(const Words& data, double tolerance = 0) {
    ok(Words{"predict", kModel, "--out", "p", "--force"} + data);
    folder.write("e.json", "{}");
    ok({"evaluate", "e.json", "--data", "p/scores.csv", "--out", "e", "--force"});
    std::string output = ok(Words{"stream", kModel} + data);

    Table table(folder / "p/scores.csv", {{"time"}});
    std::vector<Score> scores;
    std::vector<double> firings_s;
    for (const Json& line : lines_of(output, "window")) {
      if (line.get<bool>("dropout")) continue;
      if (!table.next()) throw Error("the batch has fewer scores");
      scores.push_back({table.number(1), table.number(2), table.number(5) != 0});
      EXPECT_EQ(line.get<double>("time"), scores.back().time_s);
      EXPECT_NEAR(line.get<double>("score"), scores.back().value, tolerance);
      EXPECT_EQ(line.get<bool>("artifact"), scores.back().is_artifact);
      if (line.get<bool>("fires")) firings_s.push_back(line.get<double>("time"));
      if (HasFailure()) return output;
    }
    EXPECT_FALSE(table.next());

    const Json batch = json("p/scores.json");
    const Choice<AlarmRule> rule(json(kModel).at("alarms"));
    const Subject subject = subject_from_json(batch.at("subjects").items().at(0).at("timeline"));
    EXPECT_EQ(firings_s, test::firings_of(*rule, scores, {3.3, 4.1}, subject.joins_s));
    Json::Array expected_s;
    for (Table alarms(folder / "e/alarms.csv", {{"time"}}); alarms.next();) {
      expected_s.emplace_back(alarms.number(2));
    }
    Json::Array alarms_s;
    for (const Json& line : lines_of(output, "alarm")) {
      if (line.get<int>("level") == 1) alarms_s.push_back(line.at("time"));
    }
    EXPECT_EQ(Json(alarms_s).dump(), Json(expected_s).dump());
    EXPECT_GT(alarms_s.size(), 0);
    EXPECT_GT(firings_s.size(), alarms_s.size());
    EXPECT_EQ(lines_of(output, "start").at(0).at("flags").dump(), batch.at("flags").dump());
    return output;
  }
};

TEST_F(Stream, AReplayGivesTheBatchsScoresAndAlarmsForAnyChunk) {
  train();
  const std::string output = expect_batch_results({"--data", "data"});
  EXPECT_TRUE(contains(output, {R"("format": "prodrome-stream")", R"("synthetic": true)",
                                "scored_training_data", R"("artifact": true)"}));
  for (const char* chunk : {"1", "37", "5000", "1000000"}) {
    EXPECT_TRUE(ok({"stream", kModel, "--data", "data", "--chunk", chunk}) == output) << chunk;
  }
  folder.write("other.csv", "subject,onset,end\nsim01,100,3000\n");
  EXPECT_NE(lines_of(expect_batch_results({"--data", "data", "--seizures", "other.csv"}), "alarm"),
            lines_of(output, "alarm"));
}

TEST_F(Stream, AScoreAtTheThresholdFiresAsInTheBatchAndASecondLevelHasItsOwnAlarms) {
  train({R"(alarms={"type": "two_level", "threshold": 0.7})"});
  const std::string output = expect_batch_results({"--data", "data"});
  EXPECT_TRUE(contains(output, {R"("score": 0.7,)", R"("fires_level_2": true)"}));
  const Json batch = json("e/results.json").at("subjects").items().at(0).at("level_2");
  EXPECT_EQ(std::ranges::count_if(lines_of(output, "alarm"),
                                  [](const Json& line) { return line.get<int>("level") == 2; }),
            batch.get<double>("predicted") + batch.get<double>("false_alarms"));
}

TEST_F(Stream, AFiringDuringASeizureExtendsNoWarning) {
  train({R"(alarms={"type": "threshold", "threshold": 0})", "scoring.retrigger=true"});
  folder.write("long.csv", "subject,onset,end\nsim01,1000,3000\n");
  const std::vector<Json> extensions =
      lines_of(ok({"stream", kModel, "--data", "data", "--seizures", "long.csv"}), "extension");
  const auto count_between = [&](double from_s, double to_s) {
    return std::ranges::count_if(extensions, [&](const Json& line) {
      return line.get<double>("time") > from_s && line.get<double>("time") < to_s;
    });
  };
  EXPECT_GT(count_between(0, 1000), 0);
  EXPECT_EQ(count_between(1000, 3000), 0);
}

TEST_F(Stream, AFittedThresholdTakesThePlaceOfTheConfiguredOne) {
  // No score reaches 2, so every alarm is the fitted threshold's.
  train({R"(alarms={"type": "threshold", "threshold": 2, "target_false_alarms_per_hour": 3})"});
  const Json start = lines_of(expect_batch_results({"--data", "data"}), "start").at(0);
  EXPECT_LE(start.at("config").at("alarms").get<double>("threshold"), 1);
}

TEST_F(Stream, SequencesPassOverDropoutAndStopAtGapsAsInTheBatch) {
  train({R"(model={"type": "lstm", "layers": [6], "sequence_length": 5, "epochs": 2})",
         "alarms.threshold=-2.9", "windows.max_dropout=0"});
  write_broken_recording();
  const std::string output = expect_batch_results({"--data", "broken"}, 1e-6);
  EXPECT_GT(lines_of(output, "end").at(0).get<int>("dropout_windows"), 20);
  EXPECT_TRUE(contains(output, {R"("score": null, "dropout": true)"}));
  EXPECT_TRUE(ok({"stream", kModel, "--data", "broken", "--chunk", "1"}) == output);

  // A join in the short gap ends sequences, the rule's memory and the silence after an alarm.
  ok({"ingest", "--data", "broken", "--out", "m"});
  Json manifest = json("m/manifest.json");
  manifest["subjects"].items().at(0)["unknown_spacing_at"] = Json::Array{105};
  folder.write("m/manifest.json", manifest.pretty());
  EXPECT_NE(lines_of(expect_batch_results({"--data", "m"}, 1e-6), "alarm"),
            lines_of(output, "alarm"));
}

TEST_F(Stream, TextAndFloat32GiveTheReplaysLines) {
  train();
  folder.write("in.csv", write_broken_recording());
  // Standard input has no seizures, so the replay must have none.
  std::filesystem::remove(folder / "broken/seizures.csv");
  const std::string replayed = ok({"stream", kModel, "--data", "broken"});
  EXPECT_TRUE(after_start(run({"stream", kModel}, "in.csv").out) == after_start(replayed));

  const Words replay = {"stream", kModel, "--data", "one.edf"};
  std::filesystem::copy(folder / "data/sim01/sim01_01.edf", folder / "one.edf");
  const std::string expected = after_start(ok(replay));
  EXPECT_TRUE(after_start(ok(replay + Words{"--speed", "1e5"})) == expected);
  const Matrix x = samples();
  Matrix rows;
  transpose(x.view(), rows);
  folder.write("in.f32", bytes_of(rows.values()));
  EXPECT_TRUE(after_start(run({"stream", kModel, "--format", "float32"}, "in.f32").out) ==
              expected);

  std::string text;
  for (std::size_t t = 0; t < x.columns(); ++t) {
    text += fmt::format("{} x {} {}\n", x(1, t), x(0, t), x(2, t));
  }
  folder.write("in.txt", text + "1 x 2\n");
  const Words names = channels();
  const auto cut = run({"stream", kModel, "--rate", "64", "--channels",
                        join(Words{to_lower(names[1]), "note", names[0], names[2]}, ",")},
                       "in.txt");
  EXPECT_TRUE(exits(cut, 1, {R"(not used: "note")", "standard input: line 76801", "3 values"}));
  EXPECT_TRUE(after_start(cut.out) == expected.substr(0, expected.find(R"({"type": "end")")));
}

TEST_F(Stream, AWindowComesWithItsLastSampleWhileThePipeStaysOpen) {
  train();
  Matrix rows;
  transpose(samples().view(), rows);
  std::array<int, 2> ends{};
  ASSERT_EQ(pipe(ends.data()), 0);
  std::mutex mutex;
  std::condition_variable changed;
  std::size_t windows = 0;
  auto running = std::async(std::launch::async, [&] {
    stream(folder / kModel, {}, LiveInput{ends[0], SampleFormat::float32}, [&](const Json& line) {
      const std::scoped_lock lock(mutex);
      windows += line.at("type") == "window" ? 1 : 0;
      changed.notify_one();
    });
  });
  // Window i ends at 4.1 + 3.3 i seconds. The last of them is left one sample short.
  for (std::size_t i = 0, sent = 0; i <= 20 && !HasFailure(); ++i) {
    const std::size_t due = ((41 + 33 * i) * kRate + 9) / 10 - (i == 20 ? 1 : 0);
    const auto bytes = bytes_of(rows.values().subspan(3 * sent, 3 * (due - sent)));
    EXPECT_EQ(write(ends[1], bytes.data(), bytes.size()), bytes.size());
    sent = due;
    std::unique_lock lock(mutex);
    EXPECT_TRUE(i == 20 ||
                changed.wait_for(lock, std::chrono::minutes(1), [&] { return windows > i; }));
  }
  close(ends[1]);
  running.get();
  close(ends[0]);
  EXPECT_EQ(windows, 20);
}

TEST_F(Stream, MemoryDoesNotGrowWithinAStretch) {
  train();
  ok({"simulate", "--out", "long", "--set", "duration=6h", "--set", "file_length=6h", "--set",
      "channels=3", "--set", "rate_hz=64", "--set", "subjects=1", "--set", "seizures=0"});
  std::vector<std::size_t> in_use;
  in_use.reserve(7000);
  stream(folder / kModel, {}, Replay{{folder / "long"}}, [&](const Json& line) {
#if __GLIBC_PREREQ(2, 33)
    const struct mallinfo2 heap = mallinfo2();
#else
    const struct mallinfo heap = mallinfo();
#endif
    if (line.at("type") == "window") in_use.push_back(heap.uordblks + heap.hblkhd);
  });
  ASSERT_GT(in_use.size(), 6000);
  if (in_use.back() == 0) GTEST_SKIP() << "another allocator is in use";
  // Less than two bytes for each further window.
  const auto hour = in_use.begin() + 1000;
  EXPECT_LT(*std::max_element(hour, in_use.end()), *std::max_element(in_use.begin(), hour) + 10000);
}

TEST_F(Stream, AModelThatCannotRunLiveIsRefusedWithTheReason) {
  const auto refusal = [&] {
    auto outcome = run({"stream", kModel, "--data", "data"});
    EXPECT_EQ(outcome.out, "");
    return outcome;
  };
  train({R"(signals.clean=[{"type": "fir", "low_hz": 1}, "zscore"])"});
  EXPECT_TRUE(exits(refusal(), 2,
                    {"looks ahead", "signals.clean[0] (fir) needs the next 1.64 s",
                     "[1] (zscore) needs the whole", R"("causal": true)"}));
  train({R"(signals.marks=["zscore"])", "artifacts.signal=marks"});
  EXPECT_TRUE(exits(refusal(), 2, {"signals.marks[0]"}));
  train({"dataset.rate_hz=60"});
  EXPECT_TRUE(exits(refusal(), 2, {"looks ahead", "resampled"}));
  train({R"(model={"type": "lstm", "layers": [2], "epochs": 1, "shuffled_sequences": true})"});
  EXPECT_TRUE(exits(refusal(), 2, {"shuffled sequences"}));

  std::string features = "a\n";
  std::string windows = "subject,start,end\n";
  for (int i = 0; i < 700; ++i) {
    features += fmt::format("{}\n", i % 7);
    windows += fmt::format("sim01,{},{}\n", 10 * i, 10 * i + 10);
  }
  folder.write("imported/features.csv", features);
  folder.write("imported/windows.csv", windows);
  folder.write("imported/seizures.csv",
               "subject,onset,end\nsim01,2000,2010\nsim01,4000,4010\nsim01,6000,6010\n");
  folder.write(
      "c.json",
      R"({"labels": {"preictal": "4min", "margin_before": "2min", "margin_after": "1min"}})");
  train({}, "imported");
  EXPECT_TRUE(exits(refusal(), 2, {"imported features"}));
}

TEST_F(Stream, InputThatDoesNotFitTheModelIsAnError) {
  train();
  const std::string header = join(channels(), ",");
  const auto given = [&](const std::string& text, const Words& options = {}) {
    folder.write("in.csv", text);
    return run(Words{"stream", kModel} + options, "in.csv");
  };
  EXPECT_TRUE(exits(given(""), 1, {"no sample"}));
  EXPECT_TRUE(exits(given("1,2\n"), 1, {"line 1", "2 values for the 3 columns", "--channels"}));
  EXPECT_TRUE(exits(given("a,b,c\n1,2,3\n"), 1, {"no column gives the channel", R"("a", "b")"}));
  EXPECT_TRUE(exits(given("a,b,c\n1,2,3\n", {"--channels", header}), 1, {"other columns"}));
  EXPECT_TRUE(
      exits(given("1,nan,3\n"), 0, {"line 1, column 2", "taken as 0", "as long as a window"}));
  for (const double step_s : {1 / 60.0, 1 / 128.0, 1000 / 64.0, 0.0}) {
    std::string text = "time," + header + "\n";
    for (int i = 0; i < 20; ++i) text += fmt::format("{},1,2,3\n", i * step_s);
    EXPECT_TRUE(exits(given(text), 1, {"its time is", "64 Hz"})) << step_s;
  }
  EXPECT_TRUE(exits(given("", {"--rate", "256"}), 2, {"trained at 64 Hz"}));
  EXPECT_TRUE(exits(given("", {"--channels", "a,b,c"}), 2, {"--channels", "The model needs"}));
  EXPECT_TRUE(
      exits(given("", {"--format", "float32", "--channels", "time," + header}), 2, {"times"}));
  EXPECT_TRUE(exits(given("", {"--seizures", "data/seizures.csv"}), 2, {"Add --data"}));
  EXPECT_TRUE(exits(given("", {"--data", "data", "--chunk", "0"}), 2, {"--chunk"}));
  EXPECT_TRUE(exits(given("", {"--data", "data", "--speed", "0"}), 2, {"--speed"}));
  EXPECT_TRUE(exits(run({"stream", "t"}), 2, {kModel}));

  ok({"simulate", "--out", "fast", "--set", "duration=10min", "--set", "seizures=0", "--set",
      "channels=3"});
  EXPECT_TRUE(exits(given("", {"--data", "fast"}), 2, {"--subject among sim01, sim02"}));
  const Words fast = {"--data", "fast", "--subject", "sim02"};
  EXPECT_TRUE(exits(given("", fast), 1, {"64 Hz", "have 256 Hz"}));
  EXPECT_TRUE(
      exits(given("", fast + Words{"--set", "dataset.rate_hz=64"}), 1, {"would look ahead"}));
}

}  // namespace
}  // namespace prodrome
