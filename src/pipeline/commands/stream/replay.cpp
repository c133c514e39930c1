#include <chrono>
#include <thread>

#include "pipeline/commands/stream/sources.hpp"
#include "signal/buffers.hpp"

namespace prodrome {
namespace {

/// Lets samples pass no sooner than they would have been recorded. Gaps take no time.
class Pace {
 public:
  Pace(double rate_hz, std::optional<double> speed) : rate_hz_(rate_hz), speed_(speed) {}

  void wait_for(std::size_t samples) {
    if (!speed_) return;
    passed_ += samples;
    const std::chrono::duration<double> time(static_cast<double>(passed_) / rate_hz_ / *speed_);
    std::this_thread::sleep_until(started_ + time);
  }

 private:
  double rate_hz_;
  std::optional<double> speed_;
  std::size_t passed_ = 0;
  std::chrono::steady_clock::time_point started_ = std::chrono::steady_clock::now();
};

class Chunker final : public SignalSink {
 public:
  Chunker(std::size_t channels, std::size_t chunk, Pace& pace, std::unique_ptr<SignalSink> next)
      : chunk_(chunk), pace_(pace), next_(std::move(next)), samples_(channels) {}

  void push(MatrixView block) override {
    samples_.append(block);
    while (done_ + chunk_ <= samples_.end()) pass(chunk_);
  }

  void finish() override {
    if (done_ < samples_.end()) pass(samples_.end() - done_);
    next_->finish();
  }

 private:
  void pass(std::size_t count) {
    pace_.wait_for(count);
    next_->push(samples_.view(done_).slice_columns(0, count));
    done_ += count;
    samples_.release_before(done_);
  }

  std::size_t chunk_;
  Pace& pace_;
  std::unique_ptr<SignalSink> next_;
  dsp::SampleQueue samples_;
  std::size_t done_ = 0;
};

}  // namespace

void feed_replay(const SubjectSignals& source, std::size_t chunk, std::optional<double> speed,
                 const StretchOpener& open) {
  Pace pace(source.raw.rate_hz, speed);
  for (std::size_t r = 0; r < source.subject.recordings.size(); ++r) {
    const std::vector<Interval>& stretches = source.subject.recordings[r].stretches;
    const auto recording = source.open(r);
    for (std::size_t s = 0; s < stretches.size(); ++s) {
      Chunker chunker(source.raw.channels.size(), chunk, pace, open(stretches[s].start_s));
      recording->feed(s, {{std::string(kRawSignal), &chunker}});
    }
  }
}

}  // namespace prodrome
