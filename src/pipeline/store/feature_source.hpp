#pragma once

#include <functional>
#include <string>
#include <vector>

#include "pipeline/job/input.hpp"
#include "prodrome/validation/fitting.hpp"

namespace prodrome {

/// One subject's features, or the raw windows that its model reads. Windows of dropout are left
/// out.
struct SubjectFeatures {
  Subject subject;
  std::vector<std::string> columns;
  /// In the order of their ends.
  std::vector<Interval> windows;
  ScoreTiming timing;
  Reach reach;
  ArtifactEvidence artifacts;
  /// The raw signal that they come from; empty for imported features.
  SignalShape raw;
  /// Of each recording, or of the imported rows.
  std::vector<std::string> hashes;
  /// Reads the values, windows by columns. They are all finite.
  std::function<Matrix()> read;
  /// For each window, its row in the imported matrix, or in the subject's matrices one after
  /// another.
  std::vector<std::size_t> stored_rows;
  /// Reads only these windows' values: all of them can be gigabytes.
  std::function<Matrix(std::span<const std::size_t> windows)> read_rows;
  /// For imported features with all their clips: the same, with those columns that a model with
  /// these inputs reads. A few new windows may not show which columns are features.
  std::function<SubjectFeatures(const std::vector<std::string>& inputs)> for_model;
  /// For a model that reads a signal, one for each window. There are then no columns.
  std::shared_ptr<const RawWindows> raw_windows;
  /// The features that these were made of, if trends or covariates have changed the columns.
  std::shared_ptr<const SubjectFeatures> source;

  /// Without trends and covariates. Training data is recognised by these values.
  [[nodiscard]] const SubjectFeatures& as_stored() const { return source ? *source : *this; }
  /// Whether the rows come from a diary alone. Its seizures are known only in its `observed` spans.
  [[nodiscard]] bool is_diary() const { return as_stored().columns.empty() && !raw_windows; }
  /// What a model's file lists as its `columns`. Models that can read the same rows agree in this.
  [[nodiscard]] std::vector<std::string> input_names() const;
};

struct CohortFeatures {
  /// With the sections that the features were made with.
  Config config;
  Provenance provenance;
  std::vector<SubjectFeatures> subjects;
};

/// Which windows to keep of a competition's clips.
enum class Clips { labelled, all };

/// Stored or imported features, a diary's rows, or of epochs, the windows that the config's model
/// reads.
CohortFeatures open_features(const Input& input, const DataOptions& data, const Config& config,
                             Clips clips);
CohortFeatures import_features(const std::filesystem::path& folder, const DataOptions& data,
                               const Config& config, bool needs_seizures);

struct StoredSubject;
/// One subject of a store, going by its index alone. `config` has the store's `windows`.
SubjectFeatures stored_features(const StoredSubject& stored, const Config& config, Clips clips);

/// Moves the subjects' warnings into the provenance.
void take_warnings(CohortFeatures& cohort);

void note_dropouts(std::size_t windows, SubjectFeatures& features);

/// How many settings a sweep tried, if `input` is among the features from which it chose; else 1.
int settings_tried_for(const Input& input);

/// Records all of the config but how the features were made, which they record themselves, and
/// adds the flags that it declares.
void record_training(CohortFeatures& cohort, InputKind kind);

/// Throws, with the row and column, unless every value is finite.
void require_finite(MatrixView values, const std::vector<std::string>& columns);

}  // namespace prodrome
