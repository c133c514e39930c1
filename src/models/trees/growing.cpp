#include "models/trees/growing.hpp"

#include <algorithm>
#include <numeric>

namespace prodrome::models {
namespace {

class GiniRule {
 public:
  GiniRule(std::span<const BinnedColumn> columns, std::size_t tried, double min_leaf_weight,
           Random random)
      : columns_(columns),
        tried_(tried),
        min_leaf_weight_(min_leaf_weight),
        random_(random),
        order_(columns.size()) {
    std::iota(order_.begin(), order_.end(), 0);
  }

  std::optional<Split> operator()(std::span<const Sample> samples, const ClassWeights& node) {
    Split best{.gain = -1};
    std::size_t varying = 0;
    for (std::size_t first = 0; first < order_.size() && varying < tried_;) {
      const std::size_t count =
          std::min({Histogram::kTogether, tried_ - varying, order_.size() - first});
      std::array<const BinnedColumn*, Histogram::kTogether> drawn{};
      for (std::size_t i = first; i < first + count; ++i) {
        std::swap(order_[i], order_[i + random_.below(order_.size() - i)]);
        drawn[i - first] = &columns_[order_[i]];
      }
      Histogram::fill(histograms_, {drawn.data(), count}, samples);
      for (std::size_t i = 0; i < count; ++i) {
        if (improve(best, order_[first++], histograms_[i], node)) ++varying;
      }
    }
    if (best.gain < 0) return std::nullopt;
    best.gain *= 2 / total(node);
    return best;
  }

 private:
  /// With weights L and R on the two sides, of which L1 and R1 are preictal, the gain is
  /// 2 (L1 R − R1 L)² / (L R (L + R)). The factor that a node's splits share is left out here.
  /// Returns whether the column varies.
  bool improve(Split& best, std::size_t column, Histogram& histogram,
               const ClassWeights& node) const {
    const double weight = total(node);
    const double preictal = node[1];
    // Rounding can leave a trace of weight on a side that has next to none.
    const double least = std::max(min_leaf_weight_, 1e-12 * weight);
    double gain = best.gain;
    bool varies = false;
    const auto visit = [&](std::size_t below, std::size_t above, const ClassWeights& side) {
      varies = true;
      const double left = total(side);
      const double right = weight - left;
      const double contrast = side[1] * weight - preictal * left;
      if (contrast * contrast > gain * (left * right) && std::min(left, right) >= least) {
        gain = contrast * contrast / (left * right);
        best = {column, below, above, gain};
      }
    };
    histogram.for_each_cut(visit);
    return varies;
  }

  std::span<const BinnedColumn> columns_;
  std::size_t tried_;
  double min_leaf_weight_;
  Random random_;
  std::vector<std::size_t> order_;
  std::array<Histogram, Histogram::kTogether> histograms_;
};

/// Moves the samples in bins up to `below` to the front and returns their number. It keeps their
/// order, so that columns are always read forwards, and has no branch to mispredict.
std::size_t partition(std::span<Sample> samples, const BinnedColumn& column, std::size_t below,
                      std::span<Sample> spare) {
  std::size_t left = 0;
  std::size_t right = 0;
  for (const Sample sample : samples) {
    const auto goes_right = static_cast<std::size_t>(column.bins[sample.row] > below);
    samples[left] = sample;
    spare[right] = sample;
    left += 1 - goes_right;
    right += goes_right;
  }
  std::copy_n(spare.begin(), right, samples.subspan(left).begin());
  return left;
}

}  // namespace

SplitRule gini_rule(std::span<const BinnedColumn> columns, std::size_t tried,
                    double min_leaf_weight, Random random) {
  return GiniRule(columns, tried, min_leaf_weight, random);
}

GrownTree grow_tree(std::span<const BinnedColumn> columns, std::vector<Sample> samples,
                    const SplitRule& rule, std::optional<int> max_depth) {
  struct Pending {
    std::size_t node;
    std::span<Sample> samples;
    int depth;
  };
  GrownTree grown;
  std::vector<Pending> pending;
  const auto add_leaf = [&](std::span<Sample> reached, int depth) {
    const ClassWeights weights = class_weights(reached);
    if (weights[0] > 0 && weights[1] > 0 && depth != max_depth) {
      pending.push_back({grown.tree.size(), reached, depth});
    }
    grown.tree.push_back({.value = preictal_share(weights)});
    grown.weights.push_back(weights);
    grown.gains.push_back(0);
  };

  std::vector<Sample> spare(samples.size());
  add_leaf(samples, 0);
  while (!pending.empty()) {
    const Pending next = pending.back();
    pending.pop_back();
    const std::optional<Split> split = rule(next.samples, grown.weights[next.node]);
    if (!split) continue;
    const BinnedColumn& column = columns[split->column];
    grown.tree[next.node] = {static_cast<std::uint32_t>(grown.tree.size()),
                             static_cast<std::uint32_t>(split->column),
                             column.threshold(split->below, split->above)};
    grown.gains[next.node] = split->gain;
    const std::size_t left = partition(next.samples, column, split->below, spare);
    add_leaf(next.samples.first(left), next.depth + 1);
    add_leaf(next.samples.subspan(left), next.depth + 1);
  }
  return grown;
}

void add_importances(const GrownTree& grown, double factor, std::span<double> importances) {
  const std::vector<double> gains = shares(grown.gains);
  for (std::size_t i = 0; i < gains.size(); ++i) {
    importances[grown.tree[i].column] += factor * gains[i];
  }
}

}  // namespace prodrome::models
