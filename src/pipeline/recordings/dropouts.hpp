// Dropout: time in which every channel stands still. Times count from the start of the stretch.
#pragma once

#include <span>
#include <vector>

#include "prodrome/core/matrix.hpp"
#include "prodrome/dataset/subject.hpp"
#include "prodrome/signal/window_grid.hpp"

namespace prodrome {

class DropoutFinder {
 public:
  explicit DropoutFinder(double rate_hz) : rate_hz_(rate_hz) {}

  void push(MatrixView block);
  /// Those so far, in order. The last may still be going on.
  [[nodiscard]] std::vector<Interval> found() const;
  void forget_before(double time_s);

 private:
  void add_run(std::vector<Interval>& dropouts) const;

  double rate_hz_;
  std::vector<float> last_;
  std::size_t seen_ = 0;
  std::size_t run_start_ = 0;
  std::vector<Interval> dropouts_;
};

/// Whether a window is dropout, judged by the signal up to its end.
bool is_dropout(const WindowGrid& grid, std::size_t window, std::span<const Interval> dropouts);

}  // namespace prodrome
