// Boosting against a search that sorts the rows and tries every cut in double precision, and
// against the stored results of XGBoost and LightGBM.

#include <algorithm>
#include <cmath>
#include <numeric>

#include "problems.hpp"
#include "prodrome/core/files.hpp"
#include "signal/harness.hpp"
#include "support/support.hpp"

namespace prodrome {
namespace {

using namespace test;  // NOLINT(google-build-using-namespace)
using Rows = std::vector<std::size_t>;

/// Algorithm 1 of Chen and Guestrin 2016, with a penalty of 1 and a least weight of 1.
class ExactBoosting {
 public:
  ExactBoosting(const TrainingSet& data, int trees, std::size_t leaves, int depth) : data_(data) {
    std::array<double, 2> weights{};
    for (std::size_t row = 0; row < data.labels.size(); ++row)
      weights[data.labels[row]] += data.weights[row];
    log_odds.assign(data.labels.size(), std::log(weights[1] / weights[0]));
    for (int tree = 0; tree < trees; ++tree) {
      Rows all(log_odds.size());
      std::iota(all.begin(), all.end(), 0);
      std::vector<Leaf> grown = {leaf_of(all, depth)};
      while (grown.size() < leaves) {
        const auto best = std::ranges::max_element(grown, {}, &Leaf::gain);
        if (best->gain <= 1e-6) break;
        const Leaf parent = std::move(*best);
        const auto middle = parent.rows.begin() + static_cast<std::ptrdiff_t>(parent.left);
        *best = leaf_of({parent.rows.begin(), middle}, parent.levels_left - 1);
        grown.push_back(leaf_of({middle, parent.rows.end()}, parent.levels_left - 1));
      }
      for (const Leaf& leaf : grown) {
        for (const std::size_t row : leaf.rows) log_odds[row] += 0.3 * leaf.step;
      }
    }
  }

  std::vector<double> log_odds;

 private:
  struct Leaf {
    /// The first `left` go left at its best cut.
    Rows rows;
    int levels_left;
    double step;
    double gain = 0;
    std::size_t left = 0;
  };

  void add(std::size_t row, double& slope, double& curvature) const {
    const double p = 1 / (1 + std::exp(-log_odds[row]));
    slope += data_.weights[row] * (p - data_.labels[row]);
    curvature += data_.weights[row] * p * (1 - p);
  }

  [[nodiscard]] Leaf leaf_of(Rows rows, int levels_left) const {
    double g = 0;
    double h = 0;
    for (const std::size_t row : rows) add(row, g, h);
    Leaf leaf{rows, levels_left, -g / (h + 1)};
    for (std::size_t c = 0; levels_left > 0 && c < data_.features.columns(); ++c) {
      const auto value = [&](std::size_t row) { return data_.features(row, c); };
      std::ranges::sort(rows, {}, value);
      double gl = 0;
      double hl = 0;
      for (std::size_t left = 1; left < rows.size(); ++left) {
        add(rows[left - 1], gl, hl);
        const double gain =
            gl * gl / (hl + 1) + (g - gl) * (g - gl) / (h - hl + 1) - g * g / (h + 1);
        if (value(rows[left - 1]) < value(rows[left]) && std::min(hl, h - hl) >= 1 &&
            gain > leaf.gain)
          leaf = {rows, levels_left, leaf.step, gain, left};
      }
    }
    return leaf;
  }

