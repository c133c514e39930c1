#include <cmath>
#include <tuple>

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
  /// (x - mean) * scale is the first over the root of the second, which is 0 where scale is.
  [[nodiscard]] std::pair<double, double> score(double x, double count) const {
    const double spread = count * sums.squares - sums.values * sums.values;
    return {count * (x - origin) - sums.values, spread > 1e-12 * count * sums.squares ? spread : 0};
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
      const MatrixSpan output = room_for(next_, slice.rows, slice.columns, output_);
      for (std::size_t c = 0; c < slice.rows; ++c) {
        shift_and_scale(slice.row(c), statistics_[c].mean(count), statistics_[c].scale(count),
                        output.row(c));
      }
      next_.push(output.view());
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
      : next_(next), span_(span), ring_(channels), channels_(channels) {}

  void push(MatrixView block) override {
    for (std::size_t done = 0; done < block.columns;) {
      const std::size_t place = seen_ % span_;
      const std::size_t count = std::min({block.columns - done, kSliceSamples, span_ - place});
      const MatrixView slice = block.slice_columns(done, count);
      output_.reshape(slice.rows, count);
      leaving_.resize(count);
      deviations_.resize(count);
      spreads_.resize(count);
      for (std::size_t c = 0; c < slice.rows; ++c) {
        if (seen_ >= span_) ring_.read(c, place, leaving_);
        scale_channel(slice.row(c), channels_[c], output_.row(c));
      }
      ring_.write(place, slice);
      seen_ += count;
      done += count;
      next_.push(output_.view());
    }
  }
  void finish() override { next_.finish(); }

 private:
  struct Channel {
    Statistics statistics;
    float last = 0;
    std::size_t changed_at = 0;
  };

  void scale_channel(std::span<const float> x, Channel& channel, std::span<float> out) {
    if (seen_ == 0) channel = {{x[0]}, x[0]};
    auto [s, last, changed_at] = channel;
    for (std::size_t i = 0, t = seen_; i < x.size(); ++i, ++t) {
      const double entering = x[i] - s.origin;
      const double leaving = t < span_ ? 0 : leaving_[i] - s.origin;
      s.sums.values += entering - leaving;
      s.sums.squares += entering * entering - leaving * leaving;
      if (x[i] != last) changed_at = t;
      last = x[i];
      // After a whole span of dropout, the sums hold nothing but their own rounding error.
      if (t + 1 >= changed_at + span_) s = {x[i], {}};
      const auto count = static_cast<double>(std::min(t + 1, span_));
      std::tie(deviations_[i], spreads_[i]) = s.score(x[i], count);
    }
    divide_by_roots(deviations_, spreads_.data(), out.data());
    channel = {s, last, changed_at};
  }

  SignalSink& next_;
  std::size_t span_;
  /// The last span, with sample t at t modulo the span.
  Spool ring_;
  std::vector<Channel> channels_;
  std::size_t seen_ = 0;
  std::vector<float> leaving_;
  std::vector<double> deviations_;
  std::vector<double> spreads_;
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
          std::make_unique<Zscore>,
          {"standardising"}};
}

}  // namespace prodrome::dsp
