#include "prodrome/validation/covariates.hpp"

#include <cmath>
#include <numeric>

#include "prodrome/validation/cross_validation.hpp"
#include "prodrome/validation/trends.hpp"
#include "support/support.hpp"

namespace prodrome {
namespace {

std::vector<Interval> grid(int count, double length_s) {
  std::vector<Interval> windows(count);
  for (int i = 0; i < count; ++i) windows[i] = {i * length_s, (i + 1) * length_s};
  return windows;
}

TEST(Trends, AreTheMeansOfTheWindowsThatEndWithinTheSpanSinceTheLastJoin) {
  Random random(1);
  std::vector<Interval> windows;
  std::vector<double> values;
  for (const Interval& window : grid(600, 10)) {
    if (random.below(4) == 0) continue;
    windows.push_back(window);
    values.push_back(random.normal());
  }
  const Subject subject{.joins_s = {1500, 1505, 4000}};
  for (const double span_s : {1, 10, 70, 75, 900, 10000}) {
    const auto means = trailing_means(values, windows, subject.joins_s, seconds(span_s));
    for (std::size_t row = 0; row < windows.size(); ++row) {
      double sum = 0;
      double count = 0;
      for (std::size_t i = 0; i <= row; ++i) {
        if (windows[row].end_s - windows[i].end_s >= span_s ||
            subject.part_at(windows[i].end_s) != subject.part_at(windows[row].end_s))
          continue;
        sum += values[i];
        ++count;
      }
      ASSERT_NEAR(means[row], sum / count, 1e-12) << span_s << " s, row " << row;
    }
  }
}

TEST(Trends, AHugeValueLeavesNoTraceOnceItHasPassed) {
  const auto means =
      trailing_means(std::vector<double>{1, 1e30, 1, 2, 3, 4}, grid(6, 1), {}, seconds(3));
  EXPECT_EQ(means[4], 2);
  EXPECT_EQ(means[5], 3);
}

TEST(Trends, AnExponentialMeanFollowsAStepWithItsTimeConstant) {
  std::vector<double> values(200);
  std::fill(values.begin() + 100, values.end(), 1);
  const TrendOptions trends{.spans = {seconds(10)}, .mean = TrendMean::exponential};
  const std::vector<double> means = trends.of(values, grid(200, 1), {}).at(0);
  EXPECT_EQ(means[99], 0);
  for (int since = 1; since <= 100; ++since)
    ASSERT_NEAR(means[99 + since], 1 - std::pow(0.9, since), 1e-5) << since;
}

TEST(Trends, AnExponentialBaselineTakesOutALevelFromTheFirstWindowAndAfterAJoin) {
  std::vector<double> values(50, 70);
  std::fill(values.begin() + 20, values.end(), -500);
  const TrendOptions trends{
      .spans = {seconds(1), seconds(6)}, .baseline = seconds(500), .mean = TrendMean::exponential};
  for (const std::vector<double>& trend : trends.of(values, grid(50, 1), std::vector{20.5})) {
    for (const double value : trend) ASSERT_NEAR(value, 0, 1e-9);
  }
}

TEST(Trends, ColumnsAreChosenByNameOrPattern) {
  const std::vector<std::string> names = {"raw/delta/C3", "raw/delta/C4", "raw/beta/C3", "C3"};
  TrendOptions trends{.spans = {hours(1)}, .columns = {"*/beta/*", "raw/*C4", "C3"}};
  EXPECT_EQ(trends.chosen(names), (std::vector<std::size_t>{1, 2, 3}));
  trends.columns = {"raw/delta/C5"};
  EXPECT_TRUE(test::fails_with([&] { static_cast<void>(trends.chosen(names)); },
                               {"trends.columns", "raw/delta/C5"}));
}

TEST(Covariates, TheDiaryKnowsOnlySeizuresThatHaveEnded) {
  // One that is under way at 3 h, and one of no length at the very end of a window.
  const Subject subject{.seizures = {{9000, 12600}, {18000, 18000}}};
  const Matrix values = covariate_values(Covariate::time_since_seizure, subject, grid(6, 3600));
  const std::vector<double> hours_since = {1, 2, 3, 0.5, 1.5, 1};
  for (std::size_t row = 0; row < values.rows(); ++row)
    EXPECT_NEAR(std::expm1(values(row, 0)), hours_since[row], 1e-5) << row;
}

TEST(Covariates, TheSeizureRateIsTheDecayedSumOverTheRateSoFar) {
  const Subject subject{.seizures = {{5400, 5460}, {90000, 90060}, {90500, 94000}}};
  const Matrix values = covariate_values(Covariate::seizure_rate, subject, grid(100, 3600));
  const std::vector<double> spans_h = {24, 168, 720};
  for (std::size_t row = 0; row < values.rows(); ++row) {
    const auto hour = static_cast<double>(row + 1);
    for (std::size_t c = 0; c < spans_h.size(); ++c) {
      double decayed = 0;
      double count = 0;
      for (const Seizure& seizure : subject.seizures) {
        if (seizure.end_s >= hour * 3600) continue;
        decayed += std::exp((seizure.onset_s / 3600 - hour) / spans_h[c]) / spans_h[c];
        ++count;
      }
      ASSERT_NEAR(values(row, c), std::log1p(decayed * (hour + 24) / (count + 1)), 1e-6) << row;
    }
  }
}

TEST(ForecastLabels, AreTheOutcomesOfThePeriodAndLeaveOutTimeThatIsClosed) {
  // Lead seizures at 5.5 h and on the stroke of 16 h, and one at 7.5 h that belongs to the first.
  const Subject subject{.seizures = {{19800, 19800}, {27000, 27000}, {57600, 57600}}};
  const auto labels_for = [&](double gap_h, double period_h) {
    std::string text;
    for (const Label label :
         label_windows(subject, grid(20, 3600), {.lead_gap = hours(4)},
                       {.preictal = hours(period_h), .gap = hours(gap_h), .as_forecast = true})
             .labels)
      text += label == Label::preictal ? 'P' : label == Label::interictal ? '.' : '-';
    return text;
  };
  // The windows end at 1 h to 20 h. A lead seizure can begin again at 11.5 h, and at 20 h.
  EXPECT_EQ(labels_for(0, 1), "....P-----....P---..");
  EXPECT_EQ(labels_for(0, 3), "..PPP---....PPP-....");
  EXPECT_EQ(labels_for(2, 1), "..P..---....P..-....");
}

TEST(Covariates, TheTimeOfDayFollowsTheRecordingsClock) {
  Subject subject{
      .recordings = {{.stretches = {{0, 86400}}, .clock_s = 86400.0 * 18000 + 5 * 3600}}};
  const Matrix values = covariate_values(Covariate::time_of_day, subject, grid(1, 3600));
  const std::vector<float> at_six = {1, 0, 0, -1};
  for (std::size_t c = 0; c < at_six.size(); ++c) EXPECT_NEAR(values(0, c), at_six[c], 1e-6);

  subject.joins_s = {100};
  EXPECT_TRUE(test::fails_with([&] { covariate_values(Covariate::time_of_day, subject, {}); },
                               {"spacing", "unknown", "time_of_day"}));
}

/// Six seizures, with an effect in the 20 minutes before each, and labels for three lengths.
class PreictalTuning : public ::testing::Test {
 protected:
  PreictalTuning() {
    for (int i = 1; i <= 6; ++i) subject.seizures.push_back({i * 14400.0, i * 14400.0 + 60});
    Random random(1);
    for (std::size_t row = 0; row < values.rows(); ++row) {
      const bool is_near = row % 240 >= 220;
      values(row, 0) = static_cast<float>(random.normal() + (is_near ? 3 : 0));
    }
    options.tuning.preictal = {minutes(80), minutes(20), minutes(40)};
    study = {values.view(), labelled(minutes(10))};
    for (const Duration preictal : options.tuning.preictal) {
      const LabelledWindows other = labelled(preictal);
      study.labellings.push_back({other.labels, other.cluster_of});
    }
  }

