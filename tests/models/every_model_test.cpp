#include <algorithm>
#include <cmath>
#include <filesystem>
#include <limits>
#include <numeric>

#include "models/batched.hpp"
#include "models/problems.hpp"
#include "prodrome/core/parallel.hpp"
#include "prodrome/models/selection.hpp"
#include "support/external.hpp"

namespace prodrome::test {
namespace {

/// Every type of the catalog with its defaults, and the options that take another path.
std::vector<std::string> specs() {
  std::vector<std::string> all = {
      R"({"type": "gradient_boosting", "growth": "leaf_wise", "row_share": 0.7, "column_share": 0.7})",
      R"({"type": "linear_svm", "penalty": "l1"})",
      R"({"type": "logistic", "penalty": "l1"})",
      R"({"type": "logistic", "free_bias": true})",
      R"({"type": "decision_tree", "criterion": "gini", "max_depth": 3})",
      R"({"type": "lstm", "layers": [8, 8], "dropout": 0.2, "sequence_length": 2})",
  };
  for (const auto& entry : Model::catalog()) all.push_back(default_model(entry.type).dump());
  return all;
}

class EveryModel : public ::testing::TestWithParam<std::string> {
 protected:
  [[nodiscard]] std::unique_ptr<Classifier> fit(const TrainingSet& data) const {
    return model_->fit(data, Random(7));
  }

