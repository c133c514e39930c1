#include "prodrome/models/selection.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "models/problems.hpp"
#include "models/selection/information.hpp"
#include "prodrome/models/calibration.hpp"

namespace prodrome::test {
namespace {

using Columns = std::vector<std::size_t>;

Columns select(const std::string& spec, const TrainingSet& data) {
  return Choice<Selector>(Json::parse(spec))->select(data, Random(1));
}

std::set<std::size_t> as_set(const Columns& columns) { return {columns.begin(), columns.end()}; }

/// Column 3 says most, 5 is a blurred copy of it, 1 says less but something new, and 0 is constant.
TrainingSet with_a_copy() {
  return problem(3000, 8, 1, [](std::span<float> row, Random& random) {
    const bool preictal = random.uniform() < 0.5;
    row[0] = 2;
    row[3] += preictal ? 1.5F : 0;
    row[1] += preictal ? 1.0F : 0;
    row[5] = row[3] + 0.3F * row[5];
    return preictal;
  });
}

TEST(Information, MatchesTheBinarySymmetricChannel) {
  std::vector<std::uint8_t> sent;
  std::vector<std::uint8_t> received;
  for (int i = 0; i < 1400; ++i) {
    sent.push_back(i % 2 == 0 ? 3 : 7);
    received.push_back((i % 2 == 0) != (i % 20 < 2) ? 1 : 0);
  }
  on_every_instruction_set([&] {
    EXPECT_NEAR(mutual_information(models::DiscreteColumn(sent), models::DiscreteColumn(received)),
                1 + 0.1 * std::log2(0.1) + 0.9 * std::log2(0.9), 1e-12);
  });
}

TEST(Information, CutsEvenlyOrWhereTheLabelChanges) {
  const TrainingSet data = problem(2000, 2, 1, [](std::span<float> row, Random&) {
    return std::abs(row[0]) > 0.6745F;  // the outer quartiles
  });
  EXPECT_NEAR(models::cut_evenly(data.features.view(), 8)[1].entropy(), 3, 1e-3);
  const auto by_label = models::cut_by_label(data);
  EXPECT_NEAR(by_label[0].entropy(), 1.5, 0.1);
  EXPECT_TRUE(by_label[1].is_constant());
}

TEST(Mrmr, PassesOverACopyAndNeverTakesAConstant) {
  for (const std::string scheme : {"quotient", "difference"}) {
    const Columns ranking =
        select(R"({"type": "mrmr", "scheme": ")" + scheme + "\"}", with_a_copy());
    EXPECT_EQ(Columns(ranking.begin(), ranking.begin() + 2), (Columns{3, 1})) << scheme;
    EXPECT_EQ(as_set(ranking), as_set({1, 2, 3, 4, 5, 6, 7}));
  }
  EXPECT_EQ(select(R"({"type": "mrmr", "columns": 1})", with_a_copy()), Columns{3});
}

TEST(Mrmr, EachStepTakesTheBestColumnByItsScheme) {
  const TrainingSet data = with_a_copy();
  const auto columns = models::cut_evenly(data.features.view(), 5);
  const models::DiscreteColumn labels(data.labels);
  for (const std::string scheme : {"quotient", "difference"}) {
    const Columns ranking = select(R"({"type": "mrmr", "scheme": ")" + scheme + "\"}", data);
    const auto merit = [&](std::size_t step, std::size_t column) {
      double redundancy = 0;
      for (std::size_t i = 0; i < step; ++i) {
        redundancy +=
            mutual_information(columns[column], columns[ranking[i]]) / static_cast<double>(step);
      }
      const double relevance = mutual_information(columns[column], labels);
      return scheme == "quotient" ? relevance / redundancy : relevance - redundancy;
    };
    for (std::size_t step = 1; step < ranking.size(); ++step) {
      for (std::size_t later = step + 1; later < ranking.size(); ++later) {
        EXPECT_GT(merit(step, ranking[step]), merit(step, ranking[later])) << scheme;
      }
    }
  }
}

TEST(RecursiveElimination, KeepsColumnsThatOnlyMatterTogether) {
  EXPECT_EQ(
      as_set(select(R"({"type": "recursive_elimination", "columns": 2})", chequered(600, 10, 1))),
      as_set({0, 1}));
  EXPECT_EQ(select(R"({"type": "recursive_elimination", "columns": 2, "model": "logistic"})",
                   with_a_copy()),
            (Columns{3, 1}));
  EXPECT_TRUE(fails_with(
      [] { Choice<Selector>(Json::parse(R"({"type": "recursive_elimination", "model": "knn"})")); },
      {"\"knn\" gives no importances", "random_forest"}));
}

TEST(CorrelationBased, KeepsTheInformativeColumnsAndDropsAnExactCopy) {
  TrainingSet data = with_a_copy();
  for (std::size_t r = 0; r < data.labels.size(); ++r) {
    data.features(r, 5) = 2 * data.features(r, 3);
    data.features(r, 1) += 0.4F * static_cast<float>(data.labels[r]);
  }
  EXPECT_EQ(as_set(select(R"("correlation_based")", data)), as_set({1, 3}));
}

TEST(Selectors, KeepOneColumnEvenIfAllAreUseless) {
  for (const auto& entry : Selector::catalog()) {
    EXPECT_EQ(entry.make()->select(one_column({1, 1, 1}, {0, 1, 0}), Random(1)), Columns{0});
  }
}

std::vector<float> calibrated(const char* type, const TrainingSet& data,
                              const std::vector<float>& at) {
  const Choice<Calibration> calibration{Json(type)};
  const Json saved = Json::parse(calibration->fit(data, Random(1))->save().dump());
  return scores_of(*calibration->load(saved, 1), one_column(at, {}).features);
}

TEST(Calibration, PlattMatchesScikitLearn) {
  std::vector<float> scores = {-2, -1, -0.5, 0, 0.5, 1, 2, 3};
  for (float& score : scores) score = 1 / (1 + std::exp(-score));
  const std::vector<float> result =
      calibrated("platt", one_column(scores, {0, 0, 1, 0, 0, 1, 1, 1}), scores);
  EXPECT_NEAR(result[3], 1 / (1 + std::exp(0.2399236)), 1e-5);
  EXPECT_NEAR(result[7], 1 / (1 + std::exp(0.2399236 - 3 * 0.6846940)), 1e-5);
}

TEST(Calibration, IsotonicPoolsViolatorsAndTiesAndInterpolates) {
  const TrainingSet data =
      one_column({0.125F, 0.25F, 0.375F, 0.5F, 0.5F, 0.75F, 0.875F}, {0, 1, 0, 1, 0, 1, 1});
  EXPECT_EQ(calibrated("isotonic", data, {0, 0.1875F, 0.3F, 0.5F, 0.625F, 1}),
            (std::vector<float>{0, 0.25F, 0.5F, 0.5F, 0.75F, 1}));
}

TEST(Calibration, NeverTurnsScoresThatPointTheWrongWayIntoPredictions) {
  for (const char* type : {"platt", "isotonic"}) {
    for (const TrainingSet& data : {one_column({0, 0.2F, 0.8F, 1}, {1, 1, 0, 0}),
                                    one_column({0.3F, 0.3F, 0.3F, 0.3F}, {1, 1, 0, 0})}) {
      for (const float score : calibrated(type, data, {0, 1}))
        EXPECT_NEAR(score, 0.5, 1e-6) << type;
    }
  }
}

}  // namespace
}  // namespace prodrome::test
