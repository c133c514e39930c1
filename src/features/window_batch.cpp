#include "features/window_batch.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace prodrome::dsp {

float finite_float(double value) {
  constexpr double kLargest = std::numeric_limits<float>::max();
  return std::isnan(value) ? 0 : static_cast<float>(std::clamp(value, -kLargest, kLargest));
}

// With channels in the lanes, the features are set up as for a signal of one channel.
WindowBatch::WindowBatch(const SignalShape& shape, const WindowGrid& grid, Packing packing)
    : grid_(grid),
      packing_(packing),
      channels_(shape.channels.size() / (shape.analytic ? 2 : 1)),
      windows_({packing == Packing::channels ? 1 : channels_, grid.samples(shape.rate_hz),
                shape.rate_hz, grid.step.seconds, shape.analytic},
               schedule_) {}

const Columns& WindowBatch::add(const Choice<Feature>& feature, std::size_t first_column) {
  windows_.require_samples(1);
  features_.push_back(feature);
  return *outputs_.emplace_back(&windows_.columns(feature), first_column).first;
}

bool WindowBatch::visits_channels() const {
  return std::ranges::any_of(schedule_, &Work::visits_channels);
}

std::size_t WindowBatch::most_needed(std::size_t windows) const {
  return windows == 0 ? 0 : end(visits_channels() ? std::min(windows, windows_.lanes) - 1 : 0);
}

void WindowBatch::take(const SampleQueue& input) {
  const MatrixView window = input.view(start(taken())).slice_columns(0, windows_.samples);
  for (const auto& work : schedule_) work->on_window(window, size_);
  ++size_;
}

void WindowBatch::finish(const SampleQueue& input, Matrix& result, std::size_t row) {
  series_.clear();
  for (std::size_t c = 0; c < (packing_ == Packing::channels ? channels_ : 1); ++c) {
    for (std::size_t w = 0; w < size_; ++w) series_.push_back({c, start(first_ + w), row + w});
  }
  for (std::size_t done = 0; done < series_.size(); done += windows_.lanes) {
    run(input, {&series_[done], std::min(windows_.lanes, series_.size() - done)}, result);
  }
  first_ += std::exchange(size_, 0);
}

void WindowBatch::run(const SampleQueue& input, std::span<const Series> lanes, Matrix& result) {
  for (std::size_t c = 0; c < windows_.channels && visits_channels(); ++c) {
    load(input, lanes, c);
    for (const auto& work : schedule_) work->on_channel(c);
  }
  for (const auto& work : schedule_) work->on_batch(lanes.size());
  const std::size_t stride = packing_ == Packing::channels ? channels_ : 1;
  for (const auto& [columns, first_column] : outputs_) {
    for (std::size_t lane = 0; lane < lanes.size(); ++lane) {
      float* out = &result(lanes[lane].row, first_column + lanes[lane].channel);
      for (std::size_t i = 0; i < columns->values.size(); ++i) {
        out[i * stride] = finite_float(columns->values[i][lane]);
      }
    }
  }
}

void WindowBatch::load(const SampleQueue& input, std::span<const Series> lanes,
                       std::size_t channel_offset) {
  std::array<const float*, kMaxLanes> rows{};
  for (std::size_t lane = 0; lane < windows_.lanes; ++lane) {
    const Series& series = lanes[std::min(lane, lanes.size() - 1)];
    rows[lane] = input.at(series.channel + channel_offset, series.start);
  }
  interleave(rows.data(), windows_.samples, windows_.values.data());
}

}  // namespace prodrome::dsp
