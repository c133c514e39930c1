// The paired test, the ROC curve and t-SNE, against SciPy 1.17 and scikit-learn 1.9.

#include <cmath>

#include "prodrome/validation/window_metrics.hpp"
#include "report/statistics/roc.hpp"
#include "report/statistics/signed_rank.hpp"
#include "report/statistics/tsne.hpp"
#include "support/support.hpp"

namespace prodrome {
namespace {

double p_of(const std::vector<double>& differences) {
  return signed_rank_test(differences).p.value_or(-1);
}

TEST(SignedRank, AgreesWithScipy) {
  // wilcoxon(d, method="exact")
  EXPECT_DOUBLE_EQ(p_of({6, 8, 14, 16, 23, 24, 28, 29, 41, -48, 49, 56, 60, -67, 75}),
                   0.041259765625);
  EXPECT_DOUBLE_EQ(p_of({1, 2, 3, 4, 5, 6}), 0.03125);
  EXPECT_DOUBLE_EQ(p_of({1, -2}), 1);
  std::vector<double> many(24);
  for (int i = 0; i < 24; ++i) many[i] = (i + 1) * (i % 4 == 1 ? -1 : 1);
  EXPECT_DOUBLE_EQ(p_of(many), 0.024863600730895996);
  // wilcoxon(d, method=PermutationMethod(n_resamples=inf)), which is exact with ties and zeros.
  EXPECT_DOUBLE_EQ(p_of({2, 2, -2, 0, 4, 4, 6, -1, 0, 2, 6, 10}), 0.01953125);
  EXPECT_DOUBLE_EQ(p_of({1, 1, 1, 1, 1, -1, 1, 1}), 0.0703125);
}

TEST(SignedRank, RoundingNeitherBreaksATieNorMakesADifference) {
  EXPECT_DOUBLE_EQ(p_of({0.8 - 0.6, 1, 1 - 0.8, 0.4 - 0.2, 0.4 - 0.6, 0.1 + 0.2 - 0.3}),
                   p_of({1, 5, 1, 1, -1}));
  EXPECT_FALSE(signed_rank_test(std::vector{0.0, 0.1 + 0.2 - 0.3}).p);
  EXPECT_FALSE(signed_rank_test({}).p);
}

TEST(Roc, EnclosesTheAreaThatRanksGive) {
  for (const double grain : {1e-9, 0.5}) {
    Random random(3);
    std::vector<Score> scores;
    std::vector<double> values;
    std::vector<Label> labels;
    for (int i = 0; i < 5000; ++i) {
      labels.push_back(i % 10 == 0   ? Label::preictal
                       : i % 10 == 1 ? Label::neither
                                     : Label::interictal);
      values.push_back(std::round((random.normal() + (i % 10 < 2 ? 1 : 0)) / grain));
      scores.push_back({static_cast<double>(i), values.back()});
    }
    const std::vector<RocPoint> curve = roc_curve(scores, labels);
    double area = 0;
    for (std::size_t i = 1; i < curve.size(); ++i) {
      area += (curve[i].false_positive_share - curve[i - 1].false_positive_share) *
              (curve[i].sensitivity + curve[i - 1].sensitivity) / 2;
    }
    EXPECT_NEAR(area, area_under_roc(values, labels).value_or(0), 2e-4);
    EXPECT_LT(curve.size(), 2000);
  }
}

TEST(Tsne, NeighbourProbabilitiesAgreeWithScikitLearn) {
  const std::vector<float> points = {0, 0, 1, 0, 0, 2, 3, 3, 4, 2.5, -1, 5};
  const Matrix p = neighbour_probabilities({points.data(), 6, 2, 2}, 2.5);
  // Rows 0 and 3 of manifold._t_sne._joint_probabilities.
  const std::vector first = {0.0, 0.101735, 0.077711, 0.005665, 0.005298, 0.005853};
  const std::vector fourth = {0.005665, 0.011128, 0.014584, 0.0, 0.120318, 0.014671};
  for (std::size_t j = 0; j < 6; ++j) {
    EXPECT_NEAR(p(0, j), first[j], 5e-6);
    EXPECT_NEAR(p(3, j), fourth[j], 5e-6);
  }
}

TEST(Tsne, FitsAsWellAsScikitLearnAndRepeats) {
  Matrix rows(150, 5);
  for (int i = 0; i < 150; ++i) {
    for (int c = 0; c < 5; ++c)
      rows(i, c) =
          static_cast<float>(std::sin((i + 1) * (i + 1) * (c + 1) * 0.37) + (i % 3 == c ? 3 : 0));
  }
  const Matrix p = neighbour_probabilities(rows.view(), 20);
  const Matrix map = embed_tsne(rows.view(), 20, Random(1));
  double kernels = 0;
  double divergence = 0;
  for (std::size_t i = 0; i < 150; ++i) {
    for (std::size_t j = 0; j < 150; ++j) {
      const double kernel =
          1 / (1 + std::pow(map(i, 0) - map(j, 0), 2) + std::pow(map(i, 1) - map(j, 1), 2));
      kernels += i == j ? 0 : kernel;
      divergence += p(i, j) > 0 ? p(i, j) * std::log(p(i, j) / kernel) : 0;
    }
  }
  // TSNE(perplexity=20, method="exact", init="random") reaches 0.161 to 0.189 with five seeds.
  EXPECT_NEAR(divergence + std::log(kernels), 0.175, 0.03);
  EXPECT_TRUE(std::ranges::equal(map.values(), embed_tsne(rows.view(), 20, Random(1)).values()));
}

TEST(Tsne, StaysFiniteWhenManyRowsAreEqual) {
  Matrix rows(41, 1);
  rows(0, 0) = 5;
  const Matrix map = embed_tsne(rows.view(), 10, Random(1));
  for (const float value : map.values()) EXPECT_TRUE(std::isfinite(value));
}

}  // namespace
}  // namespace prodrome
