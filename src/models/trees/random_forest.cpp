#include <algorithm>

#include "models/trees/growing.hpp"
#include "prodrome/core/parallel.hpp"

namespace prodrome::models {
namespace {

/// As many draws with replacement as there are samples. A sample drawn k times gets k times its
/// weight.
std::vector<Sample> bootstrap(std::span<const Sample> samples, Random random) {
  std::vector<std::uint32_t> draws(samples.size());
  for (std::size_t i = 0; i < samples.size(); ++i) ++draws[random.below(samples.size())];
  std::vector<Sample> drawn;
  for (const Sample& sample : samples) {
    const std::uint32_t count = draws[sample.row];
    if (count > 0) drawn.push_back({sample.row, sample.label, count * sample.weight});
  }
  return drawn;
}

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
             "Least training weight in a leaf. Without class weights, a row weighs 1.")
        .at_least(0);
  }

  [[nodiscard]] std::unique_ptr<Classifier> fit(const TrainingSet& data,
                                                Random random) const override {
    const std::vector<BinnedColumn> columns = bin_columns(data.features.view());
    const std::vector<Sample> samples = samples_of(data);
    const int tried = columns_per_split_.value_or(static_cast<int>(std::sqrt(columns.size())));

    std::vector<Tree> trees(trees_);
    std::vector<std::vector<double>> by_tree(trees_, std::vector<double>(columns.size()));
    parallel_for(trees.size(), [&](std::size_t i) {
      const Random stream = random.fork(i);
      GrownTree grown = grow_tree(
          columns, bootstrap(samples, stream.fork("rows")),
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
