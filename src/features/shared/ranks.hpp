#pragma once

#include <cstdint>
#include <vector>

#include "features/shared/moments.hpp"

namespace prodrome::dsp {

/// A window in rising order of its samples.
struct RankedWindow {
  /// Spare entries after each array that the kernels read in whole vectors.
  static constexpr std::size_t kPadding = 2 * kMaxLanes;

  /// For each rank: its sample, with infinity in the padding, and that sample's position.
  std::vector<double> sorted;
  std::vector<std::uint32_t> positions;
  /// For each rank, the run of ranks [first, end) whose samples are within the radius of its own.
  std::vector<std::uint32_t> first, end;
};

/// Ranks the samples of the present channel.
class Ranks : public Work {
 public:
  explicit Ranks(Windows& windows);
  void on_channel(std::size_t channel) override;

  /// For a lane that is not flat. It is valid until the next call.
  const RankedWindow& of(std::size_t lane, double radius);

 private:
  void read_order(std::size_t lane);

  const Moments& moments_;
  int position_bits_;
  /// Each holds a sample's rounded value above its position, so that sorting keeps them together.
  FloatBuffer keys_;
  RankedWindow window_;
};

}  // namespace prodrome::dsp