  const TrainingSet& data_;
};

/// With fewer values than bins, binning loses no cut. The label is in the last, partly filled group
/// of columns too, and the weights leave no two cuts equal.
TrainingSet coarse(std::size_t rows) {
  TrainingSet data = problem(rows, 67, 1, [](std::span<float> row, Random& random) {
    for (float& value : row) value = std::round(10 * value);
    return row[0] * row[66] + 10 * row[9] + 50 * random.normal() > 0;
  });
  Random random(2);
  for (float& weight : data.weights) weight = static_cast<float>(random.uniform(0.5, 1.5));
  return data;
}

TEST(GradientBoosting, FindsTheCutsOfAnExhaustiveSearch) {
  const TrainingSet data = coarse(2500);
  const std::array<std::pair<const char*, ExactBoosting>, 2> cases = {
      {{R"("max_depth": 4)", {data, 3, 1000, 4}},
       {R"("growth": "leaf_wise", "max_leaves": 9)", {data, 3, 9, 1000}}}};
  on_every_instruction_set([&] {
    for (const auto& [options, expected] : cases) {
      const auto boosted =
          model(std::string(R"({"type": "gradient_boosting", "trees": 3, )") + options + "}");
      const std::vector<float> scores = scores_of(*boosted->fit(data, Random(1)), data.features);
      for (std::size_t row = 0; row < scores.size(); ++row)
        ASSERT_NEAR(scores[row], 1 / (1 + std::exp(-expected.log_odds[row])), 1e-5) << options;
    }
  });
}

/// The same as boosting_problem in tests/parity/store_references.py. The values are whole numbers,
/// and fewer than the bins, so every library can make the same cuts.
TrainingSet seeded_problem(std::size_t rows, bool weighted) {
  constexpr std::size_t kColumns = 8;
  const Matrix series = seeded_signal(kColumns + 2, rows);
  TrainingSet data{Matrix(rows, kColumns), {}, {}};
  for (std::size_t row = 0; row < rows; ++row) {
    const std::span<float> x = data.features.row(row);
    for (std::size_t c = 0; c < kColumns; ++c) x[c] = std::floor(series(c, row));
    data.labels.push_back(x[0] * x[7] + 10 * x[3] + 10 * std::floor(series(8, row)) > 150 ? 1 : 0);
    data.weights.push_back(weighted ? 0.5F + std::abs(series(9, row)) / 16 : 1);
  }
  return data;
}

TEST(GradientBoosting, MatchesStoredResultsOfXgboostAndLightgbm) {
  const Json references = Json::parse(read_file(TESTS_FOLDER "/models/references.json"));
  ASSERT_FALSE(references.items().empty());
  for (const Json& reference : references.items()) {
    SCOPED_TRACE(reference.at("model").dump());
    const TrainingSet data =
        seeded_problem(reference.get<std::size_t>("rows"), reference.get<bool>("weighted"));
    const auto rows = reference.get_vector<std::size_t>("at");
    const auto expected = reference.get_vector<double>("scores");
    const auto gains = reference.get_vector<double>("importances");
    on_every_instruction_set([&] {
      const auto boosted = Choice<Model>(reference.at("model"))->fit(data, Random(1));
      const std::vector<float> scores = scores_of(*boosted, data.features);
      for (std::size_t i = 0; i < rows.size(); ++i) ASSERT_NEAR(scores[rows[i]], expected[i], 1e-5);
      for (std::size_t c = 0; c < gains.size(); ++c)
        ASSERT_NEAR(boosted->importances().at(c), gains[c], 1e-5);
    });
  }
}

TEST(GradientBoosting, WithoutAPenaltyItFitsEveryRowAndStaysFinite) {
  const TrainingSet data = coarse(3000);
  const auto boosted =
      model(R"({"type": "gradient_boosting", "trees": 60, "l2": 0, "learning_rate": 1,
      "min_child_weight": 0, "growth": "leaf_wise", "max_leaves": 2000})")
          ->fit(data, Random(1));
  EXPECT_EQ(auc_on(*boosted, data), 1);
}

TEST(GradientBoosting, ATreeUsesOnlyItsShareOfTheColumns) {
  const auto boosted = model(R"({"type": "gradient_boosting", "trees": 1, "column_share": 0.05})")
                           ->fit(coarse(1000), Random(1));
  EXPECT_EQ(std::ranges::count(boosted->importances(), 0.0), 67 - 3);
}

}  // namespace
}  // namespace prodrome
