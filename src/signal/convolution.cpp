#include "signal/convolution.hpp"

#include <fmt/core.h>

#include <bit>
#include <boost/math/special_functions/bessel.hpp>
#include <cmath>
#include <numbers>
#include <numeric>

#include "signal/buffers.hpp"
#include "signal/causal_filter.hpp"
#include "simd/correlator.hpp"

namespace prodrome::dsp {
namespace {

/// Overlap-save, a segment of each channel at a time.
class CentredFilter : public SignalSink {
 public:
  CentredFilter(const Convolution& filter, std::size_t channels, SignalSink& next)
      : next_(next),
        channels_(channels),
        with_input_(filter.with_input),
        half_(filter.taps.size() / 2),
        correlator_(std::max<std::size_t>(std::bit_ceil(6 * half_), 1024)),
        hop_((correlator_.size() - 2 * half_) / kMaxLanes * kMaxLanes),
        dc_gain_(filter.dc_gain()),
        gains_(correlator_.spectrum_of({filter.taps.rbegin(), filter.taps.rend()})),
        spectrum_(correlator_.size()),
        input_(channels) {
    input_.expect(hop_ + 2 * half_);
  }

  MatrixSpan room(std::size_t samples) override { return input_.room(samples); }

  void push(MatrixView block) override {
    for_each_slice(block, [&](MatrixView slice) {
      input_.append(slice);
      while (done_ + hop_ + half_ <= input_.end()) emit();
    });
  }

  void finish() override {
    while (done_ < input_.end()) emit();
    next_.finish();
  }

 private:
  /// The next segment's input, from half the taps before it on, and extended as MNE does.
  std::span<const float> segment(std::size_t channel) {
    if (done_ >= half_ && done_ + hop_ + half_ <= input_.end()) {
      return {input_.at(channel, done_ - half_), hop_ + 2 * half_};
    }
    extended_.resize(hop_ + 2 * half_);
    const auto last = static_cast<std::ptrdiff_t>(input_.end()) - 1;
    const auto half = static_cast<std::ptrdiff_t>(half_);
    const auto x = [&](std::ptrdiff_t t) { return *input_.at(channel, t); };
    std::ptrdiff_t t = static_cast<std::ptrdiff_t>(done_) - half;
    for (float& value : extended_) {
      if (t > last + half) {
        value = x(last);  // reaches no output
      } else if (t < -last || t > 2 * last) {
        value = 0;
      } else if (t < 0) {
        value = 2 * x(0) - x(-t);
      } else if (t <= last) {
        value = x(t);
      } else {
        value = 2 * x(last) - x(2 * last - t);
      }
      ++t;
    }
    return extended_;
  }

  void emit() {
    const std::size_t count = std::min(hop_, input_.end() - done_);
    const MatrixSpan output =
        room_for(next_, with_input_ ? 2 * channels_ : channels_, hop_, output_);
    for (std::size_t c = 0; c < channels_; ++c) {
      const std::span<const float> x = segment(c);
      const float origin = x[half_];
      correlator_.forward({x, origin}, spectrum_.data());
      correlator_.correlate(spectrum_.data(), gains_.data(),
                            {output.row(with_input_ ? channels_ + c : c), count},
                            static_cast<float>(origin * dc_gain_));
      if (with_input_) std::copy_n(input_.at(c, done_), count, output.row(c));
    }
    done_ += count;
    input_.release_before(done_ - std::min(done_, half_));
    next_.push(output.view().slice_columns(0, count));
  }

  SignalSink& next_;
  std::size_t channels_;
  bool with_input_;
  std::size_t half_;
  Correlator correlator_;
  std::size_t hop_;
  double dc_gain_;
  FloatBuffer gains_;
  FloatBuffer spectrum_;
  std::vector<float> extended_;
  SampleQueue input_;
  Matrix output_;
  std::size_t done_ = 0;
};

}  // namespace

double Convolution::dc_gain() const {
  const double gain = std::accumulate(taps.begin(), taps.end(), 0.0);
  return std::abs(gain) < 1e-12 ? 0 : gain;
}

SignalShape ConvolutionStep::output(const SignalShape& input) const {
  static_cast<void>(design(input.rate_hz));
  return input;
}

Reach ConvolutionStep::reach(const SignalShape& input) const {
  const Convolution filter = design(input.rate_hz);
  const double length_s = static_cast<double>(filter.taps.size() - 1) / input.rate_hz;
  return filter.causal ? Reach{length_s, 0} : Reach{length_s / 2, length_s / 2};
}

std::unique_ptr<SignalSink> ConvolutionStep::open(const SignalShape& input,
                                                  SignalSink& next) const {
  const Convolution filter = design(input.rate_hz);
  if (filter.causal) return open_causal_filter(filter, input.channels.size(), next);
  return std::make_unique<CentredFilter>(filter, input.channels.size(), next);
}

std::size_t checked_tap_count(double taps) {
  constexpr double kMostTaps = 1 << 20;
  if (!(taps <= kMostTaps)) {
    throw UsageError(fmt::format("the filter would need {:.0f} taps", taps),
                     "Move its edges away from 0 Hz and the Nyquist frequency, or resample first.");
  }
  return static_cast<std::size_t>(taps) | 1U;
}

double hamming(double position) { return 0.54 + 0.46 * std::cos(std::numbers::pi * position); }

double kaiser(double position, double beta) {
  // The standard library's calls lgamma, which writes to a global.
  using boost::math::cyl_bessel_i;
  return cyl_bessel_i(0, beta * std::sqrt(1 - position * position)) / cyl_bessel_i(0, beta);
}

std::vector<double> windowed_sinc(std::size_t taps, double cutoff, double (*window)(double)) {
  const std::size_t half = taps / 2;
  std::vector<double> result(taps, 1.0);
  for (std::size_t k = 1; k <= half; ++k) {
    const auto offset = static_cast<double>(k);
    const double angle = 2 * std::numbers::pi * cutoff * offset;
    result[half - k] = result[half + k] =
        std::sin(angle) / angle * window(offset / static_cast<double>(half));
  }
  const double gain = std::accumulate(result.begin(), result.end(), 0.0);
  for (double& tap : result) tap /= gain;
  return result;
}

}  // namespace prodrome::dsp
