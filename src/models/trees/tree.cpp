#include "models/trees/tree.hpp"

#include <algorithm>
#include <array>

#include "models/common.hpp"
#include "models/saved.hpp"

namespace prodrome::models {
namespace {

/// Few enough rows to stay in the cache while every tree visits them.
constexpr std::size_t kBlockRows = 128;

/// Adds the tree's output for each row to `sums`. The rows descend together, a level at a time and
/// without branches, so that the processor overlaps their loads and has nothing to mispredict.
void add_outputs(const Tree& tree, MatrixView rows, std::span<double> sums) {
  std::array<std::uint32_t, kBlockRows> position{};
  std::array<std::uint32_t, kBlockRows> descending{};
  for (std::uint32_t row = 0; row < rows.rows; ++row) descending[row] = row;
  for (std::size_t count = tree[0].is_leaf() ? 0 : rows.rows; count > 0;) {
    std::size_t kept = 0;
    for (std::size_t i = 0; i < count; ++i) {
      const std::uint32_t row = descending[i];
      const Node& node = tree[position[row]];
      const auto child =
          node.left + static_cast<std::uint32_t>(rows(row, node.column) > node.value);
      position[row] = child;
      descending[kept] = row;
      kept += static_cast<std::size_t>(!tree[child].is_leaf());
    }
    count = kept;
  }
  for (std::size_t row = 0; row < rows.rows; ++row) sums[row] += tree[position[row]].value;
}

Json save_tree(const Tree& tree) {
  Json saved;
  saved["left"] = Json::array_of(tree, [](const Node& node) { return node.left; });
  saved["column"] = Json::array_of(tree, [](const Node& node) { return node.column; });
  saved["value"] = Json::array_of(tree, [](const Node& node) { return node.value; });
  return saved;
}

Tree load_tree(const Json& saved, Vote vote, std::size_t columns) {
  const auto left = saved.get_vector<std::size_t>("left");
  const auto column = saved.get_vector<std::size_t>("column");
  const std::vector<float> value = load_floats(saved, "value", left.size());
  require_sound(!left.empty() && column.size() == left.size(), "a tree lacks some of its nodes");
  Tree tree(left.size());
  for (std::size_t i = 0; i < tree.size(); ++i) {
    require_sound(left[i] == 0 || (left[i] > i && left[i] < tree.size() - 1),
                  "a node's children are not among the nodes after it");
    require_sound(column[i] < columns, "a node tests a column that does not exist");
    require_sound(left[i] != 0 || vote != Vote::mean || (value[i] >= 0 && value[i] <= 1),
                  "a leaf's probability is not between 0 and 1");
    tree[i] = {static_cast<std::uint32_t>(left[i]), static_cast<std::uint32_t>(column[i]),
               value[i]};
  }
  return tree;
}

class TreeEnsemble final : public Classifier {
 public:
  TreeEnsemble(std::vector<Tree> trees, Vote vote, std::vector<double> importances)
      : trees_(std::move(trees)), vote_(vote), importances_(std::move(importances)) {}

  void score(MatrixView features, std::span<float> scores) const override {
    score_in_blocks(features, scores, kBlockRows, [&](MatrixView rows, std::span<float> out) {
      std::array<double, kBlockRows> sums{};
      for (const Tree& tree : trees_) add_outputs(tree, rows, sums);
      const auto count = static_cast<double>(trees_.size());
      for (std::size_t i = 0; i < out.size(); ++i) {
        out[i] = vote_ == Vote::mean ? static_cast<float>(sums[i] / count) : sigmoid(sums[i]);
      }
    });
  }

  [[nodiscard]] Json save() const override {
    Json saved;
    saved["trees"] = Json::array_of(trees_, save_tree);
    return saved;
  }

  [[nodiscard]] std::vector<double> importances() const override { return importances_; }

 private:
  std::vector<Tree> trees_;
  Vote vote_;
  std::vector<double> importances_;
};

}  // namespace

std::unique_ptr<Classifier> TreeModel::ensemble(std::vector<Tree> trees,
                                                std::vector<double> importances) const {
  return std::make_unique<TreeEnsemble>(std::move(trees), vote_, shares(std::move(importances)));
}

std::unique_ptr<Classifier> TreeModel::load(const Json& saved, std::size_t columns) const {
  std::vector<Tree> trees;
  for (const Json& tree : saved.at("trees").items()) {
    at_key("trees[" + std::to_string(trees.size()) + "]",
           [&] { trees.push_back(load_tree(tree, vote_, columns)); });
  }
  require_sound(!trees.empty(), "it has no trees");
  return ensemble(std::move(trees), {});
}

}  // namespace prodrome::models
