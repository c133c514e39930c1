#pragma once

#include <array>
#include <cmath>
#include <functional>

#include "prodrome/models/model.hpp"

namespace prodrome::models {

/// A sum of row weights for each label.
using ClassWeights = std::array<double, 2>;

inline double total(const ClassWeights& weights) { return weights[0] + weights[1]; }
inline float preictal_share(const ClassWeights& weights) {
  return static_cast<float>(weights[1] / total(weights));
}
inline ClassWeights plus(const ClassWeights& a, const ClassWeights& b) {
  return {a[0] + b[0], a[1] + b[1]};
}
inline ClassWeights minus(const ClassWeights& a, const ClassWeights& b) {
  return {a[0] - b[0], a[1] - b[1]};
}
ClassWeights class_weights(const TrainingSet& data);
/// The mean weight of a row of each class, for algorithms that cannot weigh single rows.
ClassWeights mean_weights(const TrainingSet& data);
/// Shannon's entropy of the classes in bits, times their total weight.
double information_bits(const ClassWeights& weights);

/// The rows whose value lies in some range.
struct Bucket {
  float lowest;
  float highest;
  ClassWeights weights;

  [[nodiscard]] std::size_t majority() const { return weights[1] > weights[0] ? 1 : 0; }
  void absorb(const Bucket& next) {
    highest = next.highest;
    weights = plus(weights, next.weights);
  }
};

/// log(1 + exp x), without overflow.
inline double softplus(double x) { return std::fmax(x, 0) + std::log1p(std::exp(-std::abs(x))); }
inline float sigmoid(double x) { return static_cast<float>(1 / (1 + std::exp(-x))); }

/// `values` scaled to sum to one, or as they are if they sum to nothing.
std::vector<double> shares(std::vector<double> values);

/// The positions of `values`, from the largest value down. Ties keep their order.
std::vector<std::size_t> descending_order(std::span<const double> values);

/// A threshold halfway between two values, which `above` exceeds and `below` does not.
float threshold_between(float below, float above);

/// Calls `work(first, count)` in parallel on runs of `block` items. The runs are the same at any
/// number of threads.
void for_each_block(std::size_t items, std::size_t block,
                    const std::function<void(std::size_t, std::size_t)>& work);

/// Throws unless every score is in [0, 1]. Only absurd saved weights, which overflow, can fail it.
void check_scores(std::span<const float> scores);

/// Calls `work` in parallel on runs of `block_rows` rows and their scores, and checks those.
void score_in_blocks(MatrixView features, std::span<float> scores, std::size_t block_rows,
                     const std::function<void(MatrixView, std::span<float>)>& work);

}  // namespace prodrome::models
