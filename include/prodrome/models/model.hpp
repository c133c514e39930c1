#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "prodrome/core/catalog.hpp"
#include "prodrome/core/matrix.hpp"
#include "prodrome/core/random.hpp"

namespace prodrome {

/// All that a model may learn from. It owns a copy of the training rows, so no test row is in
/// reach. Rows are in time order, values are finite, and both classes are present.
struct TrainingSet {
  Matrix features;
  /// 1 for preictal, 0 for interictal.
  std::vector<std::uint8_t> labels;
  /// One per row, above zero.
  std::vector<float> weights;
};

/// A fitted model. It does not change, so threads may share it.
class Classifier {
 public:
  virtual ~Classifier() = default;
  /// Writes one score in [0, 1] per row; higher is more preictal.
  virtual void score(MatrixView features, std::span<float> scores) const = 0;
  /// Plain data, from which Model::load makes a classifier that gives the same scores.
  [[nodiscard]] virtual Json save() const = 0;
  /// Each column's share of the model's decisions, or nothing if it has no such notion.
  [[nodiscard]] virtual std::vector<double> importances() const { return {}; }
};

/// A kind of classifier with its settings, as configured under `model`.
class Model : public Component {
 public:
  static const Catalog<Model>& catalog();

  /// The result depends only on `data` and `random`, not on the number of threads.
  [[nodiscard]] virtual std::unique_ptr<Classifier> fit(const TrainingSet& data,
                                                        Random random) const = 0;
  /// Throws Error if `saved` is not a sound classifier for rows of `columns` values.
  [[nodiscard]] virtual std::unique_ptr<Classifier> load(const Json& saved,
                                                         std::size_t columns) const = 0;
};

}  // namespace prodrome
