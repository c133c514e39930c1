// Months of hourly rows, with trends and covariates.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "prodrome/core/random.hpp"
#include "prodrome/formats/npy.hpp"
#include "prodrome/formats/table.hpp"
#include "prodrome/formats/time_text.hpp"
#include "support/folds.hpp"
#include "support/program.hpp"

namespace prodrome {
namespace {

using test::contains;
using test::exits;
using Words = std::vector<std::string>;

constexpr double kHourS = 3600;
constexpr double kMay2018 = 1525132800;

class Forecast : public test::Program {
 protected:
  /// Hours `from` to `to` of a made-up subject, whose count rises for half a day before a seizure.
  /// Every third seizure has another 3 h after it.
  void write(const std::string& name, int to, int from = 0) const {
    Random random = Random(1).fork(name.substr(name.find('/')));
    std::string features = "start,end,count\n";
    std::string seizures = "onset,duration\n";
    const auto date = [](double hour) { return format_date_time(kMay2018 + hour * kHourS); };
    for (int hour = 0; hour < to; ++hour) {
      const double count = random.normal() + (hour % 67 >= 55 ? 1.5 : 0);
      if (hour >= from)
        features += fmt::format("{},{},{:.3f}\n", date(hour), date(hour + 1), count);
      if (hour > 3 && (hour % 67 == 0 || hour % 201 == 3))
        seizures += fmt::format("{},60\n", date(hour + 0.5));
    }
    folder.write(name + "/features.csv", features);
    folder.write(name + "/seizures.csv", seizures);
  }

  /// The preset, with spans that suit a record of two months.
  static Words command(const char* stage, const char* data, const std::string& out,
                       const Words& settings = {}) {
    Words words = {stage, "forecast", "--data", data, "--out", out};
    words.insert(words.end(), {R"(--set=trends.spans=["1h","6h"])", "--set=trends.baseline=2d",
                               "--set=validation.min_seizures=4"});
    for (const std::string& setting : settings) words.push_back("--set=" + setting);
    return words;
  }

