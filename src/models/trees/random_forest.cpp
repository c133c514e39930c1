#include <algorithm>
#include <numeric>

#include "models/trees/growing.hpp"
#include "prodrome/core/parallel.hpp"

namespace prodrome::models {
namespace {

/// Draws as many rows as there are, with replacement. As in scikit-learn, a row's chance follows
/// its weight, and a row that is drawn k times then weighs k.
class Bootstrap {
 public:
  explicit Bootstrap(const TrainingSet& data) : labels_(data.labels) {
    if (std::ranges::adjacent_find(data.weights, std::not_equal_to()) == data.weights.end()) return;
    running_weights_.assign(data.weights.begin(), data.weights.end());
    std::partial_sum(running_weights_.begin(), running_weights_.end(), running_weights_.begin());
  }

  [[nodiscard]] std::vector<Sample> draw(Random random) const {
    std::vector<std::uint32_t> counts(labels_.size());
    for (std::size_t i = 0; i < counts.size(); ++i) ++counts[draw_row(random)];
    std::vector<Sample> drawn;
    for (std::uint32_t row = 0; row < counts.size(); ++row) {
      if (counts[row] > 0) drawn.push_back({row, labels_[row], static_cast<double>(counts[row])});
    }
    return drawn;
  }

 private:
  std::size_t draw_row(Random& random) const {
    if (running_weights_.empty()) return random.below(labels_.size());
    const double point = random.uniform(0, running_weights_.back());
    return std::upper_bound(running_weights_.begin(), running_weights_.end() - 1, point) -
           running_weights_.begin();
  }

  std::span<const std::uint8_t> labels_;
  /// Empty if all rows weigh the same.
  std::vector<double> running_weights_;
};

/// Breiman 2001, doi:10.1023/A:1010933404324.
class RandomForest final : public TreeModel {
 public:
  RandomForest() : TreeModel(Vote::mean) {}

  void declare(Options& options) override {
    options.add("trees", trees_, "Number of trees.").at_least(1).at_most(100'000);
    options.add("max_depth", max_depth_, "Depth at which a tree stops; null grows it until pure.")
        .at_least(1);
    options
        .add("columns_per_split", columns_per_split_,
             "Columns tried at each split; null for the square root of their number.")
        .at_least(1);
    options
        .add("min_leaf_weight", min_leaf_weight_,
             "Fewest drawn rows in a leaf. A row that is drawn twice counts twice.")
        .at_least(0);
  }

  [[nodiscard]] std::unique_ptr<Classifier> fit(const TrainingSet& data,
                                                Random random) const override {
    const std::vector<BinnedColumn> columns = bin_columns(data.features.view());
    const Bootstrap bootstrap(data);
    const int tried = columns_per_split_.value_or(static_cast<int>(std::sqrt(columns.size())));

    std::vector<Tree> trees(trees_);
    std::vector<std::vector<double>> by_tree(trees_, std::vector<double>(columns.size()));
    parallel_for(trees.size(), [&](std::size_t i) {
      const Random stream = random.fork(i);
      GrownTree grown = grow_tree(
          columns, bootstrap.draw(stream.fork("rows")),
          gini_rule(columns, tried, min_leaf_weight_, stream.fork("columns")), max_depth_);
      add_importances(grown, 1, by_tree[i]);
      trees[i] = std::move(grown.tree);
    });

    std::vector<double> importances(columns.size());
    for (const std::vector<double>& tree : by_tree) {
      for (std::size_t c = 0; c < tree.size(); ++c) importances[c] += tree[c];
    }
    return ensemble(std::move(trees), std::move(importances));
  }

 private:
  int trees_ = 100;
  std::optional<int> max_depth_;
  std::optional<int> columns_per_split_;
  double min_leaf_weight_ = 0;
};

}  // namespace

std::unique_ptr<Model> make_random_forest() { return std::make_unique<RandomForest>(); }

}  // namespace prodrome::models
