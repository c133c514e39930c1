// A seizure diary as the only data, and the risk that `predict` gives for the coming period.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <ctime>
#include <functional>
#include <map>
#include <numbers>

#include "prodrome/core/random.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/formats/time_text.hpp"
#include "support/program.hpp"

namespace prodrome {
namespace {

using test::contains;
using test::exits;
using Hours = std::vector<double>;
using Words = std::vector<std::string>;

/// 1 January 2021.
constexpr double kZeroS = 1609459200;
const std::string kDaily = "--set=scoring.sop=24h";

std::string at(double hour) { return format_date_time(kZeroS + std::round(hour * 3600)); }
std::string date_of(double hour) { return at(hour).substr(0, 10); }
std::string in_seconds(double hour) { return fmt::format("{:.0f}", hour * 3600); }

/// On whole minutes, and from 6 hours to 6 days apart, so that each is a lead seizure.
Hours onsets(std::size_t count, int seed = 1) {
  Random random(seed);
  Hours hours(count);
  double minute = 600;
  for (double& hour : hours) {
    minute += 360 + std::floor(random.uniform() * 8280);
    if (std::fmod(minute, 60) == 0) ++minute;
    hour = minute / 60;
  }
  return hours;
}

std::string table(const std::string& header, const Hours& hours,
                  const std::function<std::string(double)>& row = at) {
  std::string text = header + "\n";
  for (const double hour : hours) text += row(hour) + "\n";
  return text;
}

struct Forecast {
  double risk = 0;
  std::string level;

  bool operator==(const Forecast&) const = default;
};
/// By the clock time.
using Forecasts = std::map<std::string, Forecast>;

class Diary : public test::Program {
 protected:
  void SetUp() override { folder.write("diary.csv", table("onset", hours)); }

  [[nodiscard]] test::Outcome evaluate(const std::string& data, const std::string& out,
                                       const Words& more = {}) const {
    Words words = {"evaluate", "forecast", "--data",  data,
                   "--out",    out,        "--force", "--set=scoring.surrogates=0"};
    words.insert(words.end(), more.begin(), more.end());
    return run(words);
  }

  [[nodiscard]] test::Outcome predict(const std::string& data, const Words& more = {}) const {
    Words words = {"predict", "o", "--data", data, "--out", "p", "--force"};
    words.insert(words.end(), more.begin(), more.end());
    return run(words);
  }

  [[nodiscard]] Forecasts forecasts(const std::string& out, const std::string& name = "") const {
    Forecasts all;
    const std::string text = read(out + "/forecasts.csv");
    for (const std::string_view line : split(text, '\n')) {
      const auto cells = split(line, ',');
      if (cells.size() < 8 || cells[0] == "subject" || (!name.empty() && cells[0] != name))
        continue;
      all[std::string(cells[7])] = {parse_number(cells[3]).value(), std::string(cells[4])};
    }
    return all;
  }

  [[nodiscard]] Json outlook() const { return json("p/scores.json").at("outlook").items().at(0); }

  /// The saved model's risk at an hour, from the formulas of docs/forecasts.md. `seizures` are the
  /// earlier ones, and `since` is the time of the forecast, in hours of the diary from its start.
  [[nodiscard]] double by_formula(double hour, const Hours& seizures, double since) const {
    const double phase = 2 * std::numbers::pi * hour / 24;
    std::vector<double> columns = {std::sin(phase), std::cos(phase), std::sin(2 * phase),
                                   std::cos(2 * phase), std::log1p(since - seizures.back())};
    for (const double span : {24, 168, 720}) {
      double rate = 0;
      for (const double seizure : seizures) rate += std::exp((seizure - since) / span) / span;
      columns.push_back(std::log1p(rate * (since + 24) / static_cast<double>(seizures.size() + 1)));
    }
    const Json model = json("o/models/diary.json").at("fitted").at("classifiers").items().at(0);
    const auto means = model.at("scaler").get_vector<double>("means");
    const auto deviations = model.at("scaler").get_vector<double>("deviations");
    const auto weights = model.get_vector<double>("weights");
    double sum = model.get<double>("bias");
    for (std::size_t c = 0; c < columns.size(); ++c)
      sum += weights.at(c) * std::clamp((columns[c] - means.at(c)) / deviations.at(c), -3.0, 3.0);
    return 1 / (1 + std::exp(-sum));
  }

