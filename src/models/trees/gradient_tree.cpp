#include "models/trees/gradient_tree.hpp"

#include <algorithm>
#include <numeric>

#include "prodrome/core/parallel.hpp"

namespace prodrome::models {
namespace {

/// As in XGBoost.
constexpr double kLeastGain = 1e-6;
/// With fewer rows, filling a child's histograms is as quick as subtracting its sibling's.
constexpr std::size_t kLeastRowsToKeep = 128;
/// Each takes 2 kB a column.
constexpr std::size_t kMostHistograms = 64;

}  // namespace

GradientTrees::GradientTrees(const BinnedRows& data, const GradientTreeOptions& options)
    : data_(data), options_(options) {}

double GradientTrees::merit(const Leaf& leaf) const {
  return leaf.curvature > 0 ? leaf.slope * leaf.slope / (leaf.curvature + options_.l2) : 0;
}

bool GradientTrees::can_split(const Leaf& leaf) const {
  return leaf.depth != options_.max_depth &&
         std::ssize(leaf.rows) / 2 >= std::max(options_.min_leaf_rows, 1) && leaf.curvature > 0 &&
         leaf.curvature >= 2 * options_.min_child_weight;
}

/// Without a limit on the leaves the order changes nothing, and the newest holds least memory.
GradientTrees::Leaf GradientTrees::take_next() {
  auto next = options_.max_leaves ? open_.begin() : open_.end() - 1;
  if (options_.max_leaves && options_.growth == Growth::leaf_wise) {
    next = std::ranges::max_element(open_, {},
                                    [&](const Leaf& leaf) { return leaf.cut.merit - merit(leaf); });
  }
  Leaf leaf = std::move(*next);
  open_.erase(next);
  return leaf;
}

/// Rows keep their order, so that they are always read forwards. The children's sums are exact.
std::array<GradientTrees::Leaf, 2> GradientTrees::partition(const Leaf& parent) {
  const std::uint8_t* bins = data_.columns()[parent.cut.column].bins.data();
  const std::span<std::uint32_t> rows = parent.rows;
  std::uint32_t* spare = spare_rows_.data();
  const std::size_t below = parent.cut.below;
  std::size_t left = 0;
  std::size_t right = 0;
  for (const std::uint32_t row : rows) {
    const auto goes_right = static_cast<std::size_t>(bins[row] > below);
    rows[left] = row;
    spare[right] = row;
    left += 1 - goes_right;
    right += goes_right;
  }
  std::copy_n(spare, right, rows.subspan(left).begin());
  return {leaf_of(rows.first(left), parent.depth + 1),
          leaf_of(rows.subspan(left), parent.depth + 1)};
}

GradientTrees::Leaf GradientTrees::leaf_of(std::span<std::uint32_t> rows, int depth) const {
  double slope = 0;
  double curvature = 0;
  for (const std::uint32_t row : rows) {
    slope += derivatives_[row].slope;
    curvature += derivatives_[row].curvature;
  }
  return {0, depth, rows, slope, curvature};
}

void GradientTrees::release(Histograms& histograms) {
  if (!histograms.empty()) spare_histograms_.push_back(std::exchange(histograms, {}));
}

/// Fills one leaf's histograms. `rest` is its sibling, which comes with their parent's.
void GradientTrees::find_cuts(Leaf& filled, Leaf* rest) {
  if (spare_histograms_.empty()) {
    spare_histograms_.emplace_back(data_.strips());
    ++made_histograms_;
  }
  filled.histograms = std::move(spare_histograms_.back());
  spare_histograms_.pop_back();
  for (std::size_t i = 0; i < filled.rows.size(); ++i) gathered_[i] = derivatives_[filled.rows[i]];

  const std::array leaves = {can_split(filled) ? &filled : nullptr, rest};
  std::vector<std::array<Cut, 2>> cuts(data_.groups());
  parallel_for(cuts.size(), [&](std::size_t group) {
    data_.fill(group, filled.rows, gathered_, filled.histograms);
    if (rest != nullptr) data_.subtract(group, filled.histograms, rest->histograms);
    for (std::size_t side = 0; side < leaves.size(); ++side) {
      if (leaves[side] == nullptr) continue;
      const Leaf& leaf = *leaves[side];
      // A side's rows are estimated from its share of the curvature, to the nearest whole number.
      // Rounding can leave a trace of curvature on a side that has no row.
      const double least_share =
          std::max((options_.min_leaf_rows - 0.5) / static_cast<double>(leaf.rows.size()), 1e-6);
      const double least =
          std::max({options_.min_child_weight, least_share * leaf.curvature, 1e-30});
      cuts[group][side] =
          data_.best_cut(group, leaf.histograms, cut_counts_,
                         {{static_cast<float>(leaf.slope), static_cast<float>(leaf.curvature)},
                          static_cast<float>(options_.l2),
                          static_cast<float>(least)});
    }
  });
  for (const std::array<Cut, 2>& best : cuts) {
    for (std::size_t side = 0; side < leaves.size(); ++side) {
      if (leaves[side] != nullptr && best[side].merit > leaves[side]->cut.merit)
        leaves[side]->cut = best[side];
    }
  }
}

void GradientTrees::find_cuts_of_children(std::array<Leaf, 2>& children, Histograms parents) {
  const std::size_t fewer = children[0].rows.size() <= children[1].rows.size() ? 0 : 1;
  Leaf& larger = children[1 - fewer];
  if (!parents.empty() && can_split(larger)) {
    larger.histograms = std::move(parents);
    return find_cuts(children[fewer], &larger);
  }
  release(parents);
  for (Leaf& child : children) {
    if (can_split(child)) find_cuts(child, nullptr);
  }
}

Tree GradientTrees::grow(std::span<const Derivatives> derivatives,
                         std::span<const float> cut_counts, std::span<double> log_odds,
                         std::span<double> gains) {
  derivatives_ = derivatives;
  cut_counts_ = cut_counts;
  rows_.resize(derivatives.size());
  spare_rows_.resize(rows_.size());
  gathered_.resize(rows_.size());
  std::iota(rows_.begin(), rows_.end(), 0);

  Tree tree(1);
  const auto close = [&](Leaf& leaf) {
    release(leaf.histograms);
    const double step = leaf.curvature > 0 ? -leaf.slope / (leaf.curvature + options_.l2) : 0;
    const float value = tree[leaf.node].value = static_cast<float>(options_.learning_rate * step);
    for (const std::uint32_t row : leaf.rows) log_odds[row] += value;
  };
  const auto open = [&](Leaf& leaf) {
    if (leaf.cut.merit < 0) return close(leaf);
    if (leaf.rows.size() < kLeastRowsToKeep ||
        made_histograms_ - spare_histograms_.size() > kMostHistograms)
      release(leaf.histograms);
    open_.push_back(std::move(leaf));
  };
  const auto has_room = [&] { return std::ssize(tree) / 2 + 1 != options_.max_leaves; };

  Leaf root = leaf_of(rows_, 0);
  if (can_split(root)) find_cuts(root, nullptr);
  open(root);
  while (!open_.empty()) {
    Leaf parent = take_next();
    if (!has_room()) {
      close(parent);
      continue;
    }
    std::array<Leaf, 2> children = partition(parent);
    const double gain = merit(children[0]) + merit(children[1]) - merit(parent);
    if (gain <= kLeastGain || children[0].rows.empty() || children[1].rows.empty()) {
      close(parent);
      continue;
    }
    const Cut& cut = parent.cut;
    gains[cut.column] += gain;
    tree[parent.node] = {static_cast<std::uint32_t>(tree.size()),
                         static_cast<std::uint32_t>(cut.column),
                         data_.columns()[cut.column].threshold(cut.below, cut.below + 1)};
    for (Leaf& child : children) {
      child.node = tree.size();
      tree.emplace_back();
    }
    if (has_room()) find_cuts_of_children(children, std::exchange(parent.histograms, {}));
    release(parent.histograms);
    for (Leaf& child : children) open(child);
  }
  return tree;
}

}  // namespace prodrome::models
