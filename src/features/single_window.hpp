#pragma once

#include <memory>
#include <span>

#include "features/windows.hpp"
#include "prodrome/core/matrix.hpp"

namespace prodrome::dsp {

/// Computes a feature of one window, without paying for a whole batch.
class SingleWindowWork {
 public:
  virtual ~SingleWindowWork() = default;
  /// From channels by samples to the feature's columns, bit for bit those of a batch. They are
  /// valid until the next call.
  virtual std::span<const double> compute(MatrixView window) = 0;
};

/// A second base for a feature of several channels that has such a way. A live stream uses it.
class SingleWindowFeature {
 public:
  virtual ~SingleWindowFeature() = default;
  [[nodiscard]] virtual std::unique_ptr<SingleWindowWork> for_single_windows(
      const WindowShape& shape) const = 0;
};

}  // namespace prodrome::dsp
