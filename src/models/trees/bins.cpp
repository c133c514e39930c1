#include "models/trees/bins.hpp"

#include <hwy/contrib/sort/vqsort.h>

#include <algorithm>
#include <limits>

namespace prodrome::models {
namespace {

constexpr float kInfinity = std::numeric_limits<float>::infinity();

/// The largest value of each bin, padded with infinity. A value that fills more than a bin's share
/// takes one bin only, and the rest are shared among the bins that are left.
std::array<float, kBins> upper_edges(std::span<const float> sorted) {
  std::array<float, kBins> edges{};
  edges.fill(kInfinity);
  std::size_t distinct = 1;
  for (std::size_t i = 1; i < sorted.size(); ++i) distinct += sorted[i] != sorted[i - 1] ? 1 : 0;
  auto next = sorted.begin();
  for (std::size_t bin = 0; bin + 1 < kBins && next != sorted.end(); ++bin) {
    const std::size_t share = distinct <= kBins ? 1 : (sorted.end() - next) / (kBins - bin);
    next += static_cast<std::ptrdiff_t>(std::max<std::size_t>(share, 1) - 1);
    edges[bin] = *next;
    while (next != sorted.end() && *next == edges[bin]) ++next;
  }
  return edges;
}

BinnedColumn bin_column(std::span<const float> values, const hwy::Sorter& sort) {
  std::vector<float> sorted(values.begin(), values.end());
  sort(sorted.data(), sorted.size(), hwy::SortAscending());
  const std::array<float, kBins> edges = upper_edges(sorted);

  BinnedColumn column{std::vector<std::uint8_t>(values.size())};
  column.lowest.fill(kInfinity);
  column.highest.fill(-kInfinity);
  for (std::size_t row = 0; row < values.size(); ++row) {
    const float value = values[row];
    std::size_t bin = 0;  // a binary search without branches, which would be mispredicted
#pragma GCC unroll 8
    for (std::size_t step = kBins / 2; step > 0; step /= 2) {
      bin += step * static_cast<std::size_t>(value > edges[bin + step - 1]);
    }
    column.bins[row] = static_cast<std::uint8_t>(bin);
    column.lowest[bin] = std::min(column.lowest[bin], value);
    column.highest[bin] = std::max(column.highest[bin], value);
  }
  return column;
}

}  // namespace

float BinnedColumn::threshold(std::size_t below, std::size_t above) const {
  return threshold_between(highest[below], lowest[above]);
}

std::vector<BinnedColumn> bin_columns(MatrixView features) {
  constexpr std::size_t kGroup = 16;  // one cache line of each row
  std::vector<BinnedColumn> columns(features.columns);
  for_each_block(features.columns, kGroup, [&](std::size_t first, std::size_t count) {
    Matrix values;
    transpose(features.slice_columns(first, count), values);
    const hwy::Sorter sort;
    for (std::size_t i = 0; i < values.rows(); ++i) {
      columns[first + i] = bin_column(values.row(i), sort);
    }
  });
  return columns;
}

std::vector<Sample> samples_of(const TrainingSet& data) {
  std::vector<Sample> samples(data.labels.size());
  for (std::uint32_t row = 0; row < samples.size(); ++row) {
    samples[row] = {row, data.labels[row], data.weights[row]};
  }
  return samples;
}

ClassWeights class_weights(std::span<const Sample> samples) {
  ClassWeights sums{};
  for (const Sample& sample : samples) sums[sample.label] += sample.weight;
  return sums;
}

Histogram::Mask Histogram::fill(const BinnedColumn& column, std::span<const Sample> samples) {
  const std::uint8_t* bins = column.bins.data();
  Mask occupied{};
  if (samples.size() < kBins) {
    for (const Sample& sample : samples) {
      const std::size_t bin = bins[sample.row];
      weights_[bin][sample.label] += sample.weight;
      occupied[bin / 64] |= std::uint64_t{1} << (bin % 64);
    }
    return occupied;
  }
  for (const Sample& sample : samples) weights_[bins[sample.row]][sample.label] += sample.weight;
  for (std::size_t word = 0; word < occupied.size(); ++word) {
    std::uint64_t bits = 0;
    for (std::size_t bit = 0; bit < 64; ++bit) {
      bits |= static_cast<std::uint64_t>(total(weights_[64 * word + bit]) > 0) << bit;
    }
    occupied[word] = bits;
  }
  return occupied;
}

}  // namespace prodrome::models
