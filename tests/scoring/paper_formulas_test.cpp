// Each paper's metrics, against values that follow from its own tables.

#include <cmath>

#include "prodrome/scoring/alarm_fitting.hpp"
#include "prodrome/validation/window_metrics.hpp"
#include "scoring/event_metrics.hpp"
#include "scoring/window_metrics.hpp"
#include "support/support.hpp"

namespace prodrome {
namespace {

/// Windows of 5 s: the interictal ones, and then the preictal ones of one seizure.
LabelledWindows two_classes(int interictal, int preictal) {
  std::vector<Interval> windows(interictal + preictal);
  for (int i = 0; i < interictal + preictal; ++i) windows[i] = {5.0 * i, 5.0 * i + 5};
  const double onset_s = windows.back().end_s;
  return label_windows({.seizures = {{onset_s, onset_s + 10}}}, windows, {},
                       {seconds(5 * preictal), {}, {}, {}});
}

/// With the first windows of each class positive.
PerWindowMetrics per_window(int interictal, int false_positives, int preictal, int true_positives,
                            double decision_s) {
  std::vector<double> firings_s;
  for (int i = 1; i <= false_positives; ++i) firings_s.push_back(5.0 * i);
  for (int i = 1; i <= true_positives; ++i) firings_s.push_back(5.0 * (interictal + i));
  return per_window_metrics(two_classes(interictal, preictal), firings_s, decision_s);
}

TEST(ForestPaper, SpecificityAndPFollowFromTheRate) {
  // Table 2, chb20: 6 of 6 seizures, and 0.125 false alarms per hour in 23.97 h.
  const auto metrics = event_metrics(
      {.lead_seizures = 6, .predicted = 6, .false_alarms = 3, .interictal_s = 23.97 * 3600}, {});
  EXPECT_NEAR(metrics.false_alarms_per_hour.value(), 0.125, 0.0005);
  EXPECT_NEAR(metrics.specificity_from_rate.value(), 0.9270, 0.00005);
  // Its p of 2.2e-08 takes the three false alarms over all 27.6 recorded hours.
  const auto recorded = event_metrics(
      {.lead_seizures = 6, .predicted = 6, .false_alarms = 3, .interictal_s = 27.6 * 3600}, {});
  EXPECT_NEAR(recorded.p_plain_rate.value(), 2.2e-8, 0.05e-8);
}

TEST(SynchronyPaper, SpecificityGivesItsRateAndPpvItsBalancedPpv) {
  // Section VII: 99.87 % is 0.94 false positives per hour.
  const auto metrics = per_window(10000, 13, 60, 2, 5);
  EXPECT_NEAR(metrics.window_specificity.value(), 0.9987, 1e-12);
  EXPECT_NEAR(metrics.false_positives_per_hour.value(), 0.94, 0.005);
  EXPECT_EQ(metrics.seizure_sensitivity.value(), 1);
  EXPECT_EQ(metrics.mean_lead_seconds.value(), 295);
  // Tables III and IV, ThAlgo on chb12: specificity 71.41 %, imbalance 13.52 %, PPV 5.83 % and BPPV
  // 31.07 %. The imbalance there is positives over negatives, and the first three give the last.
  const double false_positives = 1 - 0.7141;
  const double true_positives = false_positives * 0.0583 / (1 - 0.0583);
  const Confusion counts{true_positives, 0.1352 - true_positives, false_positives, 0.7141};
  EXPECT_NEAR(counts.ppv().value(), 0.0583, 1e-12);
  EXPECT_NEAR(counts.balanced_ppv().value(), 0.3107, 0.005);
}

TEST(BoostingPaper, ItsConstantsAreMeansOverMaxima) {
  // Table 8, patient 4.
  LabelledWindows windows = two_classes(10, 10);
  std::vector<Score> scores;
  for (int i = 0; i < 20; ++i) {
    const auto [mean, maximum] = i < 10 ? std::pair{0.002508, 0.01957} : std::pair{0.0644, 0.10319};
    scores.push_back({windows.windows[i].end_s, i % 10 == 0 ? maximum : (10 * mean - maximum) / 9});
  }
  const Choice<AlarmRule> open(Json::object({{"type", "two_level"}, {"fit_constants", true}}));
  const Json fitted = fit_alarm_rule(open, scores, windows, {5, 5}, {}).rule.spec();
  EXPECT_NEAR(fitted.get<double>("tau_n"), 0.12815, 1e-5);
  EXPECT_NEAR(fitted.get<double>("tau_n") / fitted.get<double>("tau_s"), 0.205, 0.0005);
  EXPECT_EQ(fitted.get<double>("p_max"), 0.10319);
}

TEST(BoostingPaper, ItsSopSegmentsCanBeTheSeizures) {
  // Table 8, patient 4: preictal scores are high, and those of the SOP are not.
  std::vector<Interval> spans(30);
  for (int i = 0; i < 30; ++i) spans[i] = {5.0 * i, 5.0 * i + 5};
  const LabelledWindows windows =
      label_windows({.seizures = {{100, 150}}}, spans, {}, {seconds(50), {}, {}, {}});
  std::vector<Score> scores;
  for (int i = 0; i < 30; ++i) {
    const auto [mean, maximum] = i < 10   ? std::pair{0.002508, 0.01957}
                                 : i < 20 ? std::pair{0.5, 0.9}
                                          : std::pair{0.0644, 0.10319};
    scores.push_back({spans[i].end_s, i % 10 == 0 ? maximum : (10 * mean - maximum) / 9});
  }
  const Choice<AlarmRule> open(
      Json::object({{"type", "two_level"}, {"fit_constants", true}, {"tau_s_from", "ictal"}}));
  EXPECT_NEAR(fit_alarm_rule(open, scores, windows, {5, 5}, {}).rule->threshold(), 0.376, 0.0005);
}

TEST(LstmPaper, ItsRateCountsOneDecisionForEachSequence) {
  // Table 3, case 4 at 15 min: sequences of 45 windows, specificity 99.05 %, 0.15 per hour.
  EXPECT_NEAR(per_window(10000, 95, 180, 180, 45 * 5).false_positives_per_hour.value(), 0.15,
              0.005);
}

TEST(MrmrPaper, ItsKappaAndF1FollowFromItsFprAsAShareOfWindows) {
  // Table 4, optimal subsets. Its classes are of one size, and its metrics are means over folds.
  for (const auto& [fpr, sensitivity, f1, kappa] : {std::tuple{0.024, 0.986, 0.982, 0.963},
                                                    {0.055, 0.962, 0.954, 0.907},
                                                    {0.060, 0.973, 0.957, 0.913},
                                                    {0.045, 0.971, 0.963, 0.926}}) {
    const Confusion counts{sensitivity, 1 - sensitivity, fpr, 1 - fpr};
    EXPECT_NEAR(counts.kappa().value(), kappa, 0.0015);
    EXPECT_NEAR(counts.f1().value(), f1, 0.0015);
  }
}

TEST(WindowMetrics, MatchACaseWorkedByHand) {
  const std::vector<Label> labels = {Label::preictal, Label::interictal, Label::preictal,
                                     Label::neither,  Label::interictal, Label::interictal};
  const std::vector<double> scores = {0.9, 0.8, 0.4, 1, 0.3, 0.1};
  EXPECT_NEAR(average_precision(scores, labels).value(), (1 + 2.0 / 3) / 2, 1e-12);
  EXPECT_NEAR(brier_score(scores, labels).value(), (0.01 + 0.64 + 0.36 + 0.09 + 0.01) / 5, 1e-12);
  EXPECT_NEAR(confusion_at(0.5, scores, labels).mcc().value(),
              (1 * 2 - 1 * 1) / std::sqrt(2 * 2 * 3 * 3), 1e-12);
  EXPECT_FALSE(confusion_at(2, scores, labels).ppv());

  const LabelledWindows windows = two_classes(3, 1);
  const std::vector<Score> forecast = {{5, 0.25}, {10, 0.25}, {15, 0.25}, {20, 0.25}};
  EXPECT_NEAR(metrics_of_windows({}, forecast, windows, {}).window_metrics->brier_skill.value(), 0,
              1e-12);
  EXPECT_EQ(to_json(reliability(forecast, windows.labels), kAnywhere).dump(),
            R"([{"mean_score": 0.25, "preictal_share": 0.25, "windows": 4}])");
}

}  // namespace
}  // namespace prodrome
