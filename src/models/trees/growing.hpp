#pragma once

#include <functional>
#include <optional>

#include "models/trees/bins.hpp"
#include "models/trees/tree.hpp"

namespace prodrome::models {

/// A cut of one column between two of its bins.
struct Split {
  std::size_t column = 0;
  std::size_t below = 0;
  std::size_t above = 0;
  /// The fall in impurity, times the node's weight.
  double gain = 0;
};

/// Chooses the split of a node, given its samples and their weights, or none to make it a leaf.
using SplitRule = std::function<std::optional<Split>(std::span<const Sample>, const ClassWeights&)>;

/// The split with the largest fall in Gini impurity (Breiman et al. 1984) among `tried` random
/// columns that are not constant in the node. Each side keeps at least `min_leaf_weight`.
SplitRule gini_rule(std::span<const BinnedColumn> columns, std::size_t tried,
                    double min_leaf_weight, Random random);

struct GrownTree {
  /// Each leaf holds its preictal share.
  Tree tree;
  /// For each node, the training weight that reached it and the gain of its split.
  std::vector<ClassWeights> weights;
  std::vector<double> gains;
};

/// Splits nodes until they are pure, `max_depth` deep, or refused by `rule`.
GrownTree grow_tree(std::span<const BinnedColumn> columns, std::vector<Sample> samples,
                    const SplitRule& rule, std::optional<int> max_depth);

/// Adds `factor` times each column's share of the tree's gain to `importances`.
void add_importances(const GrownTree& grown, double factor, std::span<double> importances);

}  // namespace prodrome::models
