#include <cmath>
#include <limits>
#include <numeric>

#include "models/problems.hpp"

namespace prodrome::test {
namespace {

TEST(RandomForest, LearnsAnInteractionAndCreditsItsColumns) {
  const auto forest = model(R"("random_forest")")->fit(chequered(1500, 6, 1), Random(1));
  EXPECT_GT(auc_on(*forest, chequered(500, 6, 2)), 0.99);
  const std::vector<double> importances = forest->importances();
  // scikit-learn gives 0.71 to 0.79 over eight such problems.
  EXPECT_NEAR(importances.at(0) + importances.at(1), 0.75, 0.05);
}

TEST(RandomForest, CutsHalfwayBetweenTheClasses) {
  std::vector<float> values(40, 1);
  std::vector<std::uint8_t> labels(40, 0);
  values.resize(80, 3);
  labels.resize(80, 1);
  const auto forest = model(R"("random_forest")")->fit(one_column(values, labels), Random(1));
  EXPECT_EQ(scores_of(*forest, one_column({-9, 2, 2.001F, 9}, {}).features),
            (std::vector<float>{0, 0, 1, 1}));
}

TEST(RandomForest, SeparatesNeighbouringAndExtremeFloats) {
  const float most = std::numeric_limits<float>::max();
  const float odd = std::nextafter(1.0F, 2.0F);
  std::vector<float> values;
  std::vector<std::uint8_t> labels;
  for (int i = 0; i < 30; ++i) {
    values.insert(values.end(), {-most, odd, std::nextafter(odd, 2.0F), most});
    labels.insert(labels.end(), {0, 1, 0, 1});
  }
  const TrainingSet data = one_column(values, labels);
  const auto forest = model(R"("random_forest")")->fit(data, Random(1));
  EXPECT_EQ(scores_of(*forest, data.features), std::vector<float>(labels.begin(), labels.end()));
}

// The last row has half of the weight. Equal chances would leave it out of 37 % of the trees.
TEST(RandomForest, DrawsRowsByTheirWeight) {
  TrainingSet data = one_column(std::vector<float>(100), std::vector<std::uint8_t>(100));
  data.labels.back() = 1;
  data.weights.back() = 99;
  const auto forest = model(R"("random_forest")");
  // Without a cut, the score is that row's share of 10,000 draws, which has an error of 0.005.
  EXPECT_NEAR(scores_of(*forest->fit(data, Random(1)), data.features).back(), 0.5, 0.02);
  data.features(99, 0) = 1;
  EXPECT_EQ(scores_of(*forest->fit(data, Random(1)), data.features).back(), 1);
}

TEST(RandomForest, RefusesTreesThatLoopOrReachOutside) {
  const auto load = [](const std::string& tree) {
    return [tree] {
      (void)model(R"("random_forest")")->load(Json::parse(R"({"trees": [)" + tree + "]}"), 2);
    };
  };
  EXPECT_NO_THROW(load(R"({"left": [1,0,0], "column": [1,0,0], "value": [5,0,1]})")());
  EXPECT_TRUE(fails_with(load(R"({"left": [1,1,0], "column": [1,0,0], "value": [5,0,1]})"),
                         {"trees[0]", "damaged", "children"}));
  EXPECT_TRUE(
      fails_with(load(R"({"left": [2,0,0], "column": [1,0,0], "value": [5,0,1]})"), {"children"}));
  EXPECT_TRUE(
      fails_with(load(R"({"left": [1,0,0], "column": [2,0,0], "value": [5,0,1]})"), {"column"}));
  EXPECT_TRUE(fails_with(load(R"({"left": [1,0,0], "column": [1,0,0], "value": [5,0,2]})"),
                         {"probability"}));
  EXPECT_TRUE(fails_with(load(""), {"no trees"}));
}

TEST(GradientBoosting, OneStumpTakesANewtonStepFromEvenOdds) {
  // Each side has gradient ±4 and hessian 2, so its output is 0.3 × 4 / (2 + 1).
  std::vector<float> values(8, 1);
  std::vector<std::uint8_t> labels(8, 0);
  values.resize(16, 3);
  labels.resize(16, 1);
  const TrainingSet data = one_column(values, labels);
  const std::vector<float> scores = scores_of(
      *model(R"({"type": "gradient_boosting", "trees": 1})")->fit(data, Random(1)), data.features);
  EXPECT_NEAR(scores.front(), 1 / (1 + std::exp(0.4)), 1e-6);
  EXPECT_NEAR(scores.back(), 1 / (1 + std::exp(-0.4)), 1e-6);
}

TEST(GradientBoosting, StartsFromTheWeightedShareOfTheClasses) {
  TrainingSet data = one_column(std::vector<float>(10), {1, 0, 0, 0, 0, 0, 0, 0, 0, 0});
  const auto score = [&] {
    const auto boosted = model(R"({"type": "gradient_boosting", "trees": 1})");
    return scores_of(*boosted->fit(data, Random(1)), data.features).front();
  };
  EXPECT_NEAR(score(), 0.1, 1e-6);
  data.weights.front() = 3;
  EXPECT_NEAR(score(), 0.25, 1e-6);
  data.labels.front() = 0;
  EXPECT_NEAR(score(), 0, 1e-6);
}

std::size_t nodes_in_first_tree(const std::string& spec, const TrainingSet& data) {
  return model(spec)->fit(data, Random(1))->save().at("trees").items()[0].at("left").items().size();
}

TEST(GradientBoosting, GrowthIsLimitedByDepthOrByLeaves) {
  const TrainingSet data = shifted(2000, 4, 1);
  EXPECT_EQ(
      nodes_in_first_tree(R"({"type": "gradient_boosting", "trees": 1, "max_depth": 2})", data), 7);
  EXPECT_EQ(nodes_in_first_tree(
                R"({"type": "gradient_boosting", "trees": 1, "growth": "leaf_wise"})", data),
            2 * 31 - 1);
}

TEST(AdaBoost, VotesWithTheLogOddsOfItsWeightedErrors) {
  // The first stump misses the last row (error 1/6). That row then has half of the weight, and the
  // second stump, which cuts it off, misses two rows of weight 1/10.
  const TrainingSet data = one_column({1, 2, 3, 4, 5, 6}, {0, 0, 0, 1, 1, 0});
  const auto boosted = model(R"({"type": "adaboost", "trees": 2})")->fit(data, Random(1));
  const std::vector<float> scores = scores_of(*boosted, data.features);
  EXPECT_NEAR(scores[0], 1 / (1 + 5.0 * 4), 1e-6);
  EXPECT_NEAR(scores[3], 1 / (1 + 4.0 / 5), 1e-6);
}

TEST(DecisionTree, PruningRemovesWhatOnlyFitsNoise) {
  const TrainingSet data = problem(1000, 3, 1, [](std::span<float> row, Random& random) {
    return (row[1] > 0) != (random.uniform() < 0.05);
  });
  EXPECT_EQ(nodes_in_first_tree(R"("decision_tree")", data), 3);
  EXPECT_EQ(nodes_in_first_tree(R"({"type": "decision_tree", "criterion": "gini"})", data), 3);
  EXPECT_GT(nodes_in_first_tree(
                R"({"type": "decision_tree", "criterion": "gini", "confidence": null})", data),
            50);
}

TEST(OneR, CutsTheWeatherDataAsWekaDoes) {
  // With buckets of 3, Weka's OneR cuts the temperatures of its weather data at 77.5.
  const TrainingSet data = one_column({64, 65, 68, 69, 70, 71, 72, 72, 75, 75, 80, 81, 83, 85},
                                      {1, 0, 1, 1, 1, 0, 0, 1, 1, 1, 0, 1, 1, 0});
  const Json saved = model(R"({"type": "one_r", "min_bucket": 3})")->fit(data, Random(1))->save();
  EXPECT_EQ(saved.get_vector<float>("thresholds"), std::vector{77.5F});
}

TEST(Ripper, FindsTwoPlantedRulesThroughNoise) {
  const auto planted = [](double noise) {
    return [noise](std::span<float> row, Random& random) {
      return ((row[0] > 0.5F && row[1] < 0) || row[2] > 1) != (random.uniform() < noise);
    };
  };
  const auto rules = model(R"("ripper")")->fit(problem(2000, 5, 1, planted(0.05)), Random(1));
  EXPECT_EQ(rules->save().at("rules").items().size(), 2);
  EXPECT_GT(auc_on(*rules, problem(500, 5, 2, planted(0))), 0.98);
}

TEST(Ripper, DescribesInterictalWhenTheClassesTie) {
  std::vector<float> values(60);
  std::iota(values.begin(), values.end(), 0);
  std::vector<std::uint8_t> labels(60, 1);
  std::fill_n(labels.begin(), 30, 0);
  const Json saved = model(R"("ripper")")->fit(one_column(values, labels), Random(1))->save();
  EXPECT_LT(saved.get_vector<float>("scores").front(), 0.5F);
}

TEST(ThresholdRanking, SumsTheBestOfEachRankingAgainstTheirPreictalMeans) {
  // Preictal means are 2, 2 and 2. Column 1 is most often above its mean in preictal rows, and
  // column 2 most often below it in interictal ones.
  const std::vector<float> values = {1, 3, 1, 1, 3, 1, 4, 0, 4, /**/ 1, 5, 1, 3, 5, 0};
  TrainingSet data{Matrix(5, 3), {1, 1, 1, 0, 0}, std::vector<float>(5, 1)};
  std::copy(values.begin(), values.end(), data.features.values().begin());
  const auto classifier = model(R"("threshold_ranking")")->fit(data, Random(1));
  EXPECT_EQ(classifier->save().get_vector<int>("columns"), (std::vector{1, 2}));
  const std::vector<float> scores = scores_of(*classifier, data.features);
  EXPECT_LT(scores[0], 0.5F);  // 3 + 1 is not above 4
  EXPECT_GT(scores[4], 0.5F);
  EXPECT_GT(scores[3], scores[4]);
}

}  // namespace
}  // namespace prodrome::test
