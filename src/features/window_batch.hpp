#pragma once

#include <span>
#include <vector>

#include "features/windows.hpp"
#include "prodrome/signal/step.hpp"
#include "prodrome/signal/window_grid.hpp"
#include "signal/buffers.hpp"

namespace prodrome::dsp {

/// Features define their own values for flat signal. This catches overflow from absurd amplitudes.
float finite_float(double value);

/// What lies side by side in the SIMD lanes. It changes no value.
enum class Packing {
  /// The windows of one channel at a time. One window can cost as much as a full batch.
  windows,
  /// Any channel of any window, so that one window fills the lanes. For a ChannelFeature only.
  channels,
};

/// Computes some features of one signal, for up to lane_count() consecutive windows at a time.
class WindowBatch {
 public:
  WindowBatch(const SignalShape& shape, const WindowGrid& grid, Packing packing);

  /// Throws UsageError if the windows do not suit the feature.
  const Columns& add(const Choice<Feature>& feature, std::size_t first_column);

  [[nodiscard]] const WindowShape& shape() const { return windows_; }
  /// Without those of a Hilbert transform.
  [[nodiscard]] std::size_t channels() const { return channels_; }
  /// The positions in the signal of a window's first sample, and after its last.
  [[nodiscard]] std::size_t start(std::size_t window) const {
    return grid_.first_sample(window, windows_.rate_hz);
  }
  [[nodiscard]] std::size_t end(std::size_t window) const {
    return start(window) + windows_.samples;
  }

  /// Adds the next window to the batch, which must not be full. `input` must have all of it.
  void take(const SampleQueue& input);
  /// How many windows it has ever taken.
  [[nodiscard]] std::size_t taken() const { return first_ + size_; }
  [[nodiscard]] bool is_full() const { return size_ == windows_.lanes; }
  /// Fills in its columns of one row of `result` for each window, from `row` on, and starts anew.
  void finish(const SampleQueue& input, Matrix& result, std::size_t row);

  /// The position in the signal of the first sample that it still needs.
  [[nodiscard]] std::size_t needed() const { return start(visits_channels() ? first_ : taken()); }
  /// The most samples that it needs at a time, if there are this many windows in all.
  [[nodiscard]] std::size_t most_needed(std::size_t windows) const;

 private:
  /// What one lane holds, and the row of the result that it belongs to.
  struct Series {
    std::size_t channel, start, row;
  };

  [[nodiscard]] bool visits_channels() const;
  void run(const SampleQueue& input, std::span<const Series> lanes, Matrix& result);
  void load(const SampleQueue& input, std::span<const Series> lanes, std::size_t channel_offset);

  WindowGrid grid_;
  Packing packing_;
  std::size_t channels_;
  /// The work reads their options, and may outlive the plan.
  std::vector<Choice<Feature>> features_;
  Schedule schedule_;
  Windows windows_;
  std::vector<std::pair<const Columns*, std::size_t>> outputs_;
  std::vector<Series> series_;
  std::size_t first_ = 0;
  std::size_t size_ = 0;
};

}  // namespace prodrome::dsp
