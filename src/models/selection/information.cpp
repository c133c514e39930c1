#include "models/selection/information.hpp"

#include <algorithm>
#include <numeric>

#include "models/kernels.hpp"
#include "models/trees/bins.hpp"
#include "prodrome/core/parallel.hpp"

namespace prodrome::models {
namespace {

using StateOfBin = std::array<std::uint8_t, kBins>;

template <class Cut>
std::vector<DiscreteColumn> cut_columns(MatrixView features, Cut cut) {
  std::vector<BinnedColumn> binned = bin_columns(features);
  std::vector<DiscreteColumn> columns(binned.size());
  parallel_for(columns.size(), [&](std::size_t c) {
    const StateOfBin states = cut(binned[c].bins);
    for (std::uint8_t& bin : binned[c].bins) bin = states[bin];
    columns[c] = DiscreteColumn(binned[c].bins);
  });
  return columns;
}

/// Sets `starts` to 1 at each bin where a new interval begins.
void mark_cuts(std::span<const ClassWeights> bins, std::span<std::uint8_t> starts) {
  ClassWeights all{};
  for (const ClassWeights& bin : bins) all = plus(all, bin);
  std::size_t best = 0;
  ClassWeights best_left{};
  double least = information_bits(all);
  ClassWeights left{};
  for (std::size_t i = 1; i < bins.size(); ++i) {
    left = plus(left, bins[i - 1]);
    const double bits = information_bits(left) + information_bits(minus(all, left));
    if (bits >= least || total(bins[i]) == 0) continue;
    least = bits;
    best = i;
    best_left = left;
  }
  if (best == 0) return;

  // With two classes, k Ent(S) is 2 Ent(S) for a mixed set and 0 for a pure one.
  const auto term = [](const ClassWeights& set) { return 2 * information_bits(set) / total(set); };
  const double delta = std::log2(7) - term(all) + term(best_left) + term(minus(all, best_left));
  if (information_bits(all) - least <= std::log2(std::max(total(all) - 1, 1.0)) + delta) return;
  mark_cuts(bins.first(best), starts.first(best));
  mark_cuts(bins.subspan(best), starts.subspan(best));
  starts[best] = 1;
}

}  // namespace

DiscreteColumn::DiscreteColumn(std::span<const std::uint8_t> states)
    : words_((states.size() + 63) / 64) {
  std::array<std::size_t, kBins> counts{};
  for (const std::uint8_t state : states) ++counts[state];
  std::array<std::size_t, kBins> offsets{};
  for (std::size_t state = 0; state < kBins; ++state) {
    offsets[state] = counts_.size() * words_;
    if (counts[state] > 0) counts_.push_back(static_cast<double>(counts[state]));
  }
  bits_.resize(counts_.size() * words_);
  for (std::size_t row = 0; row < states.size(); ++row) {
    bits_[offsets[states[row]] + row / 64] |= std::uint64_t{1} << (row % 64);
  }
  entropy_ = entropy_of(counts_);
}

std::vector<double> DiscreteColumn::joint_counts(const DiscreteColumn& other) const {
  // The last row and column follow from the margins.
  const std::size_t width = other.counts_.size();
  std::vector<double> joint(counts_.size() * width);
  const std::span<double> last = std::span(joint).last(width);
  std::copy(other.counts_.begin(), other.counts_.end(), last.begin());
  for (std::size_t i = 0; i + 1 < counts_.size(); ++i) {
    double rest = counts_[i];
    for (std::size_t j = 0; j < width; ++j) {
      const double count =
          j + 1 < width ? static_cast<double>(count_common_bits(rows_in(i), other.rows_in(j)))
                        : rest;
      joint[i * width + j] = count;
      rest -= count;
      last[j] -= count;
    }
  }
  return joint;
}

double entropy_of(std::span<const double> counts) {
  double sum = 0;
  double terms = 0;
  for (const double count : counts) {
    sum += count;
    if (count > 0) terms += count * std::log2(count);
  }
  return std::log2(sum) - terms / sum;
}

double mutual_information(const DiscreteColumn& a, const DiscreteColumn& b) {
  return std::max(0.0, a.entropy() + b.entropy() - entropy_of(a.joint_counts(b)));
}

std::vector<Relevance> relevances(std::span<const DiscreteColumn> columns,
                                  const TrainingSet& data) {
  const DiscreteColumn labels(data.labels);
  const ClassWeights row_weights = mean_weights(data);
  const double label_entropy = entropy_of(class_weights(data));
  std::vector<Relevance> result(columns.size());
  for (std::size_t c = 0; c < columns.size(); ++c) {
    if (columns[c].is_constant()) continue;
    std::vector<double> joint = columns[c].joint_counts(labels);
    std::vector<double> margin(joint.size() / 2);
    for (std::size_t i = 0; i < joint.size(); ++i) {
      joint[i] *= row_weights[i % 2];
      margin[i / 2] += joint[i];
    }
    const double entropies = entropy_of(margin) + label_entropy;
    const double information = std::max(0.0, entropies - entropy_of(joint));
    result[c] = {information, 2 * information / entropies};
  }
  return result;
}

std::vector<DiscreteColumn> cut_evenly(MatrixView features, int states) {
  return cut_columns(features, [states](std::span<const std::uint8_t> bins) {
    std::array<std::size_t, kBins> counts{};
    for (const std::uint8_t bin : bins) ++counts[bin];
    StateOfBin state_of{};
    std::size_t before = 0;
    for (std::size_t bin = 0; bin < kBins; ++bin) {  // by the rank of the bin's middle row
      state_of[bin] = static_cast<std::uint8_t>((before + counts[bin] / 2) * states / bins.size());
      before += counts[bin];
    }
    return state_of;
  });
}

std::vector<DiscreteColumn> cut_by_label(const TrainingSet& data) {
  return cut_columns(data.features.view(), [&](std::span<const std::uint8_t> bins) {
    std::array<ClassWeights, kBins> weights{};
    for (std::size_t r = 0; r < bins.size(); ++r)
      weights[bins[r]][data.labels[r]] += data.weights[r];
    StateOfBin state_of{};
    mark_cuts(weights, state_of);
    std::partial_sum(state_of.begin(), state_of.end(), state_of.begin());
    return state_of;
  });
}

}  // namespace prodrome::models
