#pragma once

#include <cstddef>

#include "prodrome/core/options.hpp"

namespace prodrome {

/// The `windows` section of a config. Window i of a stretch covers [i step, i step + length).
struct WindowGrid {
  Duration length = seconds(5);
  Duration step = seconds(5);
  /// A window is dropout if every channel stands still for more than this share of it.
  double max_dropout = 0.5;

  void declare(Options& options);

  /// How many windows fit into a stretch.
  [[nodiscard]] std::size_t count(double stretch_s) const;
  [[nodiscard]] double start_s(std::size_t index) const;
  [[nodiscard]] double end_s(std::size_t index) const;
  /// Where a window lies in a signal of any rate. Both round down, so that a window holds no
  /// sample from after its end.
  [[nodiscard]] std::size_t first_sample(std::size_t index, double rate_hz) const;
  [[nodiscard]] std::size_t samples(double rate_hz) const;
};

}  // namespace prodrome
