#include "models/common.hpp"

#include <algorithm>
#include <numeric>

#include "prodrome/core/parallel.hpp"

namespace prodrome::models {

ClassWeights class_weights(const TrainingSet& data) {
  ClassWeights sums{};
  for (std::size_t i = 0; i < data.labels.size(); ++i) sums[data.labels[i]] += data.weights[i];
  return sums;
}

std::vector<double> shares(std::vector<double> values) {
  const double sum = std::accumulate(values.begin(), values.end(), 0.0);
  if (sum > 0) {
    for (double& value : values) value /= sum;
  }
  return values;
}

void score_in_blocks(MatrixView features, std::span<float> scores, std::size_t block_rows,
                     const std::function<void(MatrixView, std::span<float>)>& work) {
  parallel_for((features.rows + block_rows - 1) / block_rows, [&](std::size_t block) {
    const std::size_t first = block * block_rows;
    const std::size_t count = std::min(block_rows, features.rows - first);
    work(features.slice_rows(first, count), scores.subspan(first, count));
  });
}

}  // namespace prodrome::models
