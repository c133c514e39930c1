#pragma once

#include "prodrome/models/model.hpp"

namespace prodrome::models {

/// A model whose settings can share work when several are tried on the same rows.
class SharesWork {
 public:
  virtual ~SharesWork() = default;
  /// Whether the work can be shared with `other`, which is of this type.
  [[nodiscard]] virtual bool shares_with(const Model& /*other*/) const { return true; }
  /// score_grid, for `models` that it all shares with.
  [[nodiscard]] virtual Matrix score_settings(std::span<const Model* const> models,
                                              const TrainingSet& data, MatrixView test) const = 0;
};

/// Fits each of `models` to `data`, and gives a row of its scores for the sequences of `windows`.
Matrix score_grid(std::span<const Model* const> models, const TrainingSet& data,
                  WindowsView windows, const Sequences& sequences, Random random);

}  // namespace prodrome::models
