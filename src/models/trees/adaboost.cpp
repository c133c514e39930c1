#include <algorithm>

#include "models/trees/growing.hpp"

namespace prodrome::models {
namespace {

/// The label that a tree of preictal shares gives to a row.
std::uint32_t predict(const Tree& tree, std::span<const float> row) {
  const Node* node = tree.data();
  while (!node->is_leaf()) node = &tree[node->left + (row[node->column] > node->value ? 1 : 0)];
  return node->value > 0.5F ? 1 : 0;
}

/// Discrete AdaBoost (Freund and Schapire 1997). The sum of the votes estimates the log odds
/// (Friedman, Hastie and Tibshirani 2000).
class AdaBoost final : public TreeModel {
 public:
  AdaBoost() : TreeModel(Vote::sigmoid_of_sum) {}

  void declare(Options& options) override {
    options.add("trees", trees_, "Most boosting rounds.").at_least(1).at_most(100'000);
    options.add("max_depth", max_depth_, "Depth of each tree; 1 gives stumps.").at_least(1);
    options.add("learning_rate", learning_rate_, "Factor on each tree's vote.").above(0).at_most(2);
  }

  [[nodiscard]] std::unique_ptr<Classifier> fit(const TrainingSet& data,
                                                Random random) const override {
    constexpr double kLeastError = 1e-6;  // gives a faultless tree a finite vote
    const std::vector<BinnedColumn> columns = bin_columns(data.features.view());
    const SplitRule rule = gini_rule(columns, columns.size(), 0, random);
    std::vector<Sample> samples = samples_of(data);
    std::vector<Tree> trees;
    std::vector<double> importances(columns.size());
    for (int round = 0; round < trees_; ++round) {
      GrownTree grown = grow_tree(columns, samples, rule, max_depth_);
      const double weight = total(grown.weights[0]);
      std::vector<Sample*> missed;
      double error = 0;
      for (Sample& sample : samples) {
        // The floor keeps a row that is always right from underflowing to no weight.
        sample.weight = std::max(sample.weight / weight, 1e-30);
        if (predict(grown.tree, data.features.row(sample.row)) == sample.label) continue;
        missed.push_back(&sample);
        error += sample.weight;
      }
      error = std::clamp(error, kLeastError, 0.5);
      const double vote = learning_rate_ * std::log((1 - error) / error);
      for (Sample* sample : missed) sample->weight *= std::exp(vote);

      add_importances(grown, vote, importances);
      for (Node& node : grown.tree) {
        if (node.is_leaf()) node.value = static_cast<float>(node.value > 0.5F ? vote : -vote);
      }
      trees.push_back(std::move(grown.tree));
      if (missed.empty() || vote == 0) break;
    }
    return ensemble(std::move(trees), std::move(importances));
  }

 private:
  int trees_ = 50;
  int max_depth_ = 1;
  double learning_rate_ = 1;
};

}  // namespace

std::unique_ptr<Model> make_adaboost() { return std::make_unique<AdaBoost>(); }

}  // namespace prodrome::models
