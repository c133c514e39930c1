#include "prodrome/signal/artifacts.hpp"

#include <cmath>

#include "signal/buffers.hpp"
#include "signal/rows.hpp"
#include "signal/threshold_search.hpp"

namespace prodrome {
namespace {

using dsp::ThresholdSearch;

/// Takes each window's extremes as it arrives, and spools one piece at a time for the search.
class ArtifactMeter : public SignalSink {
 public:
  ArtifactMeter(const SignalShape& shape, const WindowGrid& grid, std::size_t windows,
                Duration span, ArtifactStatistics& result)
      : channels_(shape.channels.size() / (shape.analytic ? 2 : 1)),
        rate_hz_(shape.rate_hz),
        grid_(grid),
        samples_(grid.samples(shape.rate_hz)),
        windows_(windows),
        result_(result),
        recent_(channels_),
        piece_(channels_) {
    if (samples_ == 0) throw UsageError("a window holds no sample", "Lengthen windows.length.");
    result_ = {};
    if (windows == 0) return;
    const double pieces = std::round(grid.end_s(windows - 1) / span.seconds);
    pieces_ = static_cast<std::size_t>(std::clamp(pieces, 1.0, static_cast<double>(windows)));
  }

  void push(MatrixView block) override {
    dsp::for_each_slice(block.slice_rows(0, channels_), [&](MatrixView slice) {
      recent_.append(slice);
      while (result_.peaks.size() < windows_ && next_start() + samples_ <= recent_.end()) {
        add_window(next_start());
      }
      recent_.release_before(result_.peaks.size() < windows_ ? next_start() : recent_.end());
    });
  }

  void finish() override {
    if (result_.peaks.size() < windows_) throw Error("the signal ended before its last window");
  }

 private:
  [[nodiscard]] std::size_t next_start() const {
    return grid_.first_sample(result_.peaks.size(), rate_hz_);
  }

  void add_window(std::size_t start) {
    const MatrixView window = recent_.view(start).slice_columns(0, samples_);
    float peak = 0;
    double peak_to_peak = 0;
    for (std::size_t c = 0; c < channels_; ++c) {
      const auto [lowest, highest] = dsp::range_of(window.row(c));
      peak = std::max({peak, -lowest, highest});
      peak_to_peak = std::max(peak_to_peak, static_cast<double>(highest) - lowest);
    }
    result_.peaks.push_back(peak);
    peak_to_peak_.push_back(peak_to_peak);

    const std::size_t overlap = starts_.empty() ? 0 : spooled_to_ - std::min(spooled_to_, start);
    starts_.push_back(piece_.size() - overlap);
    piece_.append(window.slice_columns(overlap, samples_ - overlap));
    spooled_to_ = start + samples_;
    if (result_.peaks.size() == windows_ * (pieces_done_ + 1) / pieces_) end_piece();
  }

  void end_piece() {
    const std::size_t count = starts_.size();
    if (count >= ThresholdSearch::kFolds) {
      ThresholdSearch search(peak_to_peak_, starts_, samples_);
      std::vector<float> signal(piece_.size() + ThresholdSearch::kOverread);
      for (std::size_t c = 0; c < channels_; ++c) {
        piece_.read(c, 0, {signal.data(), piece_.size()});
        search.add_channel(signal.data());
      }
      result_.pieces.push_back({result_.peaks.size() - count, count, search.best()});
    }
    ++pieces_done_;
    piece_.clear();
    starts_.clear();
    peak_to_peak_.clear();
  }

  std::size_t channels_;
  double rate_hz_;
  WindowGrid grid_;
  std::size_t samples_;
  std::size_t windows_;
  ArtifactStatistics& result_;
  std::size_t pieces_ = 1;
  std::size_t pieces_done_ = 0;
  dsp::SampleQueue recent_;
  dsp::Spool piece_;
  std::size_t spooled_to_ = 0;
  std::vector<std::size_t> starts_;
  std::vector<double> peak_to_peak_;
};

}  // namespace

std::unique_ptr<SignalSink> open_artifact_meter(const SignalShape& shape, const WindowGrid& grid,
                                                std::size_t windows, Duration span,
                                                ArtifactStatistics& result) {
  return std::make_unique<ArtifactMeter>(shape, grid, windows, span, result);
}

}  // namespace prodrome
