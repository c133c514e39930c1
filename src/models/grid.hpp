#pragma once

#include "prodrome/models/model.hpp"

namespace prodrome::models {

/// A model whose settings can share work when several are tried on the same rows.
class SharesWork {
 public:
  virtual ~SharesWork() = default;
  /// score_grid, for `models` that are all of this type.
  [[nodiscard]] virtual Matrix score_settings(std::span<const Model* const> models,
                                              const TrainingSet& data, MatrixView test) const = 0;
};

/// A model that learns from a smaller form of the rows, and so can free them before it starts.
class ConsumesRows {
 public:
  virtual ~ConsumesRows() = default;
  /// What Model::fit gives for each of `models`, which are all of this type.
  [[nodiscard]] virtual std::vector<std::unique_ptr<Classifier>> fit_settings(
      std::span<const Model* const> models, TrainingSet data, Random random) const = 0;
};

/// Model::fit, for data that is needed no longer.
std::unique_ptr<Classifier> fit_consuming(const Model& model, TrainingSet data, Random random);

/// Fits each of `models` to `data`, and gives a row of its scores for the sequences of `windows`.
Matrix score_grid(std::span<const Model* const> models, TrainingSet data, MatrixView windows,
                  const Sequences& sequences, Random random);

}  // namespace prodrome::models
