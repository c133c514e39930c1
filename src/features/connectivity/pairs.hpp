#pragma once

#include "features/windows.hpp"

namespace prodrome::dsp {

/// The position of the pair of channels a < b among all pairs.
inline std::size_t pair_index(std::size_t a, std::size_t b, std::size_t channels) {
  return a * (2 * channels - a - 1) / 2 + b - a - 1;
}

/// One window of each channel, followed by zeros. The rows start in different cache sets.
class PairedRows {
 public:
  PairedRows(std::size_t channels, std::size_t floats)
      : rows_(channels, ((floats + kMaxLanes - 1) / kMaxLanes | 1U) * kMaxLanes) {}

  [[nodiscard]] std::size_t channels() const { return rows_.rows(); }
  [[nodiscard]] float* operator[](std::size_t channel) { return rows_.row(channel).data(); }
  [[nodiscard]] const float* operator[](std::size_t channel) const {
    return rows_.row(channel).data();
  }

 private:
  Matrix rows_;
};

/// Columns that repeat values which some shared work holds.
std::unique_ptr<Columns> pair_columns(const Windows& windows, const std::string& label,
                                      const std::vector<Lanes>& values);

}  // namespace prodrome::dsp
