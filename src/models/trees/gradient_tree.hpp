#pragma once

#include <deque>
#include <optional>

#include "models/trees/gradient_histogram.hpp"
#include "models/trees/tree.hpp"

namespace prodrome::models {

enum class Growth { depth_wise, leaf_wise };

struct GradientTreeOptions {
  Growth growth = Growth::depth_wise;
  std::optional<int> max_depth;
  std::optional<int> max_leaves;
  double learning_rate = 0.3;
  double l2 = 1;
  double min_child_weight = 1;
  int min_leaf_rows = 0;
};

/// Grows one tree after another, each a Newton step on the loss whose derivatives it is given.
class GradientTrees {
 public:
  /// `data` must outlive it.
  GradientTrees(const BinnedRows& data, const GradientTreeOptions& options);

  /// Adds the tree's output to each row's `log_odds`, and each split's gain to its column's.
  /// `cut_counts` are those of the data, or 0 for a column that is not to be used.
  Tree grow(std::span<const Derivatives> derivatives, std::span<const float> cut_counts,
            std::span<double> log_odds, std::span<double> gains);

 private:
  using Histograms = std::vector<StripHistogram>;

  struct Leaf {
    std::size_t node = 0;
    int depth = 0;
    std::span<std::uint32_t> rows;
    double slope = 0;
    double curvature = 0;
    Cut cut;
    /// Empty unless they are worth keeping for its split.
    Histograms histograms;
  };

  [[nodiscard]] double merit(const Leaf& leaf) const;
  [[nodiscard]] bool can_split(const Leaf& leaf) const;
  [[nodiscard]] Leaf leaf_of(std::span<std::uint32_t> rows, int depth) const;
  Leaf take_next();
  std::array<Leaf, 2> partition(const Leaf& parent);
  void find_cuts(Leaf& filled, Leaf* rest);
  void find_cuts_of_children(std::array<Leaf, 2>& children, Histograms parents);
  void release(Histograms& histograms);

  const BinnedRows& data_;
  GradientTreeOptions options_;
  std::span<const Derivatives> derivatives_;
  std::span<const float> cut_counts_;
  /// The leaves that have a cut.
  std::deque<Leaf> open_;
  std::vector<std::uint32_t> rows_;
  std::vector<std::uint32_t> spare_rows_;
  std::vector<Derivatives> gathered_;
  std::vector<Histograms> spare_histograms_;
  std::size_t made_histograms_ = 0;
};

}  // namespace prodrome::models
