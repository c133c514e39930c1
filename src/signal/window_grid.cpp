#include "prodrome/signal/window_grid.hpp"

#include <cmath>

namespace prodrome {
namespace {

std::size_t whole_samples(double time_s, double rate_hz) {
  return static_cast<std::size_t>((time_s + kTimeTolerance) * rate_hz);
}

}  // namespace

void WindowGrid::declare(Options& options) {
  options.add("length", length, "The length of a window.").at_least(1e-3).at_most(86400);
  options.add("step", step, "The time from one window to the next.").at_least(1e-3);
  options
      .add("max_dropout", max_dropout,
           "A window is dropout if every channel stands still for more than this share of it.")
      .at_least(0)
      .at_most(1);
}

std::size_t WindowGrid::count(double stretch_s) const {
  const double spare_s = stretch_s + kTimeTolerance - length.seconds;
  return spare_s < 0 ? 0 : static_cast<std::size_t>(spare_s / step.seconds) + 1;
}

double WindowGrid::start_s(std::size_t index) const {
  return static_cast<double>(index) * step.seconds;
}

double WindowGrid::end_s(std::size_t index) const { return start_s(index) + length.seconds; }

std::size_t WindowGrid::first_sample(std::size_t index, double rate_hz) const {
  return whole_samples(start_s(index), rate_hz);
}

std::size_t WindowGrid::samples(double rate_hz) const {
  return whole_samples(length.seconds, rate_hz);
}

}  // namespace prodrome
