#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "prodrome/models/model.hpp"

namespace prodrome::models {

struct Node {
  /// The child for values up to the threshold; the other child follows it. Zero in a leaf.
  std::uint32_t left = 0;
  std::uint32_t column = 0;
  /// A split's threshold or a leaf's output.
  float value = 0;

  [[nodiscard]] bool is_leaf() const { return left == 0; }
};

/// The root comes first, and children come after their parent.
using Tree = std::vector<Node>;

/// How the outputs of the trees become a score.
enum class Vote {
  /// Each leaf holds a probability.
  mean,
  /// Each leaf holds a term of the log odds.
  sigmoid_of_sum,
};

/// The classifier of every model that is made of trees.
std::unique_ptr<Classifier> make_tree_ensemble(std::vector<Tree> trees, Vote vote,
                                               std::vector<double> importances);
std::unique_ptr<Classifier> load_tree_ensemble(const Json& saved, Vote vote, std::size_t columns);

}  // namespace prodrome::models
