#pragma once

#include <functional>

#include "prodrome/validation/fitting.hpp"

namespace prodrome {

/// Weights with a mean of 1 that give both classes the same total.
std::vector<float> balancing_weights(std::span<const std::uint8_t> labels);

/// Training data less its artifacts, with its classes balanced: what selectors and models learn
/// from. It holds row numbers, and copies values only when asked for a set.
class BalancedData {
 public:
  /// Throws OneClassError if a class has no usable window.
  BalancedData(TrainingData data, const FitOptions& options, Random random);

  [[nodiscard]] std::optional<double> artifact_limit() const { return artifact_limit_; }
  /// How many rows of that class each group has.
  [[nodiscard]] std::size_t count(Label label) const;
  /// One for each member of the ensemble.
  [[nodiscard]] std::size_t groups() const { return groups_.size(); }

  /// A group's examples, in the given columns, or in all if none are given.
  [[nodiscard]] TrainingSet set(std::size_t group, std::span<const std::size_t> columns,
                                const SequenceOptions& sequences) const;
  /// Fits a model to that set.
  [[nodiscard]] std::unique_ptr<Classifier> fit(const Model& model, std::size_t group,
                                                std::span<const std::size_t> columns) const;
  /// As models::score_grid does with that set. `models` read the same sequences. `windows` is
  /// called as late as possible, so that a copy need not exist while they are fitted.
  [[nodiscard]] Matrix score_grid(std::span<const Model* const> models, std::size_t group,
                                  std::span<const std::size_t> columns,
                                  const std::function<WindowsView()>& windows,
                                  const Sequences& sequences) const;
  /// The selector's choice, made on the first group's single windows.
  [[nodiscard]] std::vector<std::size_t> select(const Selector& selector) const;

 private:
  [[nodiscard]] std::vector<std::size_t> good_rows(Label label) const;
  [[nodiscard]] Random model_random(std::size_t group) const;
  /// The labels and weights of `rows`.
  [[nodiscard]] TrainingSet targets(std::span<const std::size_t> rows) const;
  /// Nothing, unless the models are of one type that needs no copy of the whole set.
  [[nodiscard]] std::vector<std::unique_ptr<Classifier>> fit_in_batches(
      std::span<const Model* const> models, std::size_t group,
      std::span<const std::size_t> columns) const;

  TrainingData data_;
  bool weighs_classes_;
  Random random_;
  std::optional<double> artifact_limit_;
  std::vector<std::vector<std::size_t>> groups_;
};

}  // namespace prodrome
