#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "simd/lanes.hpp"

namespace prodrome::dsp {

/// The peak-to-peak threshold with the least cross-validated loss (Jas et al. 2017, autoreject):
/// the RMS difference between the mean of the training windows that it keeps and the median of the
/// test windows, averaged over five contiguous folds. Every window's own value is tried.
class ThresholdSearch {
 public:
  static constexpr std::size_t kFolds = 5;

  /// For each of at least kFolds windows: its largest peak-to-peak value, and its first sample.
  ThresholdSearch(std::vector<double> peak_to_peak, std::vector<std::size_t> starts,
                  std::size_t samples);

  /// `signal` must be readable for kOverread floats beyond the last window.
  void add_channel(const float* signal);
  [[nodiscard]] double best() const;

  static constexpr std::size_t kTileVectors = 4;
  static constexpr std::size_t kOverread = kTileVectors * kMaxLanes;

  struct Admission {
    std::uint32_t window;
    /// One over the windows that have been admitted, this one included.
    float weight;
  };

  struct Plan {
    std::vector<std::size_t> starts;
    std::size_t samples;
    std::array<std::size_t, kFolds + 1> fold_starts;
    /// Each fold's training windows, in the order in which a rising threshold admits them.
    std::array<std::vector<Admission>, kFolds> training;
  };

 private:
  [[nodiscard]] bool trains(std::size_t window, std::size_t fold) const;

  std::vector<double> peak_to_peak_;
  std::vector<std::uint32_t> rising_;
  Plan plan_;
  /// For each admission and fold, the squared error once that window is in.
  std::vector<std::array<double, kFolds>> errors_;
};

}  // namespace prodrome::dsp
