// The report of a forecast. Its figures are read back, and held against sums made here.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "prodrome/core/random.hpp"
#include "support/latex.hpp"
#include "support/program.hpp"
#include "support/svg.hpp"

namespace prodrome::test {
namespace {

namespace fs = std::filesystem;

constexpr int kHours = 6000;
const std::string kBlue = "#0072b2";

class ForecastReport : public Program {
 protected:
  /// A forecast at the start of an hour, in which a lead seizure can begin.
  struct Hour {
    double value = 0;
    bool has_seizure = false;
  };
  using Forecaster = std::function<double(double risk, bool has_seizure)>;

  /// Scores hourly forecasts into `out`. Seizures begin at the half hour, under a risk that comes
  /// and goes. The lead gap then rules out the next three hours, whose forecast is 0. Returns the
  /// other hours.
  std::vector<Hour> score(const std::string& out, const Forecaster& forecast, int hours = kHours,
                          const std::vector<std::string>& subjects = {"a"}) const {
    std::string scores = "subject,time,score\n";
    std::string seizures = "subject,onset,end\n";
    std::vector<Hour> counted;
    Random random(1);
    for (const std::string& subject : subjects) {
      for (int hour = 1, free_from = 0; hour <= hours; ++hour) {
        const double risk = 0.02 * std::exp(std::sin(hour / 9.0));
        const bool is_free = hour >= free_from;
        const bool happens = is_free && hour < hours - 9 && random.uniform() < risk;
        if (is_free) counted.push_back({forecast(risk, happens), happens});
        scores +=
            fmt::format("{},{},{}\n", subject, 3600 * hour, is_free ? counted.back().value : 0);
        if (!happens) continue;
        seizures += fmt::format("{0},{1},{1}\n", subject, 3600 * hour + 1800);
        free_from = hour + 4;
      }
    }
    folder.write(out + "-data/scores.csv", scores);
    folder.write(out + "-data/seizures.csv", seizures);
    folder.write("c.json", R"({"alarms": {"type": "threshold", "threshold": 0.03},
        "scoring": {"sph": "0s", "sop": "1h", "lead_gap": "12601s", "retrigger": true,
                    "surrogates": 0}})");
    ok({"run", "c.json", "--data", out + "-data/scores.csv", "--out", out});
    return counted;
  }

  /// Runs the preset on a count that rises before each seizure.
  void run_preset(const std::string& out, const std::vector<std::string>& more = {}) const {
    Random random(2);
    for (const std::string name : {"a", "b&c"}) {
      std::string features = "start,end,count\n";
      std::string seizures = "onset,duration\n";
      for (int hour = 0; hour < 1500; ++hour) {
        features += fmt::format("{},{},{:.3f}\n", 3600 * hour, 3600 * (hour + 1),
                                random.normal() + (hour % 67 >= 60 ? 2 : 0));
        if (hour > 0 && hour % 67 == 0) seizures += fmt::format("{},60\n", 3600 * hour + 1800);
      }
      folder.write("counts/" + name + "/features.csv", features);
      folder.write("counts/" + name + "/seizures.csv", seizures);
    }
    std::vector<std::string> words = {"run", "forecast", "--data", "counts", "--out", out};
    words.insert(words.end(), more.begin(), more.end());
    ok(words);
  }

  /// From the place of a point in the figure's only panel to its shares of the two axes.
  static Point in_panel(const std::string& svg, Point point) {
    const std::string frame = elements_in(svg, "rect", R"(fill="none")").at(0);
    const double side = attribute_of(frame, "width");
    return {(point.x - attribute_of(frame, "x")) / side,
            1 - (point.y - attribute_of(frame, "y")) / side};
  }

  /// The blue dots, without that of the legend.
  static std::vector<Point> dots_in(const std::string& svg) {
    std::vector<Point> dots;
    for (const std::string& dot : elements_in(svg, "circle", kBlue))
      dots.push_back(in_panel(svg, {attribute_of(dot, "cx"), attribute_of(dot, "cy")}));
    dots.pop_back();
    return dots;
  }

  [[nodiscard]] std::vector<Point> curve_of(const std::string& out) const {
    const std::string svg = read(out + "/figures/time-in-warning.svg");
    std::vector<Point> curve = line_in(svg, kBlue);
    for (Point& point : curve) point = in_panel(svg, point);
    return curve;
  }

  /// The share of the time and of the seizures with a forecast of at least `threshold`. An hour
  /// with a seizure ends at its onset.
  static Point warned_at(double threshold, const std::vector<Hour>& hours) {
    Point warned;
    Point all;
    for (const Hour& hour : hours) {
      const Point own = hour.has_seizure ? Point{0.5, 1} : Point{1, 0};
      all = {all.x + own.x, all.y + own.y};
      if (hour.value >= threshold) warned = {warned.x + own.x, warned.y + own.y};
    }
    return {warned.x / all.x, warned.y / all.y};
  }

