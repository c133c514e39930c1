#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "prodrome/models/model.hpp"
#include "prodrome/validation/labels.hpp"
#include "prodrome/validation/protocol.hpp"

namespace prodrome {

/// What the artifact threshold is fitted from. It is empty if there is to be none.
struct ArtifactEvidence {
  /// For each window, its largest absolute value, and its piece of signal or -1.
  std::vector<float> peaks;
  std::vector<int> piece_of;
  /// Each piece's own threshold.
  std::vector<double> thresholds;
};

/// One subject's windows, training and test alike.
struct Study {
  MatrixView features;
  LabelledWindows windows;
  ArtifactEvidence artifacts;
};

/// The training rows of a study, numbered from zero. Everything is fitted from one of these, and it
/// offers no way to any other row.
class TrainingData {
 public:
  /// `rows` ascend. `study` must outlive it.
  TrainingData(const Study& study, std::vector<std::size_t> rows);

  [[nodiscard]] const LabelledWindows& windows() const { return windows_; }
  [[nodiscard]] Matrix features(std::span<const std::size_t> rows) const;
  [[nodiscard]] float peak(std::size_t row) const;
  /// The thresholds of the pieces whose windows are all here, or with `partial`, any of whose are.
  [[nodiscard]] std::vector<double> artifact_thresholds(bool partial) const;

 private:
  const Study* study_;
  std::vector<std::size_t> rows_;
  LabelledWindows windows_;
};

struct FitOptions {
  Choice<Model> model;
  Balance balance = Balance::undersample;
  /// A window is bad if its peak is above this times the training pieces' mean threshold.
  std::optional<double> artifact_factor;
  /// Training and test windows are interleaved, so no piece of signal is free of test data.
  bool interleaved = false;
};

/// Everything that was fitted on one set of training data.
struct FittedModel {
  std::shared_ptr<const Classifier> classifier;
  std::optional<double> artifact_limit;
  /// The rows that it learnt from, after artifacts and balancing.
  std::size_t preictal_rows = 0;
  std::size_t interictal_rows = 0;
  std::vector<std::string> notes;

  /// Writes a score for each of `rows` of `features`, which ascend.
  void score(MatrixView features, std::span<const std::size_t> rows, std::span<float> scores) const;
  [[nodiscard]] bool is_artifact(float peak) const {
    return artifact_limit && peak > *artifact_limit;
  }

  [[nodiscard]] Json save() const;
  static FittedModel load(const Json& saved, const FitOptions& options, std::size_t columns);
};

/// Thrown by fit_model when the training data lacks a class.
class OneClassError : public Error {
 public:
  using Error::Error;
};

FittedModel fit_model(const TrainingData& data, const FitOptions& options, Random random);

}  // namespace prodrome
