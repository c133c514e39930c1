#include <algorithm>
#include <cmath>

#include "problems.hpp"

namespace prodrome::test {
namespace {

constexpr std::size_t kRows = 1200;

std::unique_ptr<Classifier> fit_l1(const TrainingSet& data, double c, double tolerance = 1e-3) {
  const Choice<Model> svm(Json::object(
      {{"type", "linear_svm"}, {"penalty", "l1"}, {"c", c}, {"tolerance", tolerance}}));
  return svm->fit(data, Random(1));
}

TEST(LinearSvm, TheL1PenaltyZeroesUselessColumns) {
  EXPECT_EQ(fit_l1(shifted(kRows, 4, 1), 3.0 / kRows)->importances(),
            (std::vector<double>{0, 1, 0, 0}));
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

TEST(LinearSvm, ConstantColumnsLeaveTheL1SolverOnlyTheBias) {
  TrainingSet data = one_column(std::vector<float>(kRows, 3), std::vector<std::uint8_t>(kRows));
  std::fill_n(data.labels.begin(), kRows / 4, 1);
  // |b| + n / 4 (1 − b)² + 3 n / 4 (1 + b)² is least here.
  const double bias = -0.5 + 0.5 / kRows;
  EXPECT_NEAR(scores_of(*fit_l1(data, 1, 1e-6), data.features)[0], 1 / (1 + std::exp(-bias)), 1e-5);
}

}  // namespace
}  // namespace prodrome::test
