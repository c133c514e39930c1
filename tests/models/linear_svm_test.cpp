#include "models/svm/l1_newton.hpp"
#include "problems.hpp"

namespace prodrome::test {
namespace {

constexpr std::size_t kRows = 1200;
constexpr std::size_t kTooManyColumns = 1001;
static_assert(models::suits_l1_newton(kRows, 40) &&
              !models::suits_l1_newton(kRows, kTooManyColumns));

std::unique_ptr<Classifier> fit_l1(const TrainingSet& data, double c, double tolerance = 1e-3) {
  const Choice<Model> svm(Json::object(
      {{"type", "linear_svm"}, {"penalty", "l1"}, {"c", c}, {"tolerance", tolerance}}));
  return svm->fit(data, Random(1));
}

/// Constant columns change nothing but the solver, which is LIBLINEAR's for so many.
TrainingSet padded(const TrainingSet& data) {
  TrainingSet wide{Matrix(data.labels.size(), kTooManyColumns), data.labels, data.weights};
  for (std::size_t row = 0; row < data.labels.size(); ++row)
    std::ranges::copy(data.features.row(row), wide.features.row(row).begin());
  return wide;
}

TEST(LinearSvm, TheL1PenaltyZeroesUselessColumns) {
  for (const std::size_t rows : {std::size_t{300}, kRows}) {
    EXPECT_EQ(fit_l1(shifted(rows, 4, 1), 3.0 / static_cast<double>(rows))->importances(),
              (std::vector<double>{0, 1, 0, 0}));
  }
}

// With the classes at ±1, the objective is |w| + c n (1 − w)².
TEST(LinearSvm, TheL1WeightOfTwoPointsIsItsClosedForm) {
  TrainingSet data = one_column(std::vector<float>(kRows, -1), std::vector<std::uint8_t>(kRows));
  for (std::size_t row = 0; row < kRows; row += 2) {
    data.features(row, 0) = 1;
    data.labels[row] = 1;
  }
  for (const double c : {1e-12, 1e-4, 1e-3, 0.01, 1.0}) {
    const double weight = std::max(0.0, 1 - 1 / (2 * c * kRows));
    EXPECT_NEAR(scores_of(*fit_l1(data, c, 1e-6), data.features)[0], 1 / (1 + std::exp(-weight)),
                1e-5)
        << c;
  }
}

TEST(LinearSvm, NewtonsMethodAgreesWithLiblinear) {
  TrainingSet data = shifted(kRows, 12, 1);
  for (std::size_t row = 0; row < kRows; ++row) {
    data.features(row, 4) = data.features(row, 1);
    data.features(row, 5) += 2 * data.features(row, 1);
    data.features(row, 6) = 7;
    data.weights[row] = data.labels[row] == 1 ? 0.1F : 1;
  }
  const TrainingSet wide = padded(data);
  for (const double c : {0.003, 0.1, 1e3, 1e12}) {
    const auto ours = scores_of(*fit_l1(data, c, 1e-7), data.features);
    const auto theirs = scores_of(*fit_l1(wide, c, 1e-7), wide.features);
    for (std::size_t row = 0; row < kRows; ++row) ASSERT_NEAR(ours[row], theirs[row], 1e-4) << c;
  }
}

// Few rows or none keep a loss, so the Hessian is singular.
TEST(LinearSvm, AClippedColumnScoresAnOutlierAsItsLimitAfterSavingToo) {
  // The training values have the mean 0 and the deviation 1.
  const Choice<Model> clipping = model(R"({"type": "logistic", "clip": 3})");
  const auto fitted = clipping->fit(one_column({-1, -1, 1, 1}, {0, 0, 1, 1}), Random(1));
  const Matrix far = one_column({2.9F, 3, 1e6F}, {0, 0, 0}).features;
  const std::vector<float> scores = scores_of(*clipping->load(fitted->save(), 1), far);
  EXPECT_LT(scores[0], scores[1]);
  EXPECT_EQ(scores[1], scores[2]);
  EXPECT_EQ(scores, scores_of(*fitted, far));
}

TEST(LinearSvm, TheL1SolverPartsClassesThatLieApart) {
  const TrainingSet data =
      problem(kRows, 40, 1, [](std::span<float> row, Random&) { return row[0] + row[1] > 0; });
  for (const double c : {100.0, 1e12}) EXPECT_EQ(auc_on(*fit_l1(data, c, 1e-9), data), 1) << c;
}

TEST(LinearSvm, ConstantColumnsLeaveTheL1SolverOnlyTheBias) {
  TrainingSet data = one_column(std::vector<float>(kRows, 3), std::vector<std::uint8_t>(kRows));
  std::fill_n(data.labels.begin(), kRows / 4, 1);
  // |b| + n / 4 (1 − b)² + 3 n / 4 (1 + b)² is least here.
  const double bias = -0.5 + 0.5 / kRows;
  EXPECT_NEAR(scores_of(*fit_l1(data, 1, 1e-6), data.features)[0], 1 / (1 + std::exp(-bias)), 1e-5);
}

}  // namespace
}  // namespace prodrome::test
