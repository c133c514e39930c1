#pragma once

#include "features/windows.hpp"

namespace prodrome::dsp {

/// A square matrix in each lane, row by row.
using LaneMatrix = AlignedLanes;

/// An undirected weighted graph of the channels in each lane. An edge's length is one over its
/// weight, and the measures are those of Rubinov and Sporns (2010) as bctpy computes them.
class Graph : public Work {
 public:
  /// The weights are the magnitudes of `pairs` that exceed `threshold`.
  Graph(const Windows& windows, std::span<const Lanes> pairs, double threshold);
  void on_batch(std::size_t windows) override;

  void degree(std::span<Lanes> out) const;
  void strength(std::span<Lanes> out) const;
  void clustering(std::span<Lanes> out) const;
  void local_efficiency(std::span<Lanes> out) const;
  void betweenness(std::span<Lanes> out) const;
  void eccentricity(std::span<Lanes> out) const;

  void global_efficiency(std::span<Lanes> out) const;
  void path_length(std::span<Lanes> out) const;
  void diameter(std::span<Lanes> out) const;
  void radius(std::span<Lanes> out) const;

 private:
  /// These two are computed when first asked for in a batch.
  const LaneMatrix& distances() const;
  const LaneMatrix& cube_roots() const;

  std::size_t nodes_;
  std::span<const Lanes> pairs_;
  double threshold_;
  std::size_t lanes_ = 0;
  LaneMatrix weights_;
  mutable LaneMatrix distances_;
  mutable LaneMatrix cube_roots_;
};

}  // namespace prodrome::dsp
