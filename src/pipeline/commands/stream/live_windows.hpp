#pragma once

#include <deque>
#include <functional>

#include "pipeline/recordings/dropouts.hpp"
#include "prodrome/features/extraction.hpp"
#include "prodrome/pipeline/config.hpp"
#include "signal/buffers.hpp"

namespace prodrome {

/// All that the `features` stage stores of one window.
struct LiveWindow {
  /// On the timeline.
  Interval time;
  std::span<const float> features;
  /// 0 unless the config marks artifacts.
  float peak = 0;
  bool is_dropout = false;
};

using WindowOutput = std::function<void(const LiveWindow&)>;

/// Takes one stretch of raw signal, and hands on each window during the push that completes it.
/// The signals must be causal.
class LiveWindows final : public SignalSink {
 public:
  LiveWindows(const Config& config, const FeaturePlan& plan, const SignalShape& raw, double start_s,
              WindowOutput output);

  void push(MatrixView block) override;
  void finish() override;

 private:
  [[nodiscard]] std::size_t due() const;
  void filter_waiting();
  void hand_on();

  WindowGrid grid_;
  double rate_hz_;
  double start_s_;
  WindowOutput output_;
  dsp::SampleQueue waiting_;
  std::size_t filtered_ = 0;
  std::size_t done_ = 0;
  DropoutFinder dropouts_;
  std::unique_ptr<LiveExtraction> extraction_;
  std::deque<float> peaks_;
  std::unique_ptr<SignalSink> peak_meter_;
  std::unique_ptr<SignalSink> signals_;
};

}  // namespace prodrome
