// A saved model's clock and diary must mean on new data what they meant in training.

#include <fmt/core.h>

#include "prodrome/core/random.hpp"
#include "prodrome/formats/time_text.hpp"
#include "support/program.hpp"

namespace prodrome {
namespace {

using test::contains;
using test::exits;
using Times = std::function<std::string(double hour)>;

Times dates(const std::string& offset = "") {
  return [offset](double hour) { return format_date_time(1525132800 + hour * 3600) + offset; };
}

Times seconds_from(double zero_hour) {
  return [zero_hour](double hour) { return fmt::format("{}", (hour - zero_hour) * 3600); };
}

class SavedCovariates : public test::Program {
 protected:
  /// Hourly noise, with a seizure at 03:30 on every second day.
  void write(const std::string& name, int from, int to, const Times& time) const {
    Random random(1);
    std::string features = "start,end,count\n";
    std::string seizures = "onset,duration\n";
    for (int hour = 0; hour < to; ++hour) {
      const double count = random.normal();
      if (hour < from) continue;
      features += fmt::format("{},{},{:.3f}\n", time(hour), time(hour + 1), count);
      if (hour % 48 == 27) seizures += time(hour + 0.5) + ",60\n";
    }
    folder.write(name + "/features.csv", features);
    folder.write(name + "/seizures.csv", seizures);
  }

  [[nodiscard]] test::Outcome train(const std::string& validation = "prospective") const {
    return run({"train", "forecast", "--data", "d", "--out", "o", "--force",
                R"(--set=trends.spans=["6h"])", "--set=trends.baseline=2d",
                "--set=validation.type=" + validation});
  }

  [[nodiscard]] test::Outcome predict(int from, const Times& time) const {
    write("new/a", from, 900, time);
    return run({"predict", "o", "--data", "new", "--out", "p", "--force"});
  }
};

TEST_F(SavedCovariates, AModelOfTheClockNeedsAClockOnBothSides) {
  write("d/a", 0, 700, dates());
  ASSERT_TRUE(exits(train(), 0, {}));
  EXPECT_TRUE(exits(predict(708, dates()), 0, {}));
  EXPECT_TRUE(exits(predict(708, seconds_from(708)), 1, {"the data has no wall clock", "dates"}));

  write("d/a", 0, 700, seconds_from(0));
  ASSERT_TRUE(exits(train(), 0, {}));
  for (const Times& time : {dates(), seconds_from(708), seconds_from(0)})
    EXPECT_TRUE(exits(predict(708, time), 1, {"training data had no wall clock", "Train it"}));
}

TEST_F(SavedCovariates, WithoutAClockTheTrainingRowsMustStandAtTheirOldTimes) {
  write("d/a", 0, 700, seconds_from(0));
  ASSERT_TRUE(exits(train(), 0, {}));
  EXPECT_TRUE(exits(predict(0, seconds_from(0)), 0, {}));
  EXPECT_TRUE(exits(predict(0, seconds_from(-12)), 1, {"no wall clock"}));
  // The same times, with other rows.
  EXPECT_TRUE(exits(predict(12, seconds_from(12)), 1, {"no wall clock"}));
}

TEST_F(SavedCovariates, DatesInAnotherTimeZoneAreRefused) {
  write("d/a", 0, 700, dates("+11:00"));
  ASSERT_TRUE(exits(train(), 0, {}));
  EXPECT_TRUE(exits(predict(708, dates("+10:00")), 0, {}));
  EXPECT_TRUE(exits(predict(708, dates("Z")), 1, {"UTC+11", "UTC+0"}));
}

TEST_F(SavedCovariates, AnAnonymisedStartIsNoClock) {
  ok({"simulate", "--out", "d", "--set=subjects=1", "--set=seizures=3", "--set=duration=5h",
      "--set=file_length=5h", "--set=channels=1", "--set=rate_hz=100"});
  ok({"train", "baseline", "--data", "d", "--out", "o", "--set=model=logistic",
      R"(--set=covariates=["time_of_day"])"});
  EXPECT_TRUE(exits(
      run({"predict", "o", "--data", "d", "--out", "p", "--set=dataset.clock=anonymised"}), 0, {}));
  ok({"simulate", "--out", "other", "--set=subjects=1", "--set=seizures=1", "--set=duration=2h",
      "--set=file_length=2h", "--set=channels=1", "--set=rate_hz=100"});
  ok({"predict", "o", "--data", "other", "--out", "q"});
  EXPECT_TRUE(exits(
      run({"predict", "o", "--data", "other", "--out", "r", "--set=dataset.clock=anonymised"}), 1,
      {"no wall clock"}));
}

TEST_F(SavedCovariates, SubjectsWithoutAClockAreNotPooledByTheTimeOfDay) {
  for (const char* name : {"d/a", "d/b"}) write(name, 0, 300, dates());
  write("d/c", 0, 300, seconds_from(0));
  EXPECT_TRUE(exits(train("leave_one_subject_out"), 1, {"c: it has no wall clock"}));
}

TEST_F(SavedCovariates, AModelOfTheDiaryNeedsTheLastSeizure) {
  write("d/a", 0, 700, dates());
  ASSERT_TRUE(exits(train(), 0, {}));
  write("new/a", 701, 740, dates());
  const std::vector<std::string> command = {"predict", "o", "--data", "new",
                                            "--out",   "p", "--force"};
  EXPECT_TRUE(exits(run(command), 1, {"lists no seizure", "--seizures"}));
  folder.write("new/a/seizures.csv", read("d/a/seizures.csv"));
  EXPECT_TRUE(exits(run(command), 0, {}));
}

TEST_F(SavedCovariates, AModelOfTrendsKnowsAPartOfItsTrainingRowsUnderAnotherName) {
  write("d/a", 0, 700, dates());
  ASSERT_TRUE(exits(train(), 0, {}));
  write("new/renamed", 300, 600, dates());
  ok({"predict", "o/models/a.json", "--data", "new", "--out", "p"});
  EXPECT_TRUE(contains(json("p/scores.json").at("flags").dump(), {"scored_training_data"}));
}

}  // namespace
}  // namespace prodrome
