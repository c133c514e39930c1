#pragma once

#include <optional>
#include <span>

#include "prodrome/validation/labels.hpp"

namespace prodrome {

/// The chance that a preictal window outscores an interictal one, a tie counting half. Windows of
/// neither class are ignored. Undefined unless both classes are present.
std::optional<double> area_under_roc(std::span<const double> scores, std::span<const Label> labels);

/// The precision at each distinct score, weighted by the rise in sensitivity there.
std::optional<double> average_precision(std::span<const double> scores,
                                        std::span<const Label> labels);

/// The mean squared error. Undefined unless every labelled window's score is in [0, 1].
std::optional<double> brier_score(std::span<const double> scores, std::span<const Label> labels);

/// Decisions on labelled windows, preictal being positive. A ratio to zero is undefined.
struct Confusion {
  double true_positives = 0;
  double false_negatives = 0;
  double false_positives = 0;
  double true_negatives = 0;

  void add(Label label, bool positive);

  [[nodiscard]] double preictal() const { return true_positives + false_negatives; }
  [[nodiscard]] double interictal() const { return false_positives + true_negatives; }
  [[nodiscard]] std::optional<double> sensitivity() const;
  [[nodiscard]] std::optional<double> specificity() const;
  [[nodiscard]] std::optional<double> false_positive_share() const;
  [[nodiscard]] std::optional<double> preictal_share() const;
  [[nodiscard]] std::optional<double> accuracy() const;
  [[nodiscard]] std::optional<double> balanced_accuracy() const;
  [[nodiscard]] std::optional<double> ppv() const;
  /// The PPV if the classes were of one size (Detti et al. 2019).
  [[nodiscard]] std::optional<double> balanced_ppv() const;
  [[nodiscard]] std::optional<double> f1() const;
  [[nodiscard]] std::optional<double> kappa() const;
  [[nodiscard]] std::optional<double> mcc() const;
};

/// Scores from `cut` up are positive.
Confusion confusion_at(double cut, std::span<const double> scores, std::span<const Label> labels);

}  // namespace prodrome