  [[nodiscard]] std::vector<double> scores(const std::string& out) const {
    std::vector<double> all;
    for (Table table(folder / out / "scores.csv", {{"score"}}); table.next();)
      all.push_back(table.number(2));
    return all;
  }
};

TEST_F(Forecast, CuttingTheDataShortChangesNoEarlierScoreLevelOrAlarm) {
  const Words tuned = {R"(tuning.preictal=["2h","8h"])"};
  write("all/a", 1300);
  ok(command("evaluate", "all", "whole", tuned));
  EXPECT_GT(json("whole/results.json").at("subjects").items().at(0).get<double>("window_auc"), 0.9);
  const auto alarm_times = [&](const std::string& out, int until) {
    std::vector<double> times_s;
    for (Table table(folder / out / "alarms.csv", {{"time"}}); table.next();) {
      if (table.number(2) <= until * kHourS) times_s.push_back(table.number(2));
    }
    return times_s;
  };
  // Between seizures; in a preictal stretch; at the last row before an onset; and in a cluster
  // before its second seizure.
  for (const int hours : {700, 730, 804, 807}) {
    const std::string out = fmt::format("cut{}", hours);
    write("part/a", hours);
    ok(command("evaluate", "part", out, tuned));
    const std::string earlier = read(out + "/scores.csv");
    EXPECT_TRUE(contains(earlier, {fmt::format("a,{},", hours * 3600)}));
    for (const std::string file : {"/scores.csv", "/scores_without_features.csv", "/forecasts.csv"})
      EXPECT_TRUE(read("whole" + file).starts_with(read(out + file))) << hours << file;
    EXPECT_TRUE(contains(read(out + "/forecasts.csv"), {",low,", ",medium,", ",high,"}));
    EXPECT_FALSE(alarm_times(out, hours).empty());
    EXPECT_EQ(alarm_times(out, hours), alarm_times("whole", hours));
  }
}

TEST_F(Forecast, NoTrainingRowSharesAnHourWithATestRowsTrends) {
  write("d/a", 1300);
  for (const std::string protocol :
       {R"("prospective","purge_history":true)", R"("leave_one_seizure_out")", R"("holdout")",
        R"("leave_one_period_out","period":"10d")", R"("grouped","period":"10d")"}) {
    Words words = command("train", "d", "o",
                          {R"(validation={"type":)" + protocol + "}", R"(tuning.preictal=["8h"])",
                           "trends.mean=flat"});
    words.emplace_back("--force");
    ok(words);
    const Matrix roles = test::fold_table(folder / "o", "a");
    std::size_t nearest = roles.rows();
    for (std::size_t fold = 2; fold < roles.columns(); ++fold) {
      for (std::size_t row = 1, last = 0; row < roles.rows(); ++row) {
        if (roles(row, fold) == 0) continue;
        if (roles(row, fold) + roles(last, fold) == 3) nearest = std::min(nearest, row - last);
        last = row;
      }
    }
    EXPECT_EQ(nearest, 49) << protocol;
  }
}

TEST_F(Forecast, OnePersonsTrendsNeitherReachNorPurgeAnothers) {
  write("d/a", 500);
  write("d/b", 500);
  ok(command("train", "d", "o",
             {R"(validation={"type":"leave_one_subject_out"})", "trends.baseline=21d",
              R"(tuning.preictal=["2h","8h"])"}));
  const Matrix roles = test::fold_table(folder / "o", "a");
  for (std::size_t row = 0; row < roles.rows(); ++row) ASSERT_EQ(roles(row, 2) + roles(row, 3), 3);
  EXPECT_TRUE(contains(read("o/folds.json"), {R"("preictal": ")"}));
}

TEST_F(Forecast, PredictMakesTheSameColumnsOnAnotherTimeline) {
  write("d/a", 1300);
  write("later/a", 1300, 1001);
  // An exponential mean and the rate of seizures so far depend on where the record starts.
  ok(command("train", "d", "o",
             {"trends.mean=flat", R"(covariates=["time_of_day","time_since_seizure"])"}));
  EXPECT_EQ(
      json("o/models/a.json").get_vector<std::string>("columns"),
      (Words{"count/mean_1h-48h", "count/mean_6h-48h", "time_of_day/sin_24h", "time_of_day/cos_24h",
             "time_of_day/sin_12h", "time_of_day/cos_12h", "time_since_seizure/log"}));
  ok({"predict", "o", "--data", "d", "--out", "whole"});
  ok({"predict", "o", "--data", "later", "--out", "part"});
  write("next/a", 1500, 1300);
  ok({"predict", "o", "--data", "next", "--out", "new"});
  EXPECT_TRUE(contains(json("part/scores.json").at("flags").dump(), {"scored_training_data"}));
  EXPECT_EQ(json("new/scores.json").at("flags").dump(), R"(["unknown_provenance"])");
  const std::vector<double> whole = scores("whole");
  const std::vector<double> part = scores("part");
  ASSERT_EQ(part.size(), 299);
  // Once the baseline has its two days.
  for (std::size_t row = 48; row < part.size(); ++row)
    ASSERT_NEAR(part[row], whole[1001 + row], 1e-5) << row;
}

TEST_F(Forecast, AnAuditAndASweepUseTheSameColumnsAsARun) {
  write("d/a", 900);
  ok(command("evaluate", "d", "run"));
  const Json auc = json("run/results.json").at("subjects").items().at(0).at("window_auc");
  ok(command("audit", "d", "audit"));
  const Json measures = json("audit/audit.json").at("subjects").items().at(0).at("measures");
  EXPECT_EQ(measures.at("protocols").at("prospective").at("window_auc"), auc);

  Words words = command("sweep", "d", "sweep");
  words.insert(words.end(), {"--grid", "trends.baseline=2d,1d"});
  ok(words);
  std::vector<std::string> trained;
  for (const auto& entry : list_folder(folder / "sweep/work")) {
    if (std::filesystem::exists(entry / "scores.csv"))
      trained.push_back(read(entry / "scores.csv"));
  }
  EXPECT_EQ(trained.size(), 2);
  EXPECT_EQ(std::ranges::count(trained, read("run/scores.csv")), 1);
}

TEST_F(Forecast, ComputedFeaturesTakeTrendsTooAndAStreamRefusesThem) {
  ok({"simulate", "--out", "d", "--set=subjects=1", "--set=seizures=3", "--set=duration=5h",
      "--set=channels=2"});
  ok({"train", "baseline", "--data", "d", "--out", "o", "--set=model=logistic",
      R"(--set=trends={"spans":["1min"],"columns":["*delta*"]})",
      R"(--set=covariates=["time_since_seizure"])"});
  EXPECT_TRUE(contains(read("o/importances.csv"), {"/mean_1min,", "time_since_seizure/log"}));
  ok({"predict", "o", "--data", "d", "--out", "p"});
  EXPECT_TRUE(exits(run({"stream", "o/models/sim01.json", "--data", "d"}), 2,
                    {"trends or covariates", "predict"}));
}

TEST_F(Forecast, SettingsThatCannotWorkAreRefused) {
  write("d/a", 300);
  const auto with = [&](const Words& settings) {
    return run(command("train", "d", "o", settings));
  };
  EXPECT_TRUE(exits(with({R"(covariates=["time_of_days"])"}), 2, {"covariates", "time_of_day"}));
  EXPECT_TRUE(exits(with({"covariates=[]", "trends.spans=[]"}), 2, {"no column"}));
  EXPECT_TRUE(exits(with({R"(trends.spans=["0s"])"}), 2, {"trends.spans", "above"}));
  EXPECT_TRUE(exits(with({R"(tuning={"preictal":["2h"],"on":"test"})"}), 2, {"tuning.preictal"}));
  EXPECT_TRUE(exits(with({R"(trends.columns=["cuont"])"}), 2, {"cuont", "count"}));
}

TEST_F(Forecast, TheFitWithoutFeaturesIsTheRunThatLeavesThemOut) {
  write("d/a", 1300);
  ok(command("evaluate", "d", "with"));
  ok(command("evaluate", "d", "without", {"trends.spans=[]"}));
  EXPECT_EQ(read("with/scores_without_features.csv"), read("without/scores.csv"));
  EXPECT_EQ(json("with/results.json").at("verdict").at("features_add"), true);
  const Json alone = json("without/results.json").at("verdict");
  EXPECT_EQ(alone.find("features_add"), nullptr);
  EXPECT_NE(alone.at("chance"), "shown");
}

TEST_F(Forecast, TheMeanForecastFitsTheOutcomesAtEitherHorizon) {
  // Ten years in all, in which each hour has a risk of 0.004, and a feature that says nothing.
  Random random(3);
  double hourly = 0;
  for (const std::string subject : {"a", "b", "c"}) {
    std::string features = "start (s),end (s),count\n";
    std::string seizures = "onset,duration\n";
    for (int hour = 0; hour < 30000; ++hour) {
      features += fmt::format("{},{},{:.3f}\n", hour * 3600, hour * 3600 + 3600, random.normal());
      if (random.uniform() >= 0.004) continue;
      seizures += fmt::format("{},60\n", hour * 3600 + 1000);
      hourly += 1.0 / 90000;
    }
    folder.write("d/" + subject + "/features.csv", features);
    folder.write("d/" + subject + "/seizures.csv", seizures);
  }
  for (const int horizon_h : {1, 24}) {
    const std::string out = std::to_string(horizon_h);
    ok(command("evaluate", "d", out, {"scoring.sop=" + out + "h", "scoring.surrogates=0"}));
    const Json results = json(out + "/results.json");
    const Json& mean = results.at("cohort").at("mean_over_subjects").at("forecast");
    const auto forecast = mean.get<double>("mean_forecast");
    EXPECT_NEAR(forecast / mean.get<double>("outcome_share"), 1, 0.15);
    EXPECT_NEAR(forecast / (1 - std::pow(1 - hourly, horizon_h)), 1, 0.15);
    EXPECT_EQ(results.at("verdict").at("beats_base_rate"), false);
    EXPECT_TRUE(
        contains(results.at("verdict").get<std::string>("text"), {"no better than the base rate"}));
  }
}

TEST_F(Forecast, ScoresOfOneHorizonAreNoProbabilitiesOfAnother) {
  write("d/a", 1300);
  ok(command("train", "d", "o"));
  ok({"evaluate", "forecast", "--data", "o", "--out", "day", "--set=scoring.sop=24h"});
  const Json forecast = json("day/results.json").at("subjects").items().at(0).at("forecast");
  EXPECT_TRUE(forecast.at("skill_over_base_rate").is_null());
  EXPECT_TRUE(contains(forecast.get<std::string>("brier_caveat"), {"1h", "train it again"}));
}

TEST_F(Forecast, SettingsThatAForecastCannotHonourAreNamed) {
  write("d/a", 1300);
  ok(command("evaluate", "d", "plain"));
  EXPECT_FALSE(contains(read("plain/results.json"), {"is not used"}));
  ok(command("evaluate", "d", "labels", {"labels.preictal=2h"}));
  EXPECT_TRUE(contains(read("labels/results.json"), {"labels.preictal is not used"}));
  EXPECT_EQ(read("labels/scores.csv"), read("plain/scores.csv"));
  ok(command("evaluate", "d", "short", {"scoring.sop=45min"}));
  EXPECT_TRUE(contains(read("short/results.json"), {"rows are 1h apart", "scoring.sop=1h"}));
}

TEST_F(Forecast, ARunWithoutForecastsRemovesEarlierOnesAndLeavesAUsersFileOfThatName) {
  write("d/a", 700);
  ok(command("evaluate", "d", "o"));
  const Words plain = {"scoring.retrigger=false", "labels.as_forecast=false", "labels.preictal=2h"};
  Words again = command("evaluate", "d", "o", plain);
  again.emplace_back("--force");
  ok(again);
  EXPECT_FALSE(std::filesystem::exists(folder / "o/forecasts.csv"));

  const std::string own = "day,weather\nMonday,rain\n";
  for (const std::string out : {"o", "p"}) folder.write(out + "/forecasts.csv", own);
  ok(again);
  ok({"predict", "o", "--data", "d", "--out", "p"});
  for (const std::string out : {"o", "p"}) EXPECT_EQ(read(out + "/forecasts.csv"), own);
  EXPECT_TRUE(exits(run(command("evaluate", "d", "p")), 2, {"forecasts.csv", "--force"}));
}

TEST_F(Forecast, TheAuditsProspectiveTestIsTheRunsOwn) {
  write("d/a", 1300);
  ok(command("evaluate", "d", "o"));
  Words audit = command("audit", "d", "o");
  audit.emplace_back("--draws=0");
  ok(audit);
  const Json measures = json("o/audit.json").at("subjects").items().at(0).at("measures");
  const Json result = json("o/results.json").at("subjects").items().at(0);
  const Json& prospective = measures.at("protocols").at("prospective");
  EXPECT_EQ(prospective.at("window_auc"), result.at("window_auc"));
}

TEST_F(Forecast, TheCohortsMeanHasNoBinsOfOneSubject) {
  write("d/a", 1300);
  write("d/b", 700);
  ok(command("evaluate", "d", "o"));
  const Json results = json("o/results.json");
  EXPECT_EQ(results.at("cohort").at("mean_over_subjects").at("forecast").at("bins").dump(), "[]");
}

TEST_F(Forecast, ThePresetAgreesWithItsPrototypeOnRealPatients) {
  SKIP_WITHOUT_SHARED_DATA();
  for (int patient = 1; patient <= 18; ++patient) {
    Table table(test::shared_data(fmt::format("rns/preprocessed_{}.csv", patient)), {{"time"}});
    std::string features = table.width() == 4 ? "start,end,a,b\n" : "start,end,a\n";
    std::string seizures = "onset,duration\n";
    while (table.next()) {
      const double start_s = std::round((table.number(0) - 719529) * 24) * kHourS;
      features += format_date_time(start_s) + "," + format_date_time(start_s + kHourS);
      for (std::size_t c = 2; c < table.width(); ++c) features += "," + table.text(c);
      features += "\n";
      if (table.number(1) > 0) seizures += format_date_time(start_s + kHourS / 2) + ",0\n";
    }
    folder.write(fmt::format("d/rns{}/features.csv", patient), features);
    folder.write(fmt::format("d/rns{}/seizures.csv", patient), seizures);
  }
  ok({"evaluate", "forecast", "--data", "d", "--out", "o"});
  const Json results = json("o/results.json");
  // Each subject's skill with the counts and without them, from a separate program in NumPy.
  const std::vector<std::pair<double, double>> skills = {
      {0.0052, 0.0025}, {0.0045, 0.0054}, {0.0048, 0.0032}, {0.0403, 0.0411}, {0.0007, 0.0007},
      {0.0097, 0.0096}, {0.0003, 0.0020}, {0.0033, 0.0022}, {0.0023, 0.0031}, {0.0090, 0.0073},
      {0.0010, 0.0016}, {0.0090, 0.0090}, {0.0058, 0.0075}, {0.0044, 0.0039}, {0.0048, 0.0028},
      {0.0097, 0.0040}, {0.0119, 0.0103}, {0.0114, 0.0129}};
  ASSERT_EQ(results.at("subjects").items().size(), skills.size());
  for (const Json& subject : results.at("subjects").items()) {
    const auto name = subject.get<std::string>("subject");
    const auto [with, without] = skills.at(std::stoul(name.substr(3)) - 1);
    const Json& forecast = subject.at("forecast");
    EXPECT_NEAR(forecast.get<double>("skill_over_base_rate"), with, 0.002) << name;
    EXPECT_NEAR(forecast.get<double>("skill_without_features"), without, 0.002) << name;
  }
}

}  // namespace
}  // namespace prodrome
