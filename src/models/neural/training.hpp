#pragma once

#include <optional>

#include "models/neural/network.hpp"
#include "prodrome/models/model.hpp"

namespace prodrome::models {

struct TrainingOptions {
  int epochs = 100;
  int batch = 32;
  double learning_rate = 0.001;
  double l2 = 0;
  double dropout = 0;
  std::optional<double> clip_norm = 5;
  double holdout = 0.2;
  int patience = 10;

  void declare(Options& options);
};

/// Labelled sequences of standardised windows.
struct Examples {
  MatrixView windows;
  const Sequences& sequences;
  std::span<const std::uint8_t> labels;
  std::span<const float> weights;
};

struct HoldoutSplit {
  std::vector<std::size_t> training;
  std::vector<std::size_t> held_out;
};

/// Holds out the last `share` of each class, and trains on no example that shares a window with
/// those. If that would leave a class out of either side, it trains on everything.
HoldoutSplit hold_out_latest(const Examples& examples, double share);

/// Minimises the weighted cross-entropy by Adam, and returns the parameters of the epoch that did
/// best on the held-out examples.
std::vector<float> train_network(std::span<const Layer> layers, const Examples& examples,
                                 const TrainingOptions& options, Random random);

}  // namespace prodrome::models
