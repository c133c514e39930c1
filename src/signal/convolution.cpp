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

/// The fewest segments of every channel that leave no more than an eighth of the lanes empty.
std::size_t segments_at_once(std::size_t channels) {
  std::size_t segments = 1;
  while (8 * segments * channels < 7 * round_up(segments * channels, lane_count())) ++segments;
  return segments;
}

/// Overlap-save, with one segment of one channel in each lane.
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
        gains_(correlator_.gains({filter.taps.rbegin(), filter.taps.rend()})),
        emitted_(segments_at_once(channels) * hop_),
        input_(channels) {
    input_.expect(emitted_ + 2 * half_);
  }

  MatrixSpan room(std::size_t samples) override { return input_.room(samples); }

  void push(MatrixView block) override {
    for_each_slice(block, [&](MatrixView slice) {
      input_.append(slice);
      while (done_ + emitted_ + half_ <= input_.end()) emit();
    });
  }

  void finish() override {
    while (done_ < input_.end()) emit();
    next_.finish();
  }

 private:
  /// The input from half the taps before `first` on, extended as MNE does.
  const float* segment(std::size_t channel, std::size_t first, std::vector<float>& extended) const {
    if (first >= half_ && first + hop_ + half_ <= input_.end()) {
      return input_.at(channel, first - half_);
    }
    extended.resize(hop_ + 2 * half_);
    const auto last = static_cast<std::ptrdiff_t>(input_.end()) - 1;
    const auto half = static_cast<std::ptrdiff_t>(half_);
    const auto x = [&](std::ptrdiff_t t) { return *input_.at(channel, t); };
    std::ptrdiff_t t = static_cast<std::ptrdiff_t>(first) - half;
    for (float& value : extended) {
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
    return extended.data();
  }

  /// Filters a vector's worth of segments from `first` on, of `segments` in each channel.
  void filter_segments(std::size_t first, std::size_t segments, MatrixSpan output) {
    Correlator::Rows rows{hop_ + 2 * half_, hop_};
    for (std::size_t lane = 0; lane < lane_count(); ++lane) {
      const std::size_t index = std::min(first + lane, channels_ * segments - 1);
      const std::size_t c = index / segments;
      const std::size_t offset = index % segments * hop_;
      rows.from[lane] = segment(c, done_ + offset, extended_[lane]);
      rows.to[lane] = output.row(with_input_ ? channels_ + c : c) + offset;
      rows.origin[lane] = rows.from[lane][half_];
      rows.level[lane] = rows.origin[lane] * dc_gain_;
    }
    correlator_.filter(rows, gains_);
  }

  void emit() {
    const std::size_t count = std::min(emitted_, input_.end() - done_);
    const std::size_t segments = (count + hop_ - 1) / hop_;
    const MatrixSpan output =
        room_for(next_, with_input_ ? 2 * channels_ : channels_, segments * hop_, output_);
    for (std::size_t first = 0; first < channels_ * segments; first += lane_count()) {
      filter_segments(first, segments, output);
    }
    for (std::size_t c = 0; with_input_ && c < channels_; ++c) {
      std::copy_n(input_.at(c, done_), count, output.row(c));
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
  std::vector<float> gains_;
  std::array<std::vector<float>, kMaxLanes> extended_;
  /// The samples that are passed on at a time.
  std::size_t emitted_;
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
