#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "prodrome/core/catalog.hpp"
#include "prodrome/core/matrix.hpp"
#include "prodrome/core/random.hpp"
#include "prodrome/models/raw_windows.hpp"

namespace prodrome {

/// How a model wants windows put together into its examples.
struct SequenceOptions {
  /// Windows per example. The example is dated and labelled by its last.
  int length = 1;
  /// No example reaches back over a longer time without windows.
  Duration max_gap = minutes(1);
  /// Disjoint examples of random windows of one class, in place of consecutive windows.
  bool shuffled = false;
};

/// Examples of several windows each, as positions in a matrix that holds each window once.
struct Sequences {
  std::size_t length = 1;
  /// `length` rows for each example, oldest first.
  std::vector<std::size_t> rows;

  [[nodiscard]] std::size_t size() const { return rows.size() / length; }
  [[nodiscard]] std::span<const std::size_t> operator[](std::size_t example) const {
    return std::span(rows).subspan(example * length, length);
  }
};

/// The windows that a classifier is to score. Someone else owns them.
struct WindowsView {
  MatrixView features;
  /// For a model that reads a signal, one for each row. `features` then has no columns.
  const RawWindows* raw = nullptr;
};

/// All that a model may learn from. It owns a copy of the training rows, so no test row is in
/// reach. Rows are in time order, values are finite, and both classes are present.
struct TrainingSet {
  Matrix features;
  /// 1 for preictal, 0 for interictal.
  std::vector<std::uint8_t> labels;
  /// One per row, above zero.
  std::vector<float> weights;
  /// For a model that reads sequences: for each row, the rows of `windows` that end with it.
  /// Without them, the rows of `features` count as consecutive windows.
  Sequences sequences;
  Matrix windows;
  /// For a model that reads a signal, a window for each row. `features` then has no columns.
  RawWindows raw;
};

/// What an outside program has learnt, as bytes in its own format. Null for a built-in model.
using FittedState = std::shared_ptr<const std::string>;

/// A fitted model. It does not change, so threads may share it.
class Classifier {
 public:
  virtual ~Classifier() = default;
  /// Writes one score in [0, 1] per row; higher is more preictal.
  virtual void score(MatrixView features, std::span<float> scores) const = 0;
  /// Writes one score per sequence. Most classifiers look only at its last window.
  virtual void score_sequences(WindowsView windows, const Sequences& sequences,
                               std::span<float> scores) const;
  /// Plain data. From this and `state()`, Model::restore makes a classifier with the same scores.
  [[nodiscard]] virtual Json save() const = 0;
  [[nodiscard]] virtual FittedState state() const { return nullptr; }
  /// Each column's share of the model's decisions, or nothing if it has no such notion.
  [[nodiscard]] virtual std::vector<double> importances() const { return {}; }
};

/// Thrown by a classifier whose program answers with a score that is NaN, or not from 0 to 1.
class ScoreOutOfRange : public Error {
 public:
  using Error::Error;
};

class OutsideProgram;
using OutsidePrograms = std::vector<std::shared_ptr<const OutsideProgram>>;

/// A component that learns from training rows. One that holds a model answers for that model too.
class Learner : public Component {
 public:
  /// The programs that it would start to learn or to score.
  [[nodiscard]] virtual OutsidePrograms programs() const { return {}; }
  /// `spec`, which holds its options, without those that cannot change a result.
  [[nodiscard]] virtual Json decisive_options(const Json& spec) const { return spec; }
};

/// A kind of classifier with its settings, as configured under `model`.
class Model : public Learner {
 public:
  static const Catalog<Model>& catalog();

  /// The signal whose raw windows it reads, or nothing if it reads features.
  [[nodiscard]] virtual std::optional<std::string> signal() const { return std::nullopt; }
  [[nodiscard]] virtual SequenceOptions sequence_options() const { return {}; }
  /// Whether its classifiers can give importances.
  [[nodiscard]] virtual bool has_importances() const { return false; }
  /// Throws UsageError if a grid may not vary this option.
  virtual void check_tunable(const std::string& /*key*/) const {}

  /// The result depends only on `data` and `random`, not on the number of threads.
  [[nodiscard]] virtual std::unique_ptr<Classifier> fit(const TrainingSet& data,
                                                        Random random) const = 0;
  /// Throws Error if `saved` is not a sound classifier for rows of `columns` values.
  [[nodiscard]] virtual std::unique_ptr<Classifier> load(const Json& saved,
                                                         std::size_t columns) const = 0;
  /// `load`, for a classifier that may have a state.
  [[nodiscard]] virtual std::unique_ptr<Classifier> restore(const Json& saved, std::size_t columns,
                                                            const FittedState& /*state*/) const {
    return load(saved, columns);
  }
};

}  // namespace prodrome