  Hours hours = onsets(40);
};

TEST_F(Diary, RunsFromItsFirstSeizureToItsLastWithoutAWarningOrAFlag) {
  const test::Outcome outcome = run({"run", "forecast", "--data=diary.csv", "--out=o", "--quiet"});
  ASSERT_TRUE(exits(outcome, 0, {}));
  EXPECT_EQ(outcome.err, "");
  const Json results = json("o/results.json");
  EXPECT_EQ(results.at("source"), "diary");
  EXPECT_EQ(results.at("flags").dump(), "[]");
  // The first seizure starts the diary, and the first model learns from the next ten.
  EXPECT_EQ(results.at("subjects").items().at(0).get<double>("lead_seizures"), 29);
  const Forecasts all = forecasts("o");
  EXPECT_EQ(all.begin()->first, at(std::ceil(hours[10])));
  EXPECT_EQ(all.rbegin()->first, at(std::floor(hours.back())));
  EXPECT_EQ(all.size(), std::floor(hours.back()) - std::floor(hours[10]));
  EXPECT_TRUE(contains(ok({"cohort", "forecast", "--data=diary.csv"}), {"diary", "40"}));
}

TEST_F(Diary, GivesTheForecastsOfHourlyRowsWhoseFeaturesAreNotRead) {
  std::string rows = "start,end,count\n";
  for (auto hour = static_cast<int>(hours.front()); hour + 1 < hours.back(); ++hour)
    rows += fmt::format("{},{},{}\n", at(hour), at(hour + 1), hour % 7);
  folder.write("rows/diary/features.csv", rows);
  folder.write("rows/diary/seizures.csv", read("diary.csv"));
  ASSERT_TRUE(exits(evaluate("rows", "r", {"--set=trends.spans=[]"}), 0, {}));
  ASSERT_TRUE(exits(evaluate("diary.csv", "o"), 0, {}));
  EXPECT_TRUE(forecasts("o") == forecasts("r"));
}

TEST_F(Diary, CuttingItShortChangesNoEarlierForecastOrLevel) {
  folder.write("cut/diary.csv", table("onset", {hours.begin(), hours.begin() + 25}));
  for (const char* sop : {"45min", "1h", "24h"}) {
    const Words setting = {fmt::format("--set=scoring.sop={}", sop)};
    ASSERT_TRUE(exits(evaluate("diary.csv", "o", setting), 0, {}));
    ASSERT_TRUE(exits(evaluate("cut/diary.csv", "c", setting), 0, {}));
    const Forecasts whole = forecasts("o");
    const Forecasts cut = forecasts("c");
    EXPECT_GT(cut.size(), 500);
    EXPECT_TRUE(std::equal(cut.begin(), cut.end(), whole.begin())) << sop;
  }
}

TEST_F(Diary, EachPersonOfATableIsReadAsIfAloneAndFailsAlone) {
  const auto of = [](const char* name) {
    return [name](double hour) { return fmt::format("{},{}", name, at(hour)); };
  };
  folder.write("all.csv", table("Patient,Seizure onset", onsets(30, 2), of("b")) +
                              table("c,yesterday", hours, of("a")));
  EXPECT_TRUE(exits(evaluate("all.csv", "all"), 1, {"c: ", "line 32", "yesterday"}));
  ASSERT_TRUE(exits(evaluate("diary.csv", "o"), 0, {}));
  EXPECT_TRUE(forecasts("all", "a") == forecasts("o"));
  EXPECT_TRUE(exits(run({"predict", "all", "--data=all.csv", "--out=p", "--subject=b"}), 0, {}));
  EXPECT_EQ(outlook().at("subject"), "b");

  folder.write("users.csv", table("user_id,onset", {1, 50}, of("x")) + table("", {9, 70}, of("y")));
  EXPECT_TRUE(exits(evaluate("users.csv", "u"), 1, {"user_id", "several people", "subject="}));
}

TEST_F(Diary, OtherWaysToWriteItGiveTheSameForecasts) {
  ASSERT_TRUE(exits(evaluate("diary.csv", "o"), 0, {}));
  const Forecasts plain = forecasts("o");
  Hours backwards = hours;
  std::ranges::reverse(backwards);
  const auto split_up = [](double hour) {
    const std::string text = at(hour);
    return fmt::format("{}.{}.{};{};focal", text.substr(8, 2), text.substr(5, 2), text.substr(0, 4),
                       text.substr(11, 5));
  };
  // The same moments, with a clock that is put forward after the first ones.
  const auto with_offset = [](double hour) {
    return hour < 1000 ? at(hour) + "+01:00" : at(hour + 1) + "+02:00";
  };
  const auto serial = [](double hour) { return fmt::format("{:.9f}", 44197 + hour / 24); };
  for (const std::string& text :
       {table("Date;Time;Type", backwards, split_up), table("onset", backwards, with_offset),
        table("onset", hours, serial)}) {
    folder.write("other/diary.csv", text);
    ASSERT_TRUE(exits(evaluate("other/diary.csv", "w"), 0, {})) << text;
    EXPECT_TRUE(forecasts("w") == plain) << text;
  }
}

TEST_F(Diary, IsKnownByItsHeaderAndGoesWithAForecastAlone) {
  const auto of_a = [](double hour) { return "a," + at(hour); };
  folder.write("unclear.csv", table("subject,time", hours, of_a));
  EXPECT_TRUE(exits(evaluate("unclear.csv", "o"), 1, {"unclear.csv", "an alarm", "`onset`"}));
  folder.write("values.csv", table("pulse,time", hours, of_a));
  EXPECT_TRUE(exits(evaluate("values.csv", "o"), 1, {"values.csv", "seizure diary", "`onset`"}));
  EXPECT_TRUE(exits(run({"train", "forecast", "--data=values.csv", "--out=o"}), 2, {"`onset`"}));
  folder.write("empty.csv", "");
  EXPECT_TRUE(exits(run({"train", "forecast", "--data=empty.csv", "--out=o"}), 1, {"is empty"}));

  EXPECT_TRUE(exits(run({"run", "baseline", "--data=diary.csv", "--out=o"}), 2,
                    {"diary.csv", "seizure diary", "`forecast`"}));
  EXPECT_TRUE(exits(run({"audit", "forecast", "--data=diary.csv", "--out=o"}), 2, {"diary"}));
  EXPECT_TRUE(exits(evaluate("diary.csv", "o", {"--seizures=diary.csv"}), 2, {"--seizures"}));
  EXPECT_TRUE(exits(run({"sweep", "forecast", "--data=diary.csv", "--out=s",
                         R"(--grid=trends.baseline=["1d","2d"])"}),
                    2, {"no effect on a diary"}));
}

TEST_F(Diary, ALongSilenceGetsAWarning) {
  hours.front() -= 24 * 365;
  folder.write("diary.csv", table("onset", hours));
  EXPECT_TRUE(exits(evaluate("diary.csv", "o"), 0,
                    {"no entry from " + date_of(hours.front()), "--scored"}));
}

TEST_F(Diary, TheTimeOutsideItsSpansIsUnknown) {
  // The same diary, but for a pause of 100 days. One entry in the pause does not count.
  constexpr double kPause = 2400;
  const double stop = 24 * std::ceil(hours[20] / 24);
  Hours paused = hours;
  for (double& hour : paused) hour += hour > stop ? kPause : 0;
  const double end = std::ceil(paused.back()) + 48;
  paused.push_back(stop + 500);
  folder.write("diary.csv", table("onset", paused));
  folder.write("kept.csv", fmt::format("start,end\n{},{}\n{},{}\n", at(0), at(stop),
                                       at(stop + kPause), at(end)));
  const Words spans = {"--scored=kept.csv", kDaily};
  ASSERT_TRUE(exits(evaluate("diary.csv", "o", spans), 0, {"outside the scored spans", "(1)"}));
  const Forecasts all = forecasts("o");
  EXPECT_EQ(all.upper_bound(at(stop - 24))->first, at(stop + kPause + 1));
  EXPECT_TRUE(all.contains(at(stop - 24)));
  EXPECT_EQ(all.rbegin()->first, at(end - 24));

  ASSERT_TRUE(exits(predict("diary.csv", {"--scored=kept.csv"}), 0, {}));
  EXPECT_EQ(outlook().at("clock"), at(end));
  EXPECT_EQ(outlook().at("as_of"), "last_span");
  EXPECT_NEAR(outlook().get<double>("risk"), by_formula(end, hours, end - kPause), 1e-5);

  ok({"sweep", "forecast", "--data=diary.csv", "--scored=kept.csv", "--out=s",
      "--grid=model.c=[0.1,1]", "--set=scoring.surrogates=19"});
  folder.write("kept.csv", "start,end\n0,9000000\n");
  EXPECT_TRUE(exits(evaluate("diary.csv", "o", spans), 1, {"kept.csv", "in the same way"}));
}

TEST_F(Diary, WithoutTimesOfDayOnlyDaysAreForecast) {
  folder.write("days/diary.csv", table("Date", hours, date_of));
  ASSERT_TRUE(exits(evaluate("days/diary.csv", "o", {kDaily}), 0, {"at midnight"}));
  const Forecasts days = forecasts("o");
  EXPECT_EQ(days.rbegin()->first, date_of(hours.back()) + "T00:00:00");
  for (const auto& [clock, forecast] : days) EXPECT_TRUE(clock.ends_with("T00:00:00"));

  const auto some_at_midnight = [](double hour) {
    return static_cast<int>(hour) % 2 == 0 ? at(hour) : date_of(hour) + " 00:00";
  };
  const auto one_untimed = [&](double hour) {
    return date_of(hour) + "," + (hour == hours[5] ? "" : at(hour).substr(11));
  };
  const auto in_digits = [](double hour) {
    std::string text = date_of(hour);
    std::erase(text, '-');
    return text;
  };
  const std::map<std::string, std::string> causes = {
      {table("onset", hours, date_of), "line 2: the seizure has a date and no time"},
      {table("date", hours,
             [](double hour) { return format_number(44197 + std::floor(hour / 24)); }),
       "line 2: the seizure has a date and no time"},
      {table("date", hours, in_digits), "line 2: the seizure has a date and no time"},
      {table("date,time", hours, one_untimed), "line 7: the seizure has a date and no time"},
      {table("onset", hours, some_at_midnight), "at exactly 00:00:00"},
      {table("onset", hours, [](double hour) { return date_of(hour) + " 12:00"; }), "12:00:00"},
      {table("date,count", hours, [](double hour) { return date_of(hour) + ",7"; }), "line 2"}};
  for (const auto& [text, cause] : causes) {
    folder.write("diary.csv", text);
    for (const char* sop : {"--set=scoring.sop=1h", "--set=scoring.sop=36h"}) {
      EXPECT_TRUE(exits(evaluate("diary.csv", "w", {sop}), 1,
                        {"diary.csv", cause, "--set scoring.sop=24h"}));
    }
    ASSERT_TRUE(exits(evaluate("diary.csv", "w", {kDaily}), 0, {})) << text;
    EXPECT_TRUE(forecasts("w") == days) << text;
  }
}

TEST_F(Diary, ACalendarCoversTheDaysThatItLists) {
  std::map<int, int> counts;
  for (const double hour : hours) ++counts[static_cast<int>(hour / 24)];
  const int last = counts.rbegin()->first + 5;
  int unknown = last - 20;
  while (counts.contains(unknown)) --unknown;
  const auto calendar = [&](const std::string& header, const char* none, const char* some) {
    std::string text = header + "\n";
    for (int day = 0; day <= last; ++day) {
      text += fmt::format("{},{}\n", date_of(24 * day),
                          day == unknown ? "" : (counts.contains(day) ? some : none));
    }
    folder.write("calendar/diary.csv", text);
    return evaluate("calendar/diary.csv", "c", {kDaily});
  };
  folder.write("diary.csv", table("date", hours, date_of));
  folder.write("kept.csv",
               fmt::format("start,end\n{},{}\n{},{}\n", date_of(0), date_of(24 * unknown),
                           date_of(24 * (unknown + 1)), date_of(24 * (last + 1))));
  ASSERT_TRUE(exits(evaluate("diary.csv", "o", {kDaily, "--scored=kept.csv"}), 0, {}));
  EXPECT_FALSE(forecasts("o").contains(at(24 * unknown)));
  ASSERT_TRUE(exits(calendar("Date,Number of seizures", "0", "3"), 0, {}));
  EXPECT_TRUE(forecasts("c") == forecasts("o"));
  ASSERT_TRUE(exits(calendar("date,seizure", "no", "yes"), 0, {}));
  EXPECT_TRUE(forecasts("c") == forecasts("o"));
  EXPECT_TRUE(exits(calendar("date,count", "", "2"), 1, {"line 2", "0 for a day without"}));
  EXPECT_TRUE(contains(calendar("date,seizure type", "", "focal").err, {"nearly every day"}));
  EXPECT_TRUE(exits(calendar("date,focal seizures", "0", "2"), 1,
                    {"line 2", "had no seizure", "\"count\""}));
}

TEST_F(Diary, UnknownDaysDoNotLowerTheBaseRate) {
  Random random(4);
  std::string text = "date,count\n";
  // The outcome of each day that is known, and that follows a known day.
  std::map<int, double> outcomes;
  for (int day = 0; day < 300; ++day) {
    if (day % 4 == 3) continue;
    const int count = random.uniform() < 0.3 ? 1 : 0;
    text += fmt::format("{},{}\n", date_of(24 * day), count);
    if (day % 4 > 0) outcomes[day] = count;
  }
  folder.write("diary.csv", text);
  ASSERT_TRUE(exits(evaluate("diary.csv", "o", {kDaily}), 0, {"taken as unknown"}));
  const Forecasts all = forecasts("o");
  double own = 0;
  double base = 0;
  double seizures = 0;
  for (double days = 0; const auto& [day, outcome] : outcomes) {
    if (const auto found = all.find(at(24 * day)); found != all.end()) {
      own += std::pow(found->second.risk - outcome, 2);
      base += std::pow(seizures / days - outcome, 2);
    }
    seizures += outcome;
    ++days;
  }
  const Json scores = json("o/results.json").at("subjects").items().at(0).at("forecast");
  EXPECT_NEAR(scores.get<double>("skill_over_base_rate"), 1 - own / base, 1e-5);
}

TEST_F(Diary, PredictGivesTheModelsFormulaForThePeriodAsked) {
  ASSERT_TRUE(exits(evaluate("diary.csv", "o"), 0, {}));
  const double hour = std::ceil(hours.back()) + 30.25;
  folder.write("renamed.csv", read("diary.csv"));
  const test::Outcome outcome = predict("renamed.csv", {"--at", at(hour)});
  ASSERT_TRUE(exits(outcome, 0, {}));
  EXPECT_EQ(outcome.err, "");
  const double start = std::floor(hours.front());
  Hours since = hours;
  for (double& onset : since) onset -= start;
  const double risk = by_formula(hour, since, hour - start);
  EXPECT_NEAR(outlook().get<double>("risk"), risk, 1e-5 * risk);
  EXPECT_EQ(outlook().at("start_clock"), at(hour));
  EXPECT_EQ(outlook().at("end_clock"), at(hour + 1));

  // Low is the lower half of the earlier forecasts, and high their top 15 %.
  Forecasts all = forecasts("p");
  const Forecast last = all.rbegin()->second;
  EXPECT_EQ(last.risk, outlook().get<double>("risk"));
  std::erase_if(all, [](const auto& one) { return one.second.level.empty(); });
  const double rank = static_cast<double>(std::ranges::count_if(
                          all, [&](const auto& one) { return one.second.risk < last.risk; })) /
                      static_cast<double>(all.size());
  EXPECT_EQ(last.level, rank < 0.5 ? "low" : (rank < 0.85 ? "medium" : "high"));
  const std::string shown = outcome.out.substr(outcome.out.find("seizure is ") + 11);
  EXPECT_NEAR(std::stod(shown), 100 * risk, 5 * risk);
  EXPECT_TRUE(contains(outcome.out, {date_of(hour), "risk is " + last.level, "complete up to"}));
  ok({"evaluate", "forecast", "--data=p", "--out=p"});
}

TEST_F(Diary, AfterADelayPredictSpeaksOfTheNextLeadSeizure) {
  ASSERT_TRUE(exits(evaluate("diary.csv", "o", {kDaily, "--set=scoring.sph=24h"}), 0, {}));
  EXPECT_TRUE(contains(predict("diary.csv").out, {"that the next lead seizure begins in"}));
}

TEST_F(Diary, PredictGivesTheRiskThatTheRunGaveWithTheSameModel) {
  ASSERT_TRUE(exits(evaluate("diary.csv", "whole"), 0, {}));
  // The final model of the first 25 seizures is the one that the run used until the 26th.
  folder.write("cut/diary.csv", table("onset", {hours.begin(), hours.begin() + 25}));
  ASSERT_TRUE(exits(evaluate("cut/diary.csv", "o"), 0, {}));
  const std::string time = at(std::floor(hours[25]));
  ASSERT_TRUE(exits(predict("diary.csv", {"--at", time}), 0, {"left out (15)"}));
  EXPECT_NEAR(outlook().get<double>("risk"), forecasts("whole").at(time).risk, 1e-7);
  EXPECT_TRUE(exits(predict("diary.csv", {"--at", at(hours[20])}), 0, {"trained on later time"}));
}

TEST_F(Diary, ByDefaultPredictIsAsOfTheLastEntryAndKnowsIt) {
  ASSERT_TRUE(exits(evaluate("diary.csv", "o"), 0, {}));
  EXPECT_TRUE(contains(predict("diary.csv").out, {"no forecast", "within 4 h", "can still occur",
                                                  "the diary's last entry", "--at now"}));
  EXPECT_TRUE(outlook().at("risk").is_null());

  ASSERT_TRUE(exits(evaluate("diary.csv", "o", {kDaily}), 0, {}));
  ASSERT_TRUE(exits(predict("diary.csv"), 0, {}));
  const double start = std::floor(hours.front());
  Hours since = hours;
  for (double& onset : since) onset -= start;
  const double hour = hours.back() + 1.0 / 3600;
  EXPECT_NEAR(outlook().get<double>("risk"), by_formula(hour, since, hour - start), 1e-5);

  const auto before_s = static_cast<double>(std::time(nullptr));
  ASSERT_TRUE(exits(predict("diary.csv", {"--at=now", "--set=dataset.time_zone=Asia/Tokyo"}), 0,
                    {"no entry from"}));
  EXPECT_NEAR(parse_date_time(outlook().get<std::string>("clock")).value(), before_s + 9 * 3600,
              300);
  EXPECT_TRUE(exits(predict("diary.csv", {"--at=03/04/2021"}), 2, {"--at", "ambiguous"}));
  EXPECT_TRUE(exits(predict("diary.csv", {"--at=2019-01-01"}), 1, {"no seizure", "--at"}));
}

TEST_F(Diary, PredictKeepsToTheRowsThatTheModelWasTrainedOn) {
  folder.write("days/diary.csv", table("date", hours, date_of));
  ASSERT_TRUE(exits(evaluate("diary.csv", "o", {kDaily}), 0, {}));
  EXPECT_TRUE(exits(predict("days/diary.csv"), 1, {"line 2", "trained on times of day"}));
  folder.write("recent.csv", table("onset", {hours.begin() + 30, hours.end()}));
  EXPECT_TRUE(exits(predict("recent.csv"), 0, {"days after the model's training data", "whole"}));

  ASSERT_TRUE(exits(evaluate("days/diary.csv", "o", {kDaily}), 0, {}));
  ASSERT_TRUE(exits(predict("days/diary.csv"), 0, {}));
  const Json of_days = outlook();
  EXPECT_EQ(of_days.at("clock"), date_of(hours.back() + 24) + "T00:00:00");
  ASSERT_TRUE(exits(predict("diary.csv"), 0, {}));
  EXPECT_EQ(outlook(), of_days);
  ASSERT_TRUE(exits(predict("diary.csv", {"--at", date_of(hours.back() + 24) + " 15:30"}), 0, {}));
  EXPECT_EQ(outlook().at("risk"), of_days.at("risk"));
}

TEST_F(Diary, WithoutDatesPredictNeedsTheEntriesThatTheModelWasTrainedOn) {
  folder.write("diary.csv", table("onset", {hours.begin(), hours.end() - 3}, in_seconds));
  ASSERT_TRUE(exits(evaluate("diary.csv", "o"), 0, {}));
  folder.write("diary.csv", table("onset", hours, in_seconds));
  ASSERT_TRUE(exits(predict("diary.csv", {"--at=90000000"}), 0, {}));
  EXPECT_EQ(outlook().get<double>("end"), 90003600);
  hours[5] += 1;
  folder.write("diary.csv", table("onset", hours, in_seconds));
  EXPECT_TRUE(exits(predict("diary.csv"), 1, {"no wall clock"}));
}

TEST_F(Diary, TheUnitInTheHeaderOfItsOnlyColumnCounts) {
  folder.write("diary.csv", table("onset", hours, in_seconds));
  ASSERT_TRUE(exits(evaluate("diary.csv", "o"), 0, {}));
  const auto in_minutes = [](double hour) { return fmt::format("{:.0f}", hour * 60); };
  for (const char* header : {"onset (min)", "Onset in minutes"}) {
    folder.write("other/diary.csv", table(header, hours, in_minutes));
    ASSERT_TRUE(exits(evaluate("other/diary.csv", "w"), 0, {}));
    EXPECT_TRUE(read("w/scores.csv") == read("o/scores.csv")) << header;
  }
}

TEST_F(Diary, AModelOfFeaturesForecastsAsOfItsLastRow) {
  Random random(3);
  std::string rows = "start,end,count\n";
  const int end = static_cast<int>(hours.back()) + 12;
  for (int hour = 0; hour < end; ++hour)
    rows += fmt::format("{},{},{:.2f}\n", at(hour), at(hour + 1), random.normal());
  folder.write("rows/diary/features.csv", rows);
  folder.write("rows/diary/seizures.csv", read("diary.csv"));
  ASSERT_TRUE(exits(evaluate("rows", "o"), 0, {}));
  EXPECT_TRUE(contains(predict("rows").out, {"probability of a lead seizure", "the last row"}));
  EXPECT_EQ(outlook().at("start_clock"), at(end));
  const Forecast earlier = forecasts("p").at(at(end - 3));
  ASSERT_TRUE(exits(predict("rows", {"--at", at(end - 2.5)}), 0, {}));
  EXPECT_EQ(outlook().get<double>("risk"), earlier.risk);
  EXPECT_TRUE(exits(predict("rows", {"--at", at(end + 1)}), 1, {"no row ends in the 1h before"}));
  EXPECT_TRUE(exits(predict("diary.csv"), 1, {"reads features", "--seizures"}));
}

}  // namespace
}  // namespace prodrome
