// Trainings in the cache: what they depend on, and how they are kept.
#pragma once

#include <functional>

#include "pipeline/job/cache.hpp"
#include "pipeline/store/feature_source.hpp"
#include "pipeline/store/training.hpp"

namespace prodrome {

/// All of a config that training's results depend on, given the features.
Json training_settings(const Config& config);

/// Whether the cache has a training of the subject, or of a pool that starts with it, going by the
/// settings and by its recordings' sizes and first bytes.
bool training_seems_cached(const OutputOptions& output, const Subject& subject,
                           const Config& config);

/// Whether the cache has the training of these subjects together. It reads their features.
bool is_training_cached(const OutputOptions& output, std::span<const SubjectFeatures> subjects,
                        const Config& config);

struct TrainingOptions {
  /// The features' values, if the caller has read them already.
  const Matrix* values = nullptr;
  /// Makes the training a control of an audit. Its folds draw from this stream, and it logs
  /// nothing.
  std::optional<Random> control;
};

/// Lets a command drop a training from memory, and fetch it later without reading the features.
struct TrainingReceipt {
  CacheEntry entry;
  /// Of the list of the outside files that went into the training.
  std::string files_hash;

  /// Nothing if the entry has since been removed or replaced.
  [[nodiscard]] std::optional<Training> redeem() const;
};

struct CachedTraining {
  Training training;
  /// None if the training must not be cached.
  std::optional<TrainingReceipt> receipt;
};

/// The place in the cache of one training.
class TrainingEntry {
 public:
  /// `values` has the rows of all the subjects.
  TrainingEntry(const OutputOptions& output, std::span<const SubjectFeatures> subjects,
                const Config& config, const Matrix& values, std::optional<Random> control = {});

  [[nodiscard]] std::optional<CachedTraining> fetch() const;
  /// Stores what `train` gives. Its checkpoints are those that an earlier job left unfinished.
  [[nodiscard]] CachedTraining fill(const std::function<Training(const Checkpoints&)>& train) const;

 private:
  OutsidePrograms programs_;
  CacheEntry entry_;
};

}  // namespace prodrome
