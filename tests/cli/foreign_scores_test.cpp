// The columns of another tool's scores.

#include <fmt/core.h>

#include <functional>

#include "prodrome/formats/time_text.hpp"
#include "support/program.hpp"

namespace prodrome {
namespace {

using test::exits;
using Cells = std::function<std::string(int)>;

constexpr int kHourS = 3600;
constexpr double kMidnight = 1616544000;  // of 2021-03-24

class ForeignScores : public test::Program {
 protected:
  void SetUp() override {
    folder.write("seizures.csv", "subject,onset,duration\na,9000,60\na,27000,60\n");
    ASSERT_TRUE(exits(evaluate("time", [](int t) { return std::to_string(t); }), 0, {}));
    expected = read("o/alarms.csv");
  }

  /// A score a minute for eight hours. `cells` gives the columns of `header` for a time.
  test::Outcome evaluate(const std::string& header, const Cells& cells, int repeats = 1) const {
    std::string text = "subject,score," + header + "\n";
    for (int repeat = 0; repeat < repeats; ++repeat) {
      for (int t = 60; t <= 8 * kHourS; t += 60) {
        text += fmt::format("a,{},{}{}\n", t % 9000 > 7500 ? "90%" : "0.1", cells(t),
                            repeats > 1 ? fmt::format(",r{}", repeat) : "");
      }
    }
    folder.write("scores.csv", text);
    return run({"evaluate", "baseline", "--data", "scores.csv", "--out", "o", "--force"});
  }

  static int hour_of(int t) { return (t - 1) / kHourS; }

  std::string expected;
};

TEST_F(ForeignScores, RunsThatShareNoTimeAreRecordings) {
  const std::vector<Cells> names = {[](int t) { return std::to_string(hour_of(t)); },
                                    [](int t) { return fmt::format("run-{:02}", 9 - hour_of(t)); },
                                    [](int t) { return std::to_string(hour_of(t) % 2); }};
  for (const Cells& name : names) {
    EXPECT_TRUE(exits(evaluate("time,run", [&](int t) { return fmt::format("{},{}", t, name(t)); }),
                      0, {"runs share no time"}));
    EXPECT_EQ(read("o/alarms.csv"), expected);
  }
}

TEST_F(ForeignScores, RunsThatCoverTheSameTimeAreRepeats) {
  const Cells time = [](int t) { return std::to_string(t); };
  EXPECT_TRUE(exits(evaluate("time,run", time, 2), 0, {"averaged as repeats"}));
  const std::string alarms = read("o/alarms.csv");
  EXPECT_TRUE(test::contains(alarms, {"\na,1,", "\na,2,"}));
  EXPECT_FALSE(test::contains(evaluate("time,repeat", time, 2).err, {"averaged"}));
  EXPECT_EQ(read("o/alarms.csv"), alarms);
  EXPECT_TRUE(exits(evaluate("time,model", time, 2), 1, {R"(column "model")", "rows of one"}));
}

TEST_F(ForeignScores, TimesThatStartAgainStopTheSubject) {
  // No two rows have the same time.
  const Cells hourly = [](int t) {
    return fmt::format("{},{}", t - hour_of(t) * (kHourS - 1), hour_of(t));
  };
  for (const std::string name : {"run", "file", "Session ID", "Aufnahme"})
    EXPECT_TRUE(exits(evaluate("time," + name, hourly), 1, {"scores.csv", "start again"})) << name;
  const Cells uneven = [](int t) {
    return fmt::format("{},{}", t > 7200 ? t - 7200 : t, t > 7200);
  };
  EXPECT_TRUE(exits(evaluate("time,run", uneven), 1, {"some of their time", "`repeat`"}));
}

TEST_F(ForeignScores, ColumnsThatChangeNothingAreListed) {
  const Cells cells = [](int t) {
    return fmt::format("{},{},f{}.edf,{},0.5,{}", t, t - 60, hour_of(t), t % kHourS,
                       format_date_time(kMidnight + t));
  };
  EXPECT_TRUE(exits(evaluate("time,start,file,file_time,probability,timestamp", cells), 0,
                    {"not used: start, file, file_time, probability, timestamp"}));
  EXPECT_EQ(read("o/alarms.csv"), expected);
}

TEST_F(ForeignScores, ATimeThatMayBeTheWindowsStartStopsTheSubject) {
  EXPECT_TRUE(exits(evaluate("time,end", [](int t) { return fmt::format("{},{}", t - 60, t); }), 1,
                    {"line 2", R"("time" and "end")"}));
  EXPECT_TRUE(exits(evaluate("time,start", [](int t) { return fmt::format("{0},{0}", t); }), 1,
                    {"line 2", "before its window has ended"}));
}

TEST_F(ForeignScores, TimesMayCountDays) {
  folder.write("seizures.csv", "subject,onset,duration\na,2021-03-24 02:30,60\n");
  ASSERT_TRUE(
      exits(evaluate("time", [](int t) { return format_date_time(kMidnight + t); }), 0, {}));
  const std::string dated = read("o/alarms.csv");
  const Cells days = [](int t) { return fmt::format("{}", 44279 + t / kSecondsPerDay); };
  EXPECT_TRUE(exits(evaluate("time", days), 0, {"count days"}));
  EXPECT_EQ(read("o/alarms.csv"), dated);
}

}  // namespace
}  // namespace prodrome
