#include "pipeline/commands/stream/live_windows.hpp"

#include "prodrome/signal/artifacts.hpp"

namespace prodrome {

LiveWindows::LiveWindows(const Config& config, const FeaturePlan& plan, const SignalShape& raw,
                         double start_s, WindowOutput output)
    : grid_(config.windows),
      rate_hz_(raw.rate_hz),
      start_s_(start_s),
      output_(std::move(output)),
      waiting_(raw.channels.size()),
      dropouts_(raw.rate_hz),
      extraction_(plan.open_live()) {
  std::vector<SignalTap> taps = extraction_->taps();
  if (config.artifacts.factor) {
    const std::string& signal = config.artifacts.signal;
    peak_meter_ = open_peak_meter(config.signals.shape(signal, raw), grid_, peaks_);
    taps.push_back({signal, peak_meter_.get()});
  }
  signals_ = config.signals.open(raw, taps);
}

// A filter costs about as much for one sample as for a hundred, so samples wait until they matter.
void LiveWindows::push(MatrixView block) {
  waiting_.append(block);
  if (due() == done_ && waiting_.end() - filtered_ < dsp::kSliceSamples) return;
  filter_waiting();
  hand_on();
}

void LiveWindows::finish() {
  filter_waiting();
  signals_->finish();
  hand_on();
  if (done_ < due()) throw Error("the signal ended before its last window");
}

std::size_t LiveWindows::due() const {
  return grid_.count(static_cast<double>(waiting_.end()) / rate_hz_);
}

void LiveWindows::filter_waiting() {
  if (filtered_ == waiting_.end()) return;
  const MatrixView block = waiting_.view(std::exchange(filtered_, waiting_.end()));
  dropouts_.push(block);
  signals_->push(block);
  waiting_.release_before(filtered_);
}

void LiveWindows::hand_on() {
  const std::vector<Interval> dropouts = dropouts_.found();
  while (done_ < due()) {
    const std::size_t wanted = due() - done_;
    const MatrixView rows =
        extraction_->next(peak_meter_ ? std::min(wanted, peaks_.size()) : wanted);
    if (rows.rows == 0) break;
    for (std::size_t r = 0; r < rows.rows; ++r, ++done_) {
      output_({{start_s_ + grid_.start_s(done_), start_s_ + grid_.end_s(done_)},
               rows.row(r),
               peak_meter_ ? peaks_.front() : 0,
               is_dropout(grid_, done_, dropouts)});
      if (peak_meter_) peaks_.pop_front();
    }
  }
  dropouts_.forget_before(grid_.start_s(done_));
}

}  // namespace prodrome
