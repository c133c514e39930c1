#include <cmath>

#include "signal/buffers.hpp"
#include "signal/steps/steps.hpp"
#include "simd/rows.hpp"

namespace prodrome::dsp {
namespace {

/// Sums are taken about the channel's first sample, so that an offset costs no precision.
struct Statistics {
  double origin = 0;
  PowerSums sums;

  [[nodiscard]] double mean(double count) const { return origin + sums.values / count; }
  /// One over the standard deviation, or 0 where that is only rounding error.
  [[nodiscard]] double scale(double count) const {
    const double deviations = sums.squares - sums.values * sums.values / count;
    return deviations > 1e-12 * sums.squares ? std::sqrt(count / deviations) : 0;
  }
};

class StretchScaler : public SignalSink {
 public:
  StretchScaler(std::size_t channels, SignalSink& next)
      : next_(next), spool_(channels), statistics_(channels) {}

  void push(MatrixView block) override {
    for_each_slice(block, [&](MatrixView slice) {
      spool_.append(slice);
      if (measured_ + kSliceSamples <= spool_.size()) measure_slice();
    });
  }

  void finish() override {
    if (measured_ < spool_.size()) measure_slice();
    const auto count = static_cast<double>(spool_.size());
    for (std::size_t first = 0; first < spool_.size(); first += kSliceSamples) {
      const MatrixView slice = spool_.slice(first);
      output_.reshape(slice.rows, slice.columns);
      for (std::size_t c = 0; c < slice.rows; ++c) {
        shift_and_scale(slice.row(c), statistics_[c].mean(count), statistics_[c].scale(count),
                        output_.row(c).data());
      }
      next_.push(output_.view());
    }
    next_.finish();
  }

 private:
  /// Slices at fixed positions, so that the rounding does not depend on how the input was cut.
  void measure_slice() {
    const MatrixView slice = spool_.slice(measured_);
    for (std::size_t c = 0; c < slice.rows; ++c) {
      Statistics& channel = statistics_[c];
      if (measured_ == 0) channel.origin = slice(c, 0);
      const PowerSums sums = power_sums(slice.row(c), channel.origin);
      channel.sums = {channel.sums.values + sums.values, channel.sums.squares + sums.squares};
    }
    measured_ += slice.columns;
  }

  SignalSink& next_;
  Spool spool_;
  std::vector<Statistics> statistics_;
  Matrix output_;
  std::size_t measured_ = 0;
};

class RunningScaler : public SignalSink {
 public:
  RunningScaler(std::size_t channels, std::size_t span, SignalSink& next)
      : next_(next), span_(span), input_(channels), statistics_(channels), changed_at_(channels) {}

  void push(MatrixView block) override {
    for_each_slice(block, [&](MatrixView slice) {
      const std::size_t first = input_.end();
      input_.release_before(first - std::min(first, span_));
      input_.append(slice);
      output_.reshape(slice.rows, slice.columns);
      for (std::size_t c = 0; c < slice.rows; ++c) scale_channel(c, first);
      next_.push(output_.view());
    });
  }
  void finish() override { next_.finish(); }

 private:
  void scale_channel(std::size_t c, std::size_t first) {
    Statistics s = statistics_[c];
    const float* x = input_.at(c, first);
    if (first == 0) s.origin = *x;
    for (std::size_t t = first; t < input_.end(); ++t, ++x) {
      const double entering = *x - s.origin;
      const double leaving = t < span_ ? 0 : *(x - span_) - s.origin;
      s.sums.values += entering - leaving;
      s.sums.squares += entering * entering - leaving * leaving;
      if (t > 0 && *x != *(x - 1)) changed_at_[c] = t;
      // After a whole span of dropout, the sums hold nothing but their own rounding error.
      if (t + 1 >= changed_at_[c] + span_) s = {*x, {}};
      const auto count = static_cast<double>(std::min(t + 1, span_));
      output_(c, t - first) = static_cast<float>((*x - s.mean(count)) * s.scale(count));
    }
    statistics_[c] = s;
  }

  SignalSink& next_;
  std::size_t span_;
  SampleQueue input_;
  std::vector<Statistics> statistics_;
  std::vector<std::size_t> changed_at_;
  Matrix output_;
};

class Zscore : public Step {
 public:
  void declare(Options& options) override {
    options.add("causal", causal_,
                "Use the statistics of the last `span` instead of the whole stretch.");
    options.add("span", span_, "How far back a causal z-score looks.").at_least(1).at_most(3600);
  }
  [[nodiscard]] SignalShape output(const SignalShape& input) const override { return input; }
  [[nodiscard]] Reach reach(const SignalShape& /*input*/) const override {
    return causal_ ? Reach{span_.seconds} : Reach{0, 0, true};
  }
  [[nodiscard]] std::unique_ptr<SignalSink> open(const SignalShape& input,
                                                 SignalSink& next) const override {
    if (!causal_) return std::make_unique<StretchScaler>(input.channels.size(), next);
    const auto span = static_cast<std::size_t>(std::ceil(span_.seconds * input.rate_hz));
    return std::make_unique<RunningScaler>(input.channels.size(), span, next);
  }

 private:
  bool causal_ = false;
  Duration span_ = minutes(10);
};

}  // namespace

CatalogEntry<Step> zscore_step() {
  return {"zscore",
          "Each channel less its mean, over its population standard deviation. A flat channel "
          "becomes 0.",
          std::make_unique<Zscore>};
}

}  // namespace prodrome::dsp
