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

/// A model that is made of trees. However they were grown, they are scored and saved alike.
class TreeModel : public Model {
 public:
  explicit TreeModel(Vote vote) : vote_(vote) {}
  [[nodiscard]] bool has_importances() const final { return true; }
  [[nodiscard]] std::unique_ptr<Classifier> load(const Json& saved,
                                                 std::size_t columns) const final;

 protected:
  [[nodiscard]] std::unique_ptr<Classifier> ensemble(std::vector<Tree> trees,
                                                     std::vector<double> importances) const;

 private:
  Vote vote_;
};

}  // namespace prodrome::models
