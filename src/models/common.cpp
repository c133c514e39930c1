#include "models/common.hpp"

#include <algorithm>
#include <numeric>

#include "models/saved.hpp"
#include "prodrome/core/parallel.hpp"

namespace prodrome::models {

ClassWeights class_weights(const TrainingSet& data) {
  ClassWeights sums{};
  for (std::size_t i = 0; i < data.labels.size(); ++i) sums[data.labels[i]] += data.weights[i];
  return sums;
}

ClassWeights mean_weights(const TrainingSet& data) {
  const ClassWeights sums = class_weights(data);
  const auto preictal = static_cast<double>(std::count(data.labels.begin(), data.labels.end(), 1));
  return {sums[0] / (static_cast<double>(data.labels.size()) - preictal), sums[1] / preictal};
}

double information_bits(const ClassWeights& weights) {
  if (weights[0] <= 0 || weights[1] <= 0) return 0;
  const double sum = total(weights);
  return -weights[0] * std::log2(weights[0] / sum) - weights[1] * std::log2(weights[1] / sum);
}

std::vector<double> shares(std::vector<double> values) {
  const double sum = std::accumulate(values.begin(), values.end(), 0.0);
  if (sum > 0) {
    for (double& value : values) value /= sum;
  }
  return values;
}

std::vector<std::size_t> descending_order(std::span<const double> values) {
  std::vector<std::size_t> order(values.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](std::size_t a, std::size_t b) { return values[a] > values[b]; });
  return order;
}

float threshold_between(float below, float above) {
  const float middle = std::midpoint(below, above);
  return middle < above ? middle : below;
}

void for_each_block(std::size_t items, std::size_t block,
                    const std::function<void(std::size_t, std::size_t)>& work) {
  parallel_for((items + block - 1) / block,
               [&](std::size_t i) { work(i * block, std::min(block, items - i * block)); });
}

void check_scores(std::span<const float> scores) {
  require_sound(std::all_of(scores.begin(), scores.end(), [](float s) { return s >= 0 && s <= 1; }),
                "it gives a score that is not between 0 and 1");
}

void score_in_blocks(MatrixView features, std::span<float> scores, std::size_t block_rows,
                     const std::function<void(MatrixView, std::span<float>)>& work) {
  for_each_block(features.rows, block_rows, [&](std::size_t first, std::size_t count) {
    work(features.slice_rows(first, count), scores.subspan(first, count));
  });
  check_scores(scores);
}

}  // namespace prodrome::models

void prodrome::Classifier::score_sequences(WindowsView windows, const Sequences& sequences,
                                           std::span<float> scores) const {
  constexpr std::size_t kBlock = 1024;
  models::for_each_block(sequences.size(), kBlock, [&](std::size_t first, std::size_t count) {
    std::vector<std::size_t> rows(count);
    bool adjacent = true;
    for (std::size_t i = 0; i < count; ++i) {
      rows[i] = sequences[first + i].back();
      adjacent = adjacent && rows[i] == rows[0] + i;
    }
    const Matrix copy = adjacent ? Matrix() : gather_rows(windows.features, rows);
    score(adjacent ? windows.features.slice_rows(rows[0], count) : copy.view(),
          scores.subspan(first, count));
  });
}
