#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "prodrome/core/matrix.hpp"
#include "prodrome/signal/step.hpp"

namespace prodrome {
class ScratchFile;
}

namespace prodrome::dsp {

/// The samples per channel that a step handles at a time, few enough to stay in the cache.
inline constexpr std::size_t kSliceSamples = 4096;

/// A memory that fades exponentially counts as ended once it has fallen to this share.
inline constexpr double kForgotten = 1e-6;

template <class Use>
void for_each_slice(MatrixView block, Use use) {
  for (std::size_t first = 0; first < block.columns; first += kSliceSamples) {
    use(block.slice_columns(first, std::min(kSliceSamples, block.columns - first)));
  }
}

/// Where to write a block for `next`: in its room if it has any, or else in `own`.
MatrixSpan room_for(SignalSink& next, std::size_t channels, std::size_t samples, Matrix& own);

/// The recent samples of a stretch, addressed by their position in it.
class SampleQueue {
 public:
  explicit SampleQueue(std::size_t channels) : samples_(channels, 0) {}

  /// Knowing the most samples that stay from one block to the next spares it growing in steps.
  void expect(std::size_t staying) { staying_ = staying; }

  /// The place of the next samples. Appending them from there, whole or in parts, moves nothing.
  MatrixSpan room(std::size_t count);
  void append(MatrixView block);
  /// Samples before `position` are no longer needed, including those that are still to come.
  void release_before(std::size_t position) { needed_ = std::max(needed_, position); }

  /// The position after the last sample.
  [[nodiscard]] std::size_t end() const { return end_; }
  [[nodiscard]] const float* at(std::size_t channel, std::size_t position) const {
    return samples_.row(channel).data() + (position - first_);
  }
  /// Every channel from `position` to the end.
  [[nodiscard]] MatrixView view(std::size_t position) const {
    return samples_.view().slice_columns(position - first_, end_ - position);
  }

 private:
  Matrix samples_;
  std::size_t staying_ = 0;
  std::size_t first_ = 0;
  std::size_t needed_ = 0;
  std::size_t end_ = 0;
};

/// A whole stretch: in memory up to a limit, and beyond that in a scratch file.
class Spool {
 public:
  /// The default holds an hour of 25 channels at 256 Hz.
  explicit Spool(std::size_t channels, std::size_t memory_bytes = std::size_t{88} << 20U);
  Spool(const Spool&) = delete;
  Spool& operator=(const Spool&) = delete;
  ~Spool();

  void append(MatrixView block);
  /// Starts again with no samples, and keeps the storage.
  void clear() { size_ = 0; }
  [[nodiscard]] std::size_t size() const { return size_; }

  void read(std::size_t channel, std::size_t first, std::span<float> out) const;
  /// Up to kSliceSamples of every channel, from a multiple of that on. Valid until the next call.
  MatrixView slice(std::size_t first);
  void write(std::size_t first, MatrixView block);

 private:
  template <class Use>
  void for_each_run(std::size_t channel, std::size_t first, std::size_t count, Use use) const;

  std::size_t channels_;
  std::size_t size_ = 0;
  std::size_t memory_floats_;
  float* memory_;
  std::unique_ptr<ScratchFile> file_;
  Matrix from_file_;
};

/// While one of these lives, a spool that ends leaves its memory to the next.
class SpoolRecycling {
 public:
  SpoolRecycling();
  SpoolRecycling(const SpoolRecycling&) = delete;
  SpoolRecycling& operator=(const SpoolRecycling&) = delete;
  ~SpoolRecycling();
};

}  // namespace prodrome::dsp
