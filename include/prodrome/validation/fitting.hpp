#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "prodrome/models/calibration.hpp"
#include "prodrome/models/model.hpp"
#include "prodrome/models/selection.hpp"
#include "prodrome/validation/checkpoints.hpp"
#include "prodrome/validation/labels.hpp"
#include "prodrome/validation/protocol.hpp"
#include "prodrome/validation/tuning.hpp"

namespace prodrome {

/// What the artifact threshold is fitted from. It is empty if there is to be none.
struct ArtifactEvidence {
  /// For each window, its largest absolute value, and its piece of signal or -1.
  std::vector<float> peaks;
  std::vector<int> piece_of;
  /// Each piece's own threshold.
  std::vector<double> thresholds;
};

/// The labels that a study's windows have with another preictal length, as in LabelledWindows.
struct Labelling {
  std::vector<Label> labels;
  std::vector<int> cluster_of;
};

/// One subject's windows, training and test alike.
struct Study {
  MatrixView features;
  LabelledWindows windows;
  ArtifactEvidence artifacts;
  /// One for each of TuningOptions::preictal.
  std::vector<Labelling> labellings;
  /// For a model that reads a signal. `features` then has a row for each window, and no columns.
  std::shared_ptr<const RawWindows> raw;
};

/// The training rows of a study, numbered from zero. Everything is fitted from one of these, and it
/// offers no way to any other row.
class TrainingData {
 public:
  /// `rows` ascend. `study` must outlive it.
  TrainingData(const Study& study, std::vector<std::size_t> rows);
  /// All rows of the study.
  explicit TrainingData(const Study& study);

  [[nodiscard]] const LabelledWindows& windows() const { return windows_; }
  /// A copy of the given rows and columns, or of all columns if none are given.
  [[nodiscard]] Matrix features(std::span<const std::size_t> rows,
                                std::span<const std::size_t> columns = {}) const;
  /// The raw windows of the given rows, if the study has any.
  [[nodiscard]] RawWindows raw(std::span<const std::size_t> rows) const;
  [[nodiscard]] float peak(std::size_t row) const;
  /// The thresholds of the pieces whose windows are all here, or with `partial`, any of whose are.
  [[nodiscard]] std::vector<double> artifact_thresholds(bool partial) const;
  /// With only these of its rows, which ascend.
  [[nodiscard]] TrainingData subset(std::span<const std::size_t> rows) const;
  /// With the study's labelling of that number. A longer preictal period can reach into these rows
  /// from a seizure that is not trained on; such rows are of neither class.
  [[nodiscard]] TrainingData relabelled(std::size_t labelling) const;

 private:
  TrainingData(const Study& study, std::vector<std::size_t> rows, LabelledWindows windows);

  [[nodiscard]] std::vector<std::size_t> in_study(std::span<const std::size_t> rows) const;

  const Study* study_;
  std::vector<std::size_t> rows_;
  LabelledWindows windows_;
};

/// The `ensemble` section of a config.
struct EnsembleOptions {
  /// None for as many as it takes to use every window.
  std::optional<int> groups = 1;

  void declare(Options& options);
};

struct FitOptions {
  Choice<Model> model;
  Balance balance = Balance::undersample;
  /// A window is bad if its peak is above this times the training pieces' mean threshold.
  std::optional<double> artifact_factor;
  Choice<Selector> selection;
  TuningOptions tuning;
  Choice<Calibration> calibration;
  EnsembleOptions ensemble;
  /// Training and test windows are interleaved, so no piece of signal is free of test data.
  bool interleaved = false;
  /// Whether FittedModel::inner_scores are wanted.
  bool keep_inner_scores = false;
  /// Where finished folds and inner folds are kept. It must be for these options and data alone.
  Checkpoints checkpoints;

  /// Throws UsageError if the options do not go together, or a value of the grid is not allowed.
  void check() const;
  /// The programs that any model or selection of the grid would start.
  [[nodiscard]] OutsidePrograms programs() const;
};

/// What a model was trained on, and what was selected and tuned for it.
struct FitReport {
  std::size_t preictal_rows = 0;
  std::size_t interictal_rows = 0;
  std::size_t groups = 0;
  std::optional<double> artifact_limit;
  /// The best first. Empty for all columns.
  std::vector<std::size_t> selected;
  Json tuned;
  bool is_calibrated = false;
};

/// Columns are given by their `names`, or by number if there are none.
Json to_json(const FitReport& report, std::span<const std::string> names = {});
/// The inverse, for columns that are given by number.
FitReport fit_report_from_json(const Json& json);

/// A FittedModel as data.
struct SavedFit {
  Json json;
  /// One for each classifier, or none if no classifier has a state.
  std::vector<FittedState> states;
};

/// Everything that was fitted on one set of training data.
struct FittedModel {
  /// With the values that tuning chose.
  Choice<Model> model;
  /// What the classifiers read, the best first. Empty for all columns.
  std::vector<std::size_t> columns;
  /// One for each group of the ensemble. Their scores are averaged, and then calibrated.
  std::vector<std::shared_ptr<const Classifier>> classifiers;
  Choice<Calibration> calibration;
  std::shared_ptr<const Classifier> calibrator;
  std::optional<double> artifact_limit;

  // The rest tells how the fitting went, and is not saved.

  /// The rows that each classifier learnt from, after artifacts and balancing.
  std::size_t preictal_rows = 0;
  std::size_t interictal_rows = 0;
  /// What tuning chose and by what result, or null.
  Json tuned;
  /// For each training row, its calibrated score by the inner fold that left it out, or NaN. Empty
  /// unless asked for and there are inner folds.
  std::vector<float> inner_scores;
  std::vector<std::string> notes;

  /// Writes a score for each of `rows`, which ascend. A sequence model also reads the windows
  /// before them. Only shuffled sequences use `random` and the labels; a study without labels is
  /// scored in time order.
  void score(const Study& study, std::span<const std::size_t> rows, std::span<float> scores,
             Random random = Random(0)) const;
  [[nodiscard]] bool is_artifact(float peak) const {
    return artifact_limit && peak > *artifact_limit;
  }
  /// For each of a study's `column_count` columns, or nothing if the model has no such notion.
  [[nodiscard]] std::vector<double> importances(std::size_t column_count) const;
  [[nodiscard]] FitReport report() const;

  [[nodiscard]] SavedFit save() const;
  static FittedModel load(const SavedFit& fit, std::size_t column_count);
};

/// Thrown by fit_model when the training data lacks a class.
class OneClassError : public Error {
 public:
  using Error::Error;
};

/// Selects, tunes, fits and calibrates. There is no test data here, so options that ask for it get
/// `data` and its inner folds.
FittedModel fit_model(const TrainingData& data, const FitOptions& options, Random random);

}  // namespace prodrome