  [[nodiscard]] LabelledWindows labelled(Duration preictal) const {
    return label_windows(subject, grid(1440, 60), {}, {.preictal = preictal});
  }

  Subject subject;
  Matrix values{1440, 1};
  FitOptions options{Choice<Model>("logistic")};
  Study study;
};

TEST_F(PreictalTuning, FindsTheLengthOfTheEffectAndTrainsWithIt) {
  const FittedModel fitted = fit_model(TrainingData(study), options, Random(1));
  EXPECT_EQ(fitted.tuned.at("preictal"), "20min");
  EXPECT_EQ(fitted.tuned.at("settings_tried"), 3);
  EXPECT_EQ(fitted.preictal_rows, 6 * 20);
}

TEST_F(PreictalTuning, DoesNotSeeTheTestBlock) {
  const auto last_fold = [&] {
    return cross_validate(study, *Choice<Protocol>("prospective"), options, Random(1)).folds.at(3);
  };
  const FoldResult before = last_fold();
  ASSERT_GT(before.test_time.start_s, 5 * 14400);
  for (std::size_t row = 1440 - 80; row < 1440; ++row) values(row, 0) += 50;
  EXPECT_EQ(to_json(last_fold().fit), to_json(before.fit));
}

TEST_F(PreictalTuning, ASeizureThatIsNotTrainedOnLabelsNoTrainingRow) {
  std::vector<std::size_t> rows(1440 - 40);
  std::iota(rows.begin(), rows.end(), 0);
  const TrainingData longest = TrainingData(study, rows).relabelled(0);
  EXPECT_EQ(longest.windows().preictal_counts(), (std::vector<std::size_t>{80, 80, 80, 80, 80, 0}));
  EXPECT_EQ(longest.windows().labels.back(), Label::neither);
}

}  // namespace
}  // namespace prodrome
