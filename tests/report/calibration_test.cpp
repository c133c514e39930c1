#include "report/statistics/calibration.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "prodrome/core/random.hpp"

namespace prodrome {
namespace {

constexpr double kHourS = 3600;

/// One forecast each hour. `value` is told the hour and the outcome.
std::vector<Forecast> hourly(const std::vector<bool>& outcomes, const auto& value) {
  std::vector<Forecast> forecasts(outcomes.size());
  for (std::size_t i = 0; i < outcomes.size(); ++i)
    forecasts[i] = {{kHourS * static_cast<double>(i), outcomes[i]}, value(i, outcomes[i]), i};
  return forecasts;
}

std::vector<CalibrationBin> bins_of(const std::vector<Forecast>& forecasts, double period_h) {
  const ForecastRecord record{forecasts, period_h * kHourS};
  return calibration_bins({&record, 1});
}

/// 20 of 2000 hours have a seizure, evenly spread.
std::vector<bool> regular_outcomes() {
  std::vector<bool> outcomes(2000);
  for (std::size_t i = 50; i < outcomes.size(); i += 100) outcomes[i] = true;
  return outcomes;
}

TEST(CalibrationBins, OfAConstantAreOneWithTheExactInterval) {
  const auto bins = bins_of(hourly(regular_outcomes(), [](std::size_t, bool) { return 0.03; }), 1);
  ASSERT_EQ(bins.size(), 1);
  EXPECT_NEAR(bins[0].mean_score, 0.03, 1e-12);
  EXPECT_EQ(bins[0].preictal_share, 0.01);
  // SciPy's binomtest(20, 2000).proportion_ci().
  EXPECT_NEAR(bins[0].interval->low, 0.006119, 1e-6);
  EXPECT_NEAR(bins[0].interval->high, 0.015402, 1e-6);
}

TEST(CalibrationBins, OfAnOracleLieInTheCorners) {
  const auto bins =
      bins_of(hourly(regular_outcomes(), [](std::size_t, bool is) { return is ? 1.0 : 0.0; }), 1);
  ASSERT_EQ(bins.size(), 2);
  for (const CalibrationBin& bin : bins) EXPECT_EQ(bin.mean_score, bin.preictal_share);
  EXPECT_NEAR(bins[0].interval->high, 1 - std::pow(0.025, 1.0 / 1980), 1e-9);
  EXPECT_NEAR(bins[1].interval->low, std::pow(0.025, 1.0 / 20), 1e-9);
}

TEST(CalibrationBins, CountOverlappingPeriodsAsOneTrial) {
  const auto bins =
      bins_of(hourly(std::vector<bool>(2400), [](std::size_t, bool) { return 0.01; }), 24);
  EXPECT_NEAR(bins.at(0).interval->high, 1 - std::pow(0.025, 1.0 / 100), 1e-9);
}

TEST(CalibrationBins, OfSeveralRecordsRankThemTogether) {
  const auto rising = [](double from) {
    return [from](std::size_t i, bool) { return from + 1e-5 * static_cast<double>(i); };
  };
  const auto quiet = hourly(std::vector<bool>(2000), rising(0));
  const auto busy = hourly(regular_outcomes(), rising(0.1));
  const auto bins = calibration_bins(std::vector<ForecastRecord>{{busy, kHourS}, {quiet, kHourS}});
  ASSERT_EQ(bins.size(), 10);
  for (std::size_t b = 0; b < bins.size(); ++b) {
    EXPECT_EQ(bins[b].windows, 400);
    EXPECT_EQ(bins[b].preictal_share, b < 5 ? 0 : 0.01);
    EXPECT_EQ(bins[b].interval->low > 0, b >= 5);
  }
}

// The forecasts are the true chances, under a risk that follows a cycle of 11 days.
TEST(CalibrationBins, HaveIntervalsThatHoldTheTruthAtEitherHorizon) {
  constexpr std::size_t kHours = 8000;
  std::vector<double> risks(kHours + 24);
  for (std::size_t i = 0; i < risks.size(); ++i)
    risks[i] = 0.012 * std::exp(std::sin(static_cast<double>(i) / 42));
  for (const std::size_t period : {1, 24}) {
    std::vector<double> chances(kHours);
    for (std::size_t i = 0; i < kHours; ++i) {
      for (std::size_t j = i; j < i + period; ++j) chances[i] += (1 - chances[i]) * risks[j];
    }
    Random random(period);
    int held = 0;
    for (int draw = 0; draw < 40; ++draw) {
      std::vector<bool> outcomes(kHours);
      for (std::size_t j = 0; j < risks.size(); ++j) {
        if (random.uniform() >= risks[j]) continue;
        for (std::size_t i = j + 1 - std::min(j + 1, period); i <= j && i < kHours; ++i)
          outcomes[i] = true;
      }
      const auto forecasts = hourly(outcomes, [&](std::size_t i, bool) { return chances[i]; });
      for (const CalibrationBin& bin : bins_of(forecasts, static_cast<double>(period)))
        held += bin.interval->low <= bin.mean_score && bin.mean_score <= bin.interval->high ? 1 : 0;
    }
    // Of 400 bins.
    EXPECT_GE(held, 375) << period;
    EXPECT_LT(held, 400) << period;
  }
}

}  // namespace
}  // namespace prodrome
