#include <cmath>
#include <limits>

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

}  // namespace
}  // namespace prodrome::test
