#pragma once

#include <cstddef>
#include <deque>
#include <memory>
#include <vector>

#include "prodrome/signal/step.hpp"
#include "prodrome/signal/window_grid.hpp"

namespace prodrome {

/// A run of windows, and the peak-to-peak threshold that suits them best.
struct ArtifactPiece {
  std::size_t first_window, windows;
  double threshold;
};

struct ArtifactStatistics {
  /// Per window: the largest absolute value over the channels.
  std::vector<float> peaks;
  std::vector<ArtifactPiece> pieces;
};

/// Measures a stretch of `windows` windows; `result` is complete after `finish`. The windows are
/// split evenly into pieces of about `span`, and each piece of at least five windows gets
/// autoreject's global threshold (Jas et al. 2017), found by exhaustive search.
std::unique_ptr<SignalSink> open_artifact_meter(const SignalShape& shape, const WindowGrid& grid,
                                                std::size_t windows, Duration span,
                                                ArtifactStatistics& result);

/// Appends each window's peak to `peaks` as soon as its samples are there.
std::unique_ptr<SignalSink> open_peak_meter(const SignalShape& shape, const WindowGrid& grid,
                                            std::deque<float>& peaks);

}  // namespace prodrome
