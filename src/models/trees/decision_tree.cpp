#include <algorithm>
#include <numbers>

#include "models/trees/growing.hpp"

// C4.5 (Quinlan 1993), with the later treatment of continuous columns (Quinlan 1996,
// doi:10.1613/jair.279). Pruning replaces subtrees by leaves and does not raise them.

namespace prodrome::models {
namespace {

struct Candidate {
  Split split;
  double gain_ratio = 0;
};

/// The cut of one column with the most information gain, less the bits that it takes to name it.
Candidate best_cut(std::span<const BinnedColumn> columns, std::size_t column,
                   std::span<const Sample> samples, const ClassWeights& node, double least) {
  const double information = information_bits(node);
  Split best;
  ClassWeights sides{};
  double cuts = 0;
  Histogram().for_each_cut(columns[column], samples,
                           [&](std::size_t below, std::size_t above, const ClassWeights& left) {
                             const ClassWeights right = minus(node, left);
                             if (std::min(total(left), total(right)) < least) return;
                             ++cuts;
                             const double gain =
                                 information - information_bits(left) - information_bits(right);
                             if (gain <= best.gain) return;
                             best = {column, below, above, gain};
                             sides = {total(left), total(right)};
                           });
  if (best.gain <= 0) return {};
  best.gain -= std::log2(cuts);
  return {best, best.gain / information_bits(sides)};
}

/// The largest gain ratio among the columns whose gain is at least average.
std::optional<Split> gain_ratio_split(std::span<const BinnedColumn> columns,
                                      std::span<const Sample> samples, const ClassWeights& node,
                                      double min_leaf_weight) {
  // C4.5 also wants a tenth of a class's mean weight on each side, up to 25.
  const double least = std::max(min_leaf_weight, std::min(total(node) / 20, 25.0));
  std::vector<Candidate> candidates;
  double sum = 0;
  for (std::size_t column = 0; column < columns.size(); ++column) {
    const Candidate candidate = best_cut(columns, column, samples, node, least);
    if (candidate.split.gain <= 0) continue;
    candidates.push_back(candidate);
    sum += candidate.split.gain;
  }
  const Candidate* best = nullptr;
  for (const Candidate& candidate : candidates) {
    if (candidate.split.gain * static_cast<double>(candidates.size()) < sum * (1 - 1e-9)) continue;
    if (best == nullptr || candidate.gain_ratio > best->gain_ratio) best = &candidate;
  }
  return best == nullptr ? std::nullopt : std::optional(best->split);
}

/// The z that a standard normal exceeds with probability `tail`, by bisection.
double upper_quantile(double tail) {
  double z = 0;
  for (int halving = 0; halving < 50; ++halving) {
    const double next = z + std::ldexp(8, -halving);
    if (std::erfc(next / std::numbers::sqrt2) / 2 >= tail) z = next;
  }
  return z;
}

/// The upper confidence limit of the errors that a leaf makes: exact for none, and Wilson's with a
/// continuity correction from one on.
double pessimistic_errors(const ClassWeights& leaf, double confidence, double z) {
  const double n = total(leaf);
  const auto wilson = [&](double errors) {
    const double f = (errors + 0.5) / n;
    if (f >= 1) return n;
    return (f * n + z * z / 2 + z * std::sqrt(f * (1 - f) * n + z * z / 4)) / (1 + z * z / n);
  };
  const double errors = std::min(leaf[0], leaf[1]);
  if (errors >= 1) return wilson(errors);
  return std::lerp(n * (1 - std::pow(confidence, 1 / n)), wilson(1), errors);
}

GrownTree prune(const GrownTree& grown, double confidence) {
  const double z = upper_quantile(confidence);
  std::vector<double> errors(grown.tree.size());
  std::vector<bool> stays_split(grown.tree.size());
  for (std::size_t i = grown.tree.size(); i-- > 0;) {
    errors[i] = pessimistic_errors(grown.weights[i], confidence, z);
    if (grown.tree[i].is_leaf()) continue;
    const double as_subtree = errors[grown.tree[i].left] + errors[grown.tree[i].left + 1];
    stays_split[i] = as_subtree + 0.1 < errors[i];
    if (stays_split[i]) errors[i] = as_subtree;
  }

  GrownTree pruned;
  std::vector<std::uint32_t> queue = {0};
  while (pruned.tree.size() < queue.size()) {
    const std::uint32_t i = queue[pruned.tree.size()];
    const Node& node = grown.tree[i];
    pruned.weights.push_back(grown.weights[i]);
    pruned.gains.push_back(stays_split[i] ? grown.gains[i] : 0);
    if (stays_split[i]) {
      pruned.tree.push_back({static_cast<std::uint32_t>(queue.size()), node.column, node.value});
      queue.insert(queue.end(), {node.left, node.left + 1});
    } else {
      pruned.tree.push_back({.value = preictal_share(grown.weights[i])});
    }
  }
  return pruned;
}

enum class Criterion { gain_ratio, gini };

class DecisionTree final : public TreeModel {
 public:
  DecisionTree() : TreeModel(Vote::mean) {}

  void declare(Options& options) override {
    options.add_enum("criterion", criterion_, {"gain_ratio", "gini"},
                     "How splits are compared: as in C4.5, or as in CART.");
    options.add("max_depth", max_depth_, "Depth at which the tree stops; null for no limit.")
        .at_least(1);
    options
        .add("min_leaf_weight", min_leaf_weight_,
             "Least training weight in a leaf. Without class weights, a row weighs 1.")
        .at_least(0);
    options
        .add("confidence", confidence_, "Pruning level: smaller prunes more, and null not at all.")
        .above(0)
        .at_most(0.5);
  }

  [[nodiscard]] std::unique_ptr<Classifier> fit(const TrainingSet& data,
                                                Random random) const override {
    const std::vector<BinnedColumn> columns = bin_columns(data.features.view());
    SplitRule rule = [&](std::span<const Sample> samples, const ClassWeights& node) {
      return gain_ratio_split(columns, samples, node, min_leaf_weight_);
    };
    if (criterion_ == Criterion::gini) {
      rule = gini_rule(columns, columns.size(), min_leaf_weight_, random);
    }
    GrownTree grown = grow_tree(columns, samples_of(data), rule, max_depth_);
    if (confidence_) grown = prune(grown, *confidence_);
    std::vector<double> importances(columns.size());
    add_importances(grown, 1, importances);
    return ensemble({std::move(grown.tree)}, std::move(importances));
  }

 private:
  Criterion criterion_ = Criterion::gain_ratio;
  std::optional<int> max_depth_;
  double min_leaf_weight_ = 2;
  std::optional<double> confidence_ = 0.25;
};

}  // namespace

std::unique_ptr<Model> make_decision_tree() { return std::make_unique<DecisionTree>(); }

}  // namespace prodrome::models