  /// A figure is exact to a tenth of a unit, and a panel's side is 240.
  static bool is_near(Point a, Point b) { return std::hypot(a.x - b.x, a.y - b.y) < 0.002; }
};

double truth(double risk, bool /*has_seizure*/) { return risk; }

TEST_F(ForecastReport, TheCurveCountsOnlyTimeInWhichALeadSeizureCanBegin) {
  // Rounding leaves few enough thresholds to try them all.
  const auto hours = score("o", [](double risk, bool) { return std::round(risk * 1e3) / 1e3; });
  std::vector<Point> expected;
  for (int i = 0; i <= 60; ++i) expected.push_back(warned_at(i / 1e3, hours));
  const std::vector<Point> curve = curve_of("o");
  EXPECT_GT(curve.size(), 30);
  for (const Point& point : curve) {
    EXPECT_TRUE(std::ranges::any_of(expected, [&](Point own) { return is_near(own, point); }))
        << point.x << ", " << point.y;
  }
  const std::string svg = read("o/figures/time-in-warning.svg");
  const Json pooled = json("o/results.json").at("cohort").at("pooled");
  EXPECT_TRUE(is_near(dots_in(svg).at(0), warned_at(0.03, hours)));
  EXPECT_TRUE(is_near(dots_in(svg).at(0),
                      {pooled.get<double>("time_in_warning"), pooled.get<double>("sensitivity")}));
  for (const Point& point : line_in(svg, R"(stroke-dasharray="4 3")"))
    EXPECT_NEAR(in_panel(svg, point).x, in_panel(svg, point).y, 0.001);
}

TEST_F(ForecastReport, CalibrationShowsTheTenthsOfTheForecastsThatCount) {
  std::vector<Hour> hours = score("o", truth);
  std::ranges::sort(hours, {}, &Hour::value);
  const std::vector<Point> dots = dots_in(read("o/figures/calibration.svg"));
  ASSERT_EQ(dots.size(), 10);
  // Both axes end at 10 %.
  for (std::size_t tenth = 0, i = 0; tenth < 10; ++tenth) {
    Point sum;
    double count = 0;
    for (; i <= (tenth + 1) * (hours.size() - 1) / 10; ++i, ++count)
      sum = {sum.x + hours[i].value, sum.y + (hours[i].has_seizure ? 1 : 0)};
    EXPECT_TRUE(
        is_near(dots[tenth], {std::sqrt(sum.x / count / 0.1), std::sqrt(sum.y / count / 0.1)}))
        << tenth;
  }
}

TEST_F(ForecastReport, AConstantLiesOnTheDiagonal) {
  score("o", [](double, bool) { return 0.02; });
  for (const Point& point : curve_of("o")) EXPECT_NEAR(point.x, point.y, 0.001);
  EXPECT_EQ(dots_in(read("o/figures/calibration.svg")).size(), 1);
  EXPECT_TRUE(contains(read("o/tables/risk-levels.csv"), {"low,0.000,0,", "medium,1.000,"}));
}

TEST_F(ForecastReport, AnOracleLiesInTheCorners) {
  const auto hours = score("o", [](double, bool has_seizure) { return has_seizure ? 1.0 : 0.0; });
  const Point corner = warned_at(1, hours);
  EXPECT_LT(corner.x, 0.02);
  EXPECT_TRUE(std::ranges::any_of(curve_of("o"), [&](Point own) { return is_near(own, corner); }));
  const std::vector<Point> dots = dots_in(read("o/figures/calibration.svg"));
  ASSERT_EQ(dots.size(), 2);
  EXPECT_TRUE(is_near(dots[0], {0, 0}) && is_near(dots[1], {1, 1}));
  EXPECT_TRUE(contains(read("o/tables/skill.csv"), {"\na,1.0000,"}));
}

TEST_F(ForecastReport, TheSeizuresStandAtTheLevelsThatTheResultsCount) {
  // The record is short enough to be drawn once, with no two seizures at one place.
  score("o", truth, 1000);
  const std::string svg = read("o/figures/a-risk.svg");
  const Json levels = json("o/results.json").at("cohort").at("pooled").at("risk_levels");
  const std::vector<std::string> colours = {kBlue, "#f2b84b", "#b23a00"};
  for (std::size_t i = 0; i < colours.size(); ++i) {
    const auto ticks = elements_in(svg, "rect", R"(width="1.2" height="7" fill=")" + colours[i]);
    EXPECT_GT(ticks.size(), 0);
    EXPECT_EQ(ticks.size(), levels.items().at(i).get<std::size_t>("seizures"));
  }
}

TEST_F(ForecastReport, TenYearsOfHoursMakeASmallFigure) {
  score("o", truth, 10 * 8760);
  EXPECT_LT(read("o/figures/a-risk.svg").size(), 250000);
}

TEST_F(ForecastReport, LeadsWithWhatTheFeaturesAddAndLeavesOutWhatSuitsAlarms) {
  run_preset("o");
  const Json mean = json("o/results.json").at("cohort").at("mean_over_subjects").at("forecast");
  const Json& interval = mean.at("skill_added_interval");
  EXPECT_TRUE(contains(
      read("o/tables/skill.csv"),
      {"subject,skill that the features add,",
       fmt::format("mean,{:.4f},\"({:.4f}, {:.4f})\",{:.4f},", mean.get<double>("skill_added"),
                   interval.get<double>("low"), interval.get<double>("high"),
                   mean.get<double>("skill_over_base_rate"))}));
  std::string page = read("o/report.html");
  page.erase(page.find("<summary>The resolved config"));
  EXPECT_TRUE(contains(
      page, {"b&amp;c: risk over time", "Calibration in the cohort", "exponential moving averages",
             "clipped at ±3", "the rates of earlier seizures", "without the features, and took",
             "a lead seizure in the next 1 h", "in the highest 15 %"}));
  for (const char* words : {"b&c", "alse alarm", "reictal", "nterictal", "perating curve",
                            "rediction time", "a median of", "t-SNE", "AUC"})
    EXPECT_FALSE(contains(page, {words})) << words;

  if (!has_pdflatex()) return;
  std::string inputs;
  for (const char* name : {"skill", "forecast", "risk-levels", "results"})
    inputs += fmt::format("\\input{{o/tables/{}}}\n", name);
  folder.write("all.tex",
               R"(\documentclass{article}\usepackage{booktabs,graphicx}\begin{document})" + inputs +
                   R"(\end{document})");
  EXPECT_TRUE(fits_its_pages(folder / "all.tex"));
}

TEST_F(ForecastReport, WithoutFeaturesSaysNothingOfWhatTheyAdd) {
  run_preset("o", {"--set=trends.spans=[]", "--set=scoring.sop=24h"});
  const std::string page = read("o/report.html");
  EXPECT_TRUE(contains(page, {"It read no features.", "a lead seizure in the next 24 h"}));
  for (const char* words : {"features add", "moving averages", "delayed by 0"})
    EXPECT_FALSE(contains(page, {words})) << words;
}

TEST_F(ForecastReport, ComparesForecastsBySkillAndWarnsBesideAlarms) {
  const std::vector<std::string> subjects = {"a", "b", "c", "d", "e", "f"};
  score(
      "constant", [](double, bool) { return 0.1; }, 2000, subjects);
  score("true", truth, 2000, subjects);
  ok({"report", "constant", "true", "--out", "both"});
  const Json test = json("both/report.json").at("paired_tests").items().at(0);
  EXPECT_EQ(test.at("measure"), "skill_over_base_rate");
  EXPECT_EQ(test.get<double>("p"), 2.0 / 64);

  ok({"run", "c.json", "--data", "true-data/scores.csv", "--out", "alarms",
      "--set=scoring.retrigger=false"});
  ok({"report", "alarms", "true", "--out", "mixed"});
  EXPECT_TRUE(contains(read("mixed/report.html"),
                       {"only one extends its warnings", "a, true: risk over time",
                        "a, alarms: timeline", "Skill of the forecasts"}));
}

TEST_F(ForecastReport, WithoutItsScoresKeepsWhatTheResultsHold) {
  score("o", truth);
  fs::remove_all(folder / "o-data");
  ok({"report", "o", "--out", "o"});
  EXPECT_TRUE(contains(read("o/report.html"), {"No risk over time", "by level of risk"}));
  EXPECT_EQ(dots_in(read("o/figures/calibration.svg")).size(), 10);
  EXPECT_FALSE(fs::exists(folder / "o/figures/time-in-warning.svg"));
}

TEST_F(ForecastReport, ScoresThatAreNoProbabilitiesHaveNoSkillOrCalibration) {
  score("o", [](double risk, bool) { return std::log(risk); });
  EXPECT_TRUE(contains(read("o/report.html"), {"have no Brier figures", "a: risk over time"}));
  for (const char* name : {"tables/skill.csv", "figures/skill.svg", "figures/calibration.svg"})
    EXPECT_FALSE(fs::exists(folder / "o" / name)) << name;
}

}  // namespace
}  // namespace prodrome::test
