#include "prodrome/signal/artifacts.hpp"

#include <cmath>
#include <limits>

#include "signal/buffers.hpp"
#include "signal/threshold_search.hpp"
#include "simd/rows.hpp"

namespace prodrome {
namespace {

using dsp::ThresholdSearch;

struct Extremes {
  float peak = 0;
  double peak_to_peak = 0;
};

/// Takes the extremes of each of the first `most` windows as it arrives.
class ExtremesMeter : public SignalSink {
 public:
  ExtremesMeter(const SignalShape& shape, const WindowGrid& grid, std::size_t most)
      : channels_(shape.channels.size() / (shape.analytic ? 2 : 1)),
        samples_(grid.samples(shape.rate_hz)),
        rate_hz_(shape.rate_hz),
        grid_(grid),
        most_(most),
        recent_(channels_) {
    if (samples_ == 0) throw UsageError("a window holds no sample", "Lengthen windows.length.");
  }

  void push(MatrixView block) final {
    dsp::for_each_slice(block.slice_rows(0, channels_), [&](MatrixView slice) {
      recent_.append(slice);
      for (; done_ < most_ && next_start() + samples_ <= recent_.end(); ++done_) {
        const MatrixView window = recent_.view(next_start()).slice_columns(0, samples_);
        Extremes found;
        for (std::size_t c = 0; c < channels_; ++c) {
          const auto [lowest, highest] = dsp::range_of(window.row(c));
          found = {std::max({found.peak, -lowest, highest}),
                   std::max(found.peak_to_peak, static_cast<double>(highest) - lowest)};
        }
        add_window(window, next_start(), found);
      }
      recent_.release_before(done_ < most_ ? next_start() : recent_.end());
    });
  }

 protected:
  std::size_t channels_;
  std::size_t samples_;

 private:
  virtual void add_window(MatrixView window, std::size_t start, Extremes extremes) = 0;
  [[nodiscard]] std::size_t next_start() const { return grid_.first_sample(done_, rate_hz_); }

  double rate_hz_;
  WindowGrid grid_;
  std::size_t most_;
  std::size_t done_ = 0;
  dsp::SampleQueue recent_;
};

class PeakMeter : public ExtremesMeter {
 public:
  PeakMeter(const SignalShape& shape, const WindowGrid& grid, std::deque<float>& peaks)
      : ExtremesMeter(shape, grid, std::numeric_limits<std::size_t>::max()), peaks_(peaks) {}

  void finish() override {}

 private:
  void add_window(MatrixView /*window*/, std::size_t /*start*/, Extremes extremes) override {
    peaks_.push_back(extremes.peak);
  }

  std::deque<float>& peaks_;
};

/// Spools one piece at a time for the search.
class ArtifactMeter : public ExtremesMeter {
 public:
  ArtifactMeter(const SignalShape& shape, const WindowGrid& grid, std::size_t windows,
                Duration span, ArtifactStatistics& result)
      : ExtremesMeter(shape, grid, windows), windows_(windows), result_(result), piece_(channels_) {
    result_ = {};
    if (windows == 0) return;
    const double pieces = std::round(grid.end_s(windows - 1) / span.seconds);
    pieces_ = static_cast<std::size_t>(std::clamp(pieces, 1.0, static_cast<double>(windows)));
  }

  void finish() override {
    if (result_.peaks.size() < windows_) throw Error("the signal ended before its last window");
  }

 private:
  void add_window(MatrixView window, std::size_t start, Extremes extremes) override {
    result_.peaks.push_back(extremes.peak);
    peak_to_peak_.push_back(extremes.peak_to_peak);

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

  std::size_t windows_;
  ArtifactStatistics& result_;
  std::size_t pieces_ = 1;
  std::size_t pieces_done_ = 0;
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

std::unique_ptr<SignalSink> open_peak_meter(const SignalShape& shape, const WindowGrid& grid,
                                            std::deque<float>& peaks) {
  return std::make_unique<PeakMeter>(shape, grid, peaks);
}

}  // namespace prodrome
