// How windows become a model's examples: alone, after their predecessors, or shuffled by class.
#pragma once

#include "prodrome/validation/fitting.hpp"

namespace prodrome {

struct Examples {
  /// In the order of their last windows.
  Sequences sequences;
  /// For each of the rows that were asked for, the example that speaks for it.
  std::vector<std::size_t> example_of;
};

/// Examples for `rows`, which ascend, made of rows of `windows`.
Examples examples_for(const LabelledWindows& windows, std::span<const std::size_t> rows,
                      const SequenceOptions& options, Random random);

/// Some windows of training data, by themselves.
struct GatheredWindows {
  Matrix features;
  RawWindows raw;

  [[nodiscard]] WindowsView view() const {
    return {features.view(), raw.places.empty() ? nullptr : &raw};
  }
};

/// Copies each window of `sequences` once, and renumbers them to match the copy.
GatheredWindows gather_windows(const TrainingData& data, std::span<const std::size_t> columns,
                               Sequences& sequences);

/// `windows` with each start moved back to that of its sequence's oldest window, so that a fold's
/// purge counts all that a row depends on.
LabelledWindows with_history(LabelledWindows windows, const SequenceOptions& options);

}  // namespace prodrome
