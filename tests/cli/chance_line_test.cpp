// On scores that know nothing, every curve has to lie on its chance line.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "prodrome/core/random.hpp"
#include "prodrome/formats/table.hpp"
#include "support/program.hpp"
#include "support/svg.hpp"

namespace prodrome {
namespace {

/// With 1000 seizures, a sensitivity has a standard error of at most 0.016.
constexpr double kTolerance = 0.05;

class ChanceLine : public test::Program {
 protected:
  void SetUp() override {
    Random random(1);
    std::string scores = "subject,time,score\n";
    std::string seizures = "subject,onset,end\n";
    constexpr int kApartS = 6 * 3600;
    for (int t = 120; t <= 1000 * kApartS; t += 120) {
      scores += fmt::format("a,{},{:.4f}\n", t, random.uniform());
      if (t % kApartS != 0) continue;
      const double onset_s = t - random.uniform(0, 3600);
      seizures += fmt::format("a,{:.0f},{:.0f}\n", onset_s, onset_s + 30);
    }
    folder.write("scores.csv", scores);
    folder.write("seizures.csv", seizures);
    folder.write("c.json", R"({"alarms": {"type": "threshold", "threshold": 0.97},
                               "scoring": {"surrogates": 0}})");
  }

  /// `side` is the height of the plot.
  void expect_curve_on_line(const std::string& file, double side) const {
    const std::string svg = read(file);
    const std::vector<Point> curve = test::line_in(svg, "#0072b2");
    const std::vector<Point> chance = test::line_in(svg, R"(stroke-dasharray="4 3")");
    ASSERT_GT(std::min(curve.size(), chance.size()), 50) << file;
    EXPECT_GT(chance.back().y - chance.front().y, 0.8 * side) << file;
    for (const Point& point : curve) {
      const Point nearest = std::ranges::min(
          chance, {}, [&](const Point& other) { return std::abs(other.x - point.x); });
      EXPECT_NEAR(point.y / side, nearest.y / side, kTolerance) << file << " at " << point.x;
    }
  }
};

TEST_F(ChanceLine, HoldsTheCharacteristicOfASweep) {
  for (const std::string extended : {"false", "true"}) {
    ok({"sweep", "c.json", "--data", "scores.csv", "--out", extended, "--grid",
        "alarms.threshold=0.5,0.8,0.9,0.95,0.97,0.99", "--set", "scoring.retrigger=" + extended});
    Table curve(folder / extended / "characteristic.csv", {{"chance_sensitivity"}});
    double highest = 0;
    while (curve.next()) {
      const double sensitivity = curve.number(curve.column({"sensitivity"}));
      EXPECT_NEAR(sensitivity, curve.number(curve.column({"chance_sensitivity"})), kTolerance);
      highest = std::max(highest, sensitivity);
    }
    EXPECT_GT(highest, 0.75);
  }
}

TEST_F(ChanceLine, HoldsTheOperatingCurveOfAReport) {
  ok({"run", "c.json", "--data", "scores.csv", "--out", "o"});
  expect_curve_on_line("o/figures/a-curves.svg", 180);
}

TEST_F(ChanceLine, HoldsTheCurveOfExtendedWarningsWithAnSph) {
  ok({"run", "c.json", "--data", "scores.csv", "--out", "o", "--set", "scoring.retrigger=true",
      "--set", "scoring.sph=10min", "--set", "scoring.sop=10min"});
  expect_curve_on_line("o/figures/time-in-warning.svg", 240);
}

}  // namespace
}  // namespace prodrome