  Choice<Model> model_ = model(GetParam());
};

INSTANTIATE_TEST_SUITE_P(, EveryModel, ::testing::ValuesIn(specs()), [](const auto& test) {
  return model(test.param).type() + "_" + std::to_string(test.index);
});

TEST_P(EveryModel, LearnsAShiftWhateverTheUnits) {
  const auto in_odd_units = [](TrainingSet data) {
    for (std::size_t r = 0; r < data.labels.size(); ++r) {
      data.features(r, 0) *= 1e6F;
      data.features(r, 1) = 1e-9F * (data.features(r, 1) + 100);
      data.features(r, 2) = 4;
    }
    return data;
  };
  const auto classifier = fit(in_odd_units(shifted(600, 4, 1)));
  // The best single threshold gives Φ(1) = 0.84.
  EXPECT_GT(auc_on(*classifier, in_odd_units(shifted(600, 4, 2))), 0.8);
  const std::vector<double> importances = classifier->importances();
  ASSERT_EQ(model_->has_importances(), !importances.empty());
  if (importances.empty()) return;
  EXPECT_EQ(std::max_element(importances.begin(), importances.end()) - importances.begin(), 1);
  EXPECT_NEAR(std::accumulate(importances.begin(), importances.end(), 0.0), 1, 1e-9);
}

TEST_P(EveryModel, GivesTheSameScoresAfterSavingAndAtAnyThreadCount) {
  const TrainingSet data = shifted(300, 20, 1);
  const Matrix unseen = shifted(1100, 20, 2).features;
  set_thread_limit(1);
  const auto alone = fit(data);
  const std::vector<float> scores = scores_of(*alone, unseen);
  const std::string saved = alone->save().dump();
  set_thread_limit(0);
  parallel_for(3, [&](std::size_t) { EXPECT_EQ(fit(data)->save().dump(), saved); });
  EXPECT_EQ(scores_of(*model_->restore(Json::parse(saved), 20, alone->state()), unseen), scores);
}

TEST_P(EveryModel, FollowsClassWeights) {
  if (model_.type() == "threshold_ranking") return;  // it ranks within each class
  const auto positives = [&](float preictal_weight) {
    // Few distinct values, so that no model can tell the training rows apart.
    TrainingSet data = shifted(600, 2, 1);
    for (std::size_t r = 0; r < 600; ++r) {
      data.features(r, 0) = 0;
      data.features(r, 1) = std::round(data.features(r, 1));
      data.weights[r] = data.labels[r] == 1 ? preictal_weight : 2 - preictal_weight;
    }
    const std::vector<float> scores = scores_of(*fit(data), data.features);
    return std::count_if(scores.begin(), scores.end(), [](float s) { return s > 0.5F; });
  };
  EXPECT_GT(positives(1.8F), positives(0.2F) + 60);
}

TEST_P(EveryModel, GivesScoresInRangeOnDegenerateData) {
  const float most = std::numeric_limits<float>::max();
  const Matrix unseen = one_column({-most, -1, 0, 1e-44F, 3, most}, {}).features;
  for (const TrainingSet& data :
       {one_column({0, 1}, {0, 1}), one_column({3, 3, 3}, {1, 0, 0}),
        one_column({0, 1e-44F, 0, 1e-44F}, {0, 1, 0, 1}),
        one_column({-most, -most, -most, -most, -most, most, most, most, most, most},
                   {0, 0, 0, 0, 0, 1, 1, 1, 1, 1})}) {
    const auto fitted = fit(data);
    const auto loaded = model_->restore(Json::parse(fitted->save().dump()), 1, fitted->state());
    for (const float score : scores_of(*loaded, unseen)) {
      EXPECT_TRUE(score >= 0 && score <= 1) << score;
    }
  }
}

/// Calls `visit` with each value in `json` damaged in turn. Of a list, only the ends are.
void for_each_damage(Json& json, const std::function<void()>& visit) {
  const Json original = json;
  std::vector<Json> damages = {Json(), -1, 0, 3e38, 1'000'000, "x", Json::Array{}};
  if (json.is_array() && !json.items().empty()) {
    damages.emplace_back(Json::Array(json.items().begin() + 1, json.items().end()));
  }
  for (const Json& damage : damages) {
    json = damage;
    visit();
  }
  json = original;
  if (json.is_object()) {
    for (const auto& member : original.members()) for_each_damage(json[member.first], visit);
  } else if (json.is_array() && !json.items().empty()) {
    for_each_damage(json.items().front(), visit);
    for_each_damage(json.items().back(), visit);
  }
}

TEST_P(EveryModel, RefusesADamagedModelOrStillScoresInRange) {
  const TrainingSet data = shifted(60, 3, 1);
  const auto fitted = fit(data);
  Json saved = fitted->save();
  int refused = 0;
  for_each_damage(saved, [&] {
    try {
      const std::vector<float> scores =
          scores_of(*model_->restore(saved, 3, fitted->state()), data.features);
      EXPECT_TRUE(
          std::all_of(scores.begin(), scores.end(), [](float s) { return s >= 0 && s <= 1; }));
    } catch (const Error&) {
      ++refused;
    }
  });
  EXPECT_GT(refused, 20);
  EXPECT_TRUE(fails_with([&] { (void)model_->restore(saved, 1, fitted->state()); }, {"damaged"}));
}

TEST(Models, StartNoThreadsOfTheirOwn) {
  const auto threads = [] {
    return std::distance(std::filesystem::directory_iterator("/proc/self/task"), {});
  };
  set_thread_limit(1);
  const auto before = threads();
  const TrainingSet data = shifted(1000, 100, 1);
  for (const char* spec : {R"("svm")", R"({"type": "gradient_boosting", "trees": 3})"}) {
    (void)model(spec)->fit(data, Random(1));
    EXPECT_LE(threads(), before) << spec;
  }
  set_thread_limit(0);
}

TEST(Svm, TwoPointsHaveTheClosedFormSolution) {
  // Standardised, they are ±1, and the decision value is (K(x, 1) − K(x, −1)) / (1 − K(1, −1)).
  const auto svm = model(R"({"type": "svm", "c": 100, "gamma": 0.3})")
                       ->fit(one_column({0, 4}, {0, 1}), Random(1));
  const double decision =
      (std::exp(-0.3 * 0.25) - std::exp(-0.3 * 2.25)) / (1 - std::exp(-0.3 * 4));
  on_every_instruction_set([&] {
    EXPECT_NEAR(scores_of(*svm, one_column({3}, {}).features)[0], 1 / (1 + std::exp(-decision)),
                1e-6);
  });
}

TEST(GradientBoosting, SettingsThatShareTheirBinsReadAFewColumnsAtATime) {
  const std::array choices = {
      model(R"({"type": "gradient_boosting", "trees": 9, "row_share": 0.5})"),
      model(R"({"type": "gradient_boosting", "trees": 9, "max_depth": 1})")};
  TrainingSet data{Matrix(4500, 100), std::vector<std::uint8_t>(4500), std::vector<float>(4500, 1)};
  for (std::size_t row = 4300; row < 4500; ++row) data.features(row, 99) = data.labels[row] = 1;
  const auto read = [&](std::size_t first, std::size_t count) {
    std::vector<std::size_t> columns(count);
    std::iota(columns.begin(), columns.end(), first);
    EXPECT_LT(count, 50);
    return gather_columns(data.features.view(), columns);
  };
  const auto fitted = dynamic_cast<const models::FitsInBatches&>(*choices[0])
                          .fit_settings(std::array{&*choices[0], &*choices[1]},
                                        {100, data.labels, data.weights, read}, Random(1));
  for (std::size_t m = 0; m < choices.size(); ++m) {
    const std::vector<float> scores = scores_of(*fitted[m], data.features);
    EXPECT_LT(scores.front(), 0.1);
    EXPECT_GT(scores.back(), 0.9);
    EXPECT_EQ(scores, scores_of(*choices[m]->fit(data, Random(1)), data.features));
  }
}

// Each row has a mirror image in the other class, so the best bias is 0 with or without a penalty.
TEST(Logistic, AFreeBiasAgreesWithLiblinearWhereTheBiasIsZero) {
  TrainingSet data = shifted(2000, 5, 1);
  for (std::size_t row = 0; row < 1000; ++row) {
    data.features(row, 4) = data.features(row, 1);
    for (std::size_t c = 0; c < 5; ++c) data.features(1000 + row, c) = -data.features(row, c);
    data.labels[1000 + row] = 1 - data.labels[row];
  }
  for (const double c : {0.001, 1.0, 1e6}) {
    const auto scores = [&](bool free_bias) {
      const Choice<Model> logistic(Json::object(
          {{"type", "logistic"}, {"c", c}, {"tolerance", 1e-8}, {"free_bias", free_bias}}));
      return scores_of(*logistic->fit(data, Random(1)), data.features);
    };
    const std::vector<float> ours = scores(true);
    const std::vector<float> theirs = scores(false);
    for (std::size_t row = 0; row < 2000; ++row) ASSERT_NEAR(ours[row], theirs[row], 1e-4) << c;
  }
}

TEST(Logistic, RecoversTheFrequenciesOfTwoGroups) {
  const TrainingSet data = one_column({0, 0, 0, 0, 1, 1, 1, 1, 1}, {0, 0, 0, 1, 1, 1, 1, 1, 0});
  for (const char* penalty : {"l1", "l2"}) {
    const Choice<Model> logistic(Json::object(
        {{"type", "logistic"}, {"c", 1e5}, {"penalty", penalty}, {"tolerance", 1e-6}}));
    const std::vector<float> scores = scores_of(*logistic->fit(data, Random(1)), data.features);
    EXPECT_NEAR(scores.front(), 0.25, 1e-3);
    EXPECT_NEAR(scores.back(), 0.8, 1e-3);
  }
}

// The loss's slope by the bias is the scores' sum less the count of preictal rows. At the optimum
// it is 0, or else it balances the bias's penalty.
TEST(Logistic, AFreeBiasGivesARareClassItsShare) {
  for (const std::size_t columns : {3, 65}) {
    TrainingSet data = shifted(2000, columns, 1);
    for (std::size_t row = 0; row < 2000; ++row) data.labels[row] = row < 10 ? 1 : 0;
    const auto expected_count = [&](double c, bool free_bias) {
      const Choice<Model> logistic(
          Json::object({{"type", "logistic"}, {"c", c}, {"free_bias", free_bias}}));
      const std::vector<float> scores = scores_of(*logistic->fit(data, Random(1)), data.features);
      return std::accumulate(scores.begin(), scores.end(), 0.0);
    };
    for (const double c : {1e-9, 1.0, 100.0}) EXPECT_NEAR(expected_count(c, true), 10, 0.02) << c;
    EXPECT_GT(expected_count(1, false), 14);
  }
  EXPECT_TRUE(
      fails_with([] { model(R"({"type": "logistic", "penalty": "l1", "free_bias": true})"); },
                 {"needs the l2 penalty"}));
}

TEST(Knn, GivesTheShareOfTheNearestRows) {
  const auto knn = model(R"({"type": "knn", "neighbors": 4})")
                       ->fit(one_column({0, 1, 2, 3, 10, 11}, {0, 0, 1, 0, 1, 1}), Random(1));
  EXPECT_EQ(scores_of(*knn, one_column({0, 9}, {}).features), (std::vector<float>{0.25F, 0.75F}));
}

TEST(NaiveBayes, GivesThePosteriorOfTwoNormals) {
  // N(0, 1) with prior 2/3 against N(4, 4), at 2.
  const auto bayes = model(R"("naive_bayes")")
                         ->fit(one_column({-1, 1, -1, 1, 2, 6}, {0, 0, 0, 0, 1, 1}), Random(1));
  const double preictal = std::exp(-0.5) / 2;
  EXPECT_NEAR(scores_of(*bayes, one_column({2}, {}).features)[0],
              preictal / (preictal + 2 * std::exp(-2)), 1e-6);
}

}  // namespace
}  // namespace prodrome::test
