#pragma once

#include <array>
#include <cmath>
#include <functional>

#include "prodrome/models/model.hpp"

namespace prodrome::models {

/// A sum of row weights for each label.
using ClassWeights = std::array<double, 2>;

inline double total(const ClassWeights& weights) { return weights[0] + weights[1]; }
inline ClassWeights minus(const ClassWeights& a, const ClassWeights& b) {
  return {a[0] - b[0], a[1] - b[1]};
}
ClassWeights class_weights(const TrainingSet& data);

inline float sigmoid(double x) { return static_cast<float>(1 / (1 + std::exp(-x))); }

/// `values` scaled to sum to one, or as they are if they sum to nothing.
std::vector<double> shares(std::vector<double> values);

/// Calls `work` in parallel on runs of `block_rows` rows and their scores. The runs are the same at
/// any number of threads.
void score_in_blocks(MatrixView features, std::span<float> scores, std::size_t block_rows,
                     const std::function<void(MatrixView, std::span<float>)>& work);

}  // namespace prodrome::models
