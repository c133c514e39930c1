// The SVM's solver against LIBSVM, which solves the same problem by another route.

#include <numeric>

#include "libsvm.hpp"
#include "models/grid.hpp"
#include "models/scaler.hpp"
#include "models/svm/solver.hpp"
#include "problems.hpp"
#include "support/support.hpp"

namespace prodrome {
namespace {

using namespace test;  // NOLINT(google-build-using-namespace)

std::vector<svm_node> nodes_of(std::span<const float> row) {
  std::vector<svm_node> nodes;
  for (const float value : row) nodes.push_back({static_cast<int>(nodes.size()) + 1, value});
  nodes.push_back({-1, 0});
  return nodes;
}

std::vector<float> libsvm_scores(const TrainingSet& data, double c, double gamma,
                                 const Matrix& unseen) {
  svm_set_print_string_function([](const char*) {});
  const models::Scaler scaler(data.features.view());
  const Matrix scaled = scaler.apply(data.features.view());
  std::vector<std::vector<svm_node>> nodes;
  std::vector<svm_node*> rows;
  std::vector<double> labels;
  for (std::size_t i = 0; i < scaled.rows(); ++i) {
    rows.push_back(nodes.emplace_back(nodes_of(scaled.row(i))).data());
    labels.push_back(data.labels[i] == 1 ? 1 : -1);
  }
  std::array classes = {-1, 1};
  models::ClassWeights weights = models::mean_weights(data);
  const svm_problem problem{static_cast<int>(rows.size()), labels.data(), rows.data()};
  const svm_parameter parameter{.svm_type = C_SVC,
                                .kernel_type = RBF,
                                .gamma = gamma,
                                .cache_size = 100,
                                .eps = models::kSvmTolerance,
                                .C = c,
                                .nr_weight = 2,
                                .weight_label = classes.data(),
                                .weight = weights.data(),
                                .shrinking = 1};
  svm_model* solved = svm_train(&problem, &parameter);
  const Matrix queries = scaler.apply(unseen.view());
  std::vector<float> scores;
  for (std::size_t i = 0; i < queries.rows(); ++i) {
    double value = 0;
    svm_predict_values(solved, nodes_of(queries.row(i)).data(), &value);
    scores.push_back(models::sigmoid(value));
  }
  svm_free_and_destroy_model(&solved);
  return scores;
}

/// The preictal rows weigh three times as much.
TrainingSet noisy(std::size_t rows) {
  TrainingSet data = shifted(rows, 3, 1);
  for (std::size_t i = 0; i < rows; ++i) data.weights[i] = data.labels[i] == 1 ? 3 : 1;
  return data;
}

struct Grid {
  Grid(const std::vector<double>& costs, const std::vector<double>& gammas) {
    for (const double c : costs) {
      for (const double gamma : gammas)
        choices.emplace_back(Json::object({{"type", "svm"}, {"c", c}, {"gamma", gamma}}));
    }
  }

  [[nodiscard]] Matrix scores(const TrainingSet& data, const Matrix& unseen) const {
    std::vector<const Model*> settings(choices.size());
    for (std::size_t m = 0; m < choices.size(); ++m) settings[m] = &*choices[m];
    Sequences rows{1, std::vector<std::size_t>(unseen.rows())};
    std::iota(rows.rows.begin(), rows.rows.end(), 0);
    return models::score_grid(settings, data, {unseen.view()}, rows, Random(1));
  }

  std::vector<Choice<Model>> choices;
};

TEST(Svm, EachSettingOfAGridKeepsItsOwnClip) {
  Grid grid({1}, {0.5});
  grid.choices.push_back(model(R"({"type": "svm", "c": 1, "gamma": 0.5, "clip": 0.5})"));
  const TrainingSet data = chequered(200, 5, 1);
  const Matrix unseen = chequered(100, 5, 2).features;
  const Matrix together = grid.scores(data, unseen);
  const std::vector<float> alone = scores_of(*grid.choices[1]->fit(data, Random(1)), unseen);
  for (std::size_t r = 0; r < alone.size(); ++r) EXPECT_NEAR(together(1, r), alone[r], 1e-3);
}

TEST(Svm, AGridThatSharesKernelsScoresLikeSeparateFits) {
  const Grid grid({1000, 0.1, 100, 1}, {2, 0.05});
  const TrainingSet data = chequered(200, 5, 1);
  const Matrix unseen = chequered(100, 5, 2).features;
  const Matrix together = grid.scores(data, unseen);
  for (std::size_t m = 0; m < grid.choices.size(); ++m) {
    const std::vector<float> alone = scores_of(*grid.choices[m]->fit(data, Random(1)), unseen);
    for (std::size_t r = 0; r < alone.size(); ++r) EXPECT_NEAR(together(m, r), alone[r], 1e-3);
  }
}

// Overlapping classes and a large C take many steps. The larger set takes many rounds too.
TEST(Svm, AGridAgreesWithLibsvmOnNoisyWeightedClasses) {
  const Grid grid({1e-4, 0.01, 1, 30, 1000}, {1e-4, 0.1, 100});
  const Matrix unseen = shifted(50, 3, 2).features;
  for (const std::size_t rows : {301, 1201}) {
    const TrainingSet data = noisy(rows);
    std::vector<std::vector<float>> expected;
    expected.reserve(grid.choices.size());
    for (const Choice<Model>& choice : grid.choices)
      expected.push_back(libsvm_scores(data, choice.spec().get<double>("c"),
                                       choice.spec().get<double>("gamma"), unseen));
    on_every_instruction_set([&] {
      const Matrix scores = grid.scores(data, unseen);
      for (std::size_t m = 0; m < expected.size(); ++m) {
        for (std::size_t r = 0; r < unseen.rows(); ++r)
          ASSERT_NEAR(scores(m, r), expected[m][r], 5e-3) << rows << " " << m;
      }
    });
  }
}

// The distances between working rows are computed afresh from few columns, and read from many.
TEST(Svm, AgreesWithLibsvmOnTooManyRowsToKeepTheirKernel) {
  for (const std::size_t columns : {30, 100}) {
    const TrainingSet data = shifted(models::kMostRowsForKernel + 1, columns, 1);
    const Matrix unseen = shifted(50, columns, 2).features;
    const auto svm = model(R"({"type": "svm", "gamma": 0.02})")->fit(data, Random(1));
    const std::vector<float> scores = scores_of(*svm, unseen);
    const std::vector<float> expected = libsvm_scores(data, 1, 0.02, unseen);
    for (std::size_t r = 0; r < scores.size(); ++r)
      ASSERT_NEAR(scores[r], expected[r], 5e-3) << columns;
  }
}

TEST(Svm, AgreesWithLibsvmOnTooManyRowsToKeepTheirDistances) {
  const TrainingSet data = chequered(models::kMostRowsForDistances + 1, 2, 1);
  const TrainingSet unseen = chequered(300, 2, 2);
  const auto svm = model(R"({"type": "svm", "c": 10})")->fit(data, Random(1));
  EXPECT_GT(auc_on(*svm, unseen), 0.995);
  const std::vector<float> scores = scores_of(*svm, unseen.features);
  const std::vector<float> expected = libsvm_scores(data, 10, 0.5, unseen.features);
  for (std::size_t r = 0; r < scores.size(); ++r) ASSERT_NEAR(scores[r], expected[r], 5e-3);
}

}  // namespace
}  // namespace prodrome
