#include <algorithm>
#include <numeric>

#include "models/trees/gradient_tree.hpp"

namespace prodrome::models {
namespace {

/// Of the weighted logistic loss.
Derivatives derivatives_at(double log_odds, std::uint8_t label, float weight) {
  const double sign = label == 1 ? -1 : 1;
  // Beyond 37, a row would add only slow subnormal numbers.
  const double wrong = 1 / (1 + std::exp(std::clamp(-sign * log_odds, -37.0, 37.0)));
  return {static_cast<float>(weight * sign * wrong),
          static_cast<float>(weight * std::max(wrong * (1 - wrong), 1e-16))};
}

/// The log odds of the weighted preictal share, which XGBoost and LightGBM start from.
double prior_log_odds(const BatchedRows& rows) {
  constexpr double kLeastShare = 1e-15;  // keeps the result finite for a single class
  ClassWeights weights{};
  for (std::size_t i = 0; i < rows.labels.size(); ++i) weights[rows.labels[i]] += rows.weights[i];
  const double share = std::clamp(weights[1] / total(weights), kLeastShare, 1 - kLeastShare);
  return std::log(share / (1 - share));
}

/// Chen and Guestrin 2016, doi:10.1145/2939672.2939785.
class GradientBoosting final : public TreeModel, public FitsInBatches {
 public:
  GradientBoosting() : TreeModel(Vote::sigmoid_of_sum) {}

  void declare(Options& options) override {
    options.add("trees", trees_, "Number of boosting rounds.").at_least(1).at_most(100'000);
    options.add_enum("growth", tree_.growth, {"depth_wise", "leaf_wise"},
                     "Split level by level, or always the leaf that gains most, as LightGBM does.");
    options
        .add("max_depth", tree_.max_depth,
             "Depth at which a tree stops; null for 6 depth-wise and no limit leaf-wise.")
        .at_least(1)
        .at_most(30);
    options
        .add("max_leaves", tree_.max_leaves,
             "Most leaves in a tree; null for 31 leaf-wise and no limit depth-wise.")
        .at_least(2)
        .at_most(1'000'000);
    options.add("learning_rate", tree_.learning_rate, "Factor on each tree's output.")
        .at_least(1e-6)
        .at_most(1);
    options.add("l2", tree_.l2, "Penalty on the squares of the leaf outputs.")
        .at_least(0)
        .at_most(1e12);
    options
        .add("min_child_weight", tree_.min_child_weight,
             "Least sum of weight x p (1 - p) in a leaf.")
        .at_least(0)
        .at_most(1e12);
    options
        .add("min_leaf_rows", tree_.min_leaf_rows,
             "Fewest rows in a leaf. As in LightGBM, their number is estimated from the leaf's "
             "share of its parent's sum of weight x p (1 - p).")
        .at_least(0);
    options.add("row_share", row_share_, "Share of the rows drawn for each tree.")
        .at_least(1e-6)
        .at_most(1);
    options.add("column_share", column_share_, "Share of the columns drawn for each tree.")
        .at_least(1e-6)
        .at_most(1);
  }

  [[nodiscard]] std::unique_ptr<Classifier> fit(const TrainingSet& data,
                                                Random random) const override {
    const auto read = [&](std::size_t first, std::size_t count) {
      Matrix some(data.labels.size(), count);
      for (std::size_t row = 0; row < some.rows(); ++row)
        std::copy_n(data.features.row(row).data() + first, count, some.row(row).data());
      return some;
    };
    const BatchedRows rows{data.features.columns(), data.labels, data.weights, read};
    return grow(BinnedRows(rows), rows, random);
  }

  /// The rows are binned once for all settings.
  [[nodiscard]] std::vector<std::unique_ptr<Classifier>> fit_settings(
      std::span<const Model* const> models, const BatchedRows& rows, Random random) const override {
    const BinnedRows binned(rows);
    std::vector<std::unique_ptr<Classifier>> fitted;
    fitted.reserve(models.size());
    for (const Model* model : models)
      fitted.push_back(dynamic_cast<const GradientBoosting&>(*model).grow(binned, rows, random));
    return fitted;
  }

 private:
  [[nodiscard]] std::unique_ptr<Classifier> grow(const BinnedRows& binned, const BatchedRows& rows,
                                                 Random random) const {
    GradientTreeOptions options = tree_;
    if (options.growth == Growth::leaf_wise) {
      options.max_leaves = options.max_leaves.value_or(31);
    } else {
      options.max_depth = options.max_depth.value_or(6);
    }
    GradientTrees grower(binned, options);
    const std::vector<float> cut_counts = binned.cut_counts();
    const double prior = prior_log_odds(rows);
    std::vector<double> log_odds(rows.labels.size(), prior);
    std::vector<Derivatives> derivatives(log_odds.size());
    std::vector<double> gains(rows.columns);
    std::vector<Tree> trees(trees_);
    for (Tree& tree : trees) {
      for (std::size_t i = 0; i < log_odds.size(); ++i) {
        const bool is_drawn = row_share_ == 1 || random.uniform() < row_share_;
        derivatives[i] =
            derivatives_at(log_odds[i], rows.labels[i], is_drawn ? rows.weights[i] : 0);
      }
      tree =
          grower.grow(derivatives, draw_columns(cut_counts, rows.columns, random), log_odds, gains);
    }
    // The first tree's leaves carry the prior, so that a score is the sigmoid of the trees' sum.
    for (Node& node : trees.front()) {
      if (node.is_leaf()) node.value = static_cast<float>(node.value + prior);
    }
    return ensemble(std::move(trees), std::move(gains));
  }

  /// Leaves no cut in the columns that are not drawn.
  [[nodiscard]] std::vector<float> draw_columns(std::vector<float> cut_counts, std::size_t columns,
                                                Random& random) const {
    if (column_share_ == 1) return cut_counts;
    std::vector<std::size_t> order(columns);
    std::iota(order.begin(), order.end(), 0);
    random.shuffle(order);
    const auto drawn = static_cast<std::size_t>(column_share_ * static_cast<double>(columns));
    for (const std::size_t c : std::span(order).subspan(std::max<std::size_t>(drawn, 1)))
      cut_counts[c] = 0;
    return cut_counts;
  }

  int trees_ = 100;
  GradientTreeOptions tree_;
  double row_share_ = 1;
  double column_share_ = 1;
};

}  // namespace

std::unique_ptr<Model> make_gradient_boosting() { return std::make_unique<GradientBoosting>(); }

}  // namespace prodrome::models
