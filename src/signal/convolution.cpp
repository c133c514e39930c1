#include "signal/convolution.hpp"

#include <fmt/core.h>

#include <bit>
#include <cmath>
#include <numbers>
#include <numeric>

#include "signal/buffers.hpp"
#include "signal/fftw.hpp"
#include "signal/rows.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "signal/convolution.cpp"
#include <hwy/foreach_target.h>

#include "signal/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace prodrome::dsp::HWY_NAMESPACE {
namespace {

/// z = (re - origin) + i (im - origin)
void pack(const float* re, const float* im, std::size_t count, float origin, float* z) {
  for (std::size_t t = 0; t < count; t += kLanes) {
    StoreInterleaved2(load(re + t) - splat(origin), load(im + t) - splat(origin), kFloats,
                      z + 2 * t);
  }
}

void unpack(const float* z, std::size_t count, float level, float* re, float* im) {
  for (std::size_t t = 0; t < count; t += kLanes) {
    Floats a;
    Floats b;
    LoadInterleaved2(kFloats, z + 2 * t, a, b);
    store(a + splat(level), re + t);
    store(b + splat(level), im + t);
  }
}

void multiply(float* z, const float* gains, std::size_t count) {
#if HWY_TARGET == HWY_SCALAR
  for (std::size_t t = 0; t < 2 * count; t += 2) {
    const float re = z[t] * gains[t] - z[t + 1] * gains[t + 1];
    z[t + 1] = z[t + 1] * gains[t] + z[t] * gains[t + 1];
    z[t] = re;
  }
#else
  const Floats signs = OddEven(splat(1.0F), splat(-1.0F));
  for (std::size_t t = 0; t < 2 * count; t += kLanes) {
    const Floats a = load(z + t);
    const Floats b = load(gains + t);
    store(MulAdd(a, DupEven(b), Reverse2(kFloats, a) * DupOdd(b) * signs), z + t);
  }
#endif
}

/// out[t] = level + sum of taps[k] x[t + k], in whole blocks of eight vectors. Taps that are a
/// vector apart meet the same samples, so four are applied to each load. The order of the sum is
/// the same for every t, which makes the result independent of where the blocks begin.
void correlate(std::span<const float> taps, const float* x, std::size_t count, float level,
               float* out) {
  constexpr std::size_t kSums = 8;
  constexpr std::size_t kTaps = 4;
  for (std::size_t t = 0; t < count; t += kSums * kLanes) {
    Floats sums[kSums];
    PRODROME_UNROLL
    for (Floats& sum : sums) sum = zeros();
    for (std::size_t group = 0; group < taps.size(); group += kTaps * kLanes) {
      for (std::size_t k = group; k < group + kLanes; ++k) {
        PRODROME_UNROLL
        for (std::size_t v = 0; v < kSums + kTaps - 1; ++v) {
          const Floats samples = load(x + t + k, v);
          PRODROME_UNROLL
          for (std::size_t j = 0; j < kTaps; ++j) {
            if (v < j || v - j >= kSums) continue;
            sums[v - j] = MulAdd(splat(taps[k + j * kLanes]), samples, sums[v - j]);
          }
        }
      }
    }
    PRODROME_UNROLL
    for (std::size_t v = 0; v < kSums; ++v) store(sums[v] + splat(level), out + t, v);
  }
}

}  // namespace
}  // namespace prodrome::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace prodrome::dsp {

HWY_EXPORT(pack);
HWY_EXPORT(unpack);
HWY_EXPORT(multiply);
HWY_EXPORT(correlate);

namespace {

std::size_t round_up(std::size_t count, std::size_t unit) {
  return (count + unit - 1) / unit * unit;
}

/// Both filters work on the signal less one of its samples and add that sample's response back, so
/// that an offset costs no precision and a flat channel stays exactly flat.
double dc_gain(const std::vector<double>& taps) {
  const double gain = std::accumulate(taps.begin(), taps.end(), 0.0);
  return std::abs(gain) < 1e-12 ? 0 : gain;
}

/// Overlap-save. Two consecutive segments of a channel share one complex transform.
class CentredFilter : public SignalSink {
 public:
  CentredFilter(const Convolution& filter, std::size_t channels, SignalSink& next)
      : next_(next),
        channels_(channels),
        with_input_(filter.with_input),
        half_(filter.taps.size() / 2),
        size_(std::max<std::size_t>(std::bit_ceil(6 * half_), 1024)),
        hop_((size_ - 2 * half_) / kMaxLanes * kMaxLanes),
        dc_gain_(dc_gain(filter.taps)),
        forward_(size_, FftwTransform::Direction::forward),
        backward_(size_, FftwTransform::Direction::backward),
        gains_(2 * size_),
        time_(2 * size_),
        spectrum_(2 * size_),
        extended_(hop_ + size_),
        input_(channels),
        output_(with_input_ ? 2 * channels : channels, 2 * hop_) {
    // Rotated so that the valid part of the circular convolution comes first.
    for (std::size_t k = 0; k < filter.taps.size(); ++k) {
      time_.data()[2 * ((k + size_ - 2 * half_) % size_)] =
          static_cast<float>(filter.taps[k] / static_cast<double>(size_));
    }
    forward_(time_.data(), gains_.data());
  }

  void push(MatrixView block) override {
    for_each_slice(block, [&](MatrixView slice) {
      input_.append(slice);
      while (done_ + hop_ + size_ - half_ <= input_.end()) emit();
    });
  }

  void finish() override {
    while (done_ < input_.end()) emit();
    next_.finish();
  }

 private:
  /// The input from half the taps before the next output on, extended as MNE does.
  const float* segment(std::size_t channel) {
    if (done_ >= half_ && done_ + extended_.size() - half_ <= input_.end()) {
      return input_.at(channel, done_ - half_);
    }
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
    return extended_.data();
  }

  void emit() {
    const std::size_t count = std::min(2 * hop_, input_.end() - done_);
    for (std::size_t c = 0; c < channels_; ++c) {
      const float* x = segment(c);
      const float origin = x[half_];
      float* out = output_.row(with_input_ ? channels_ + c : c).data();
      HWY_DYNAMIC_DISPATCH(pack)(x, x + hop_, size_, origin, time_.data());
      forward_(time_.data(), spectrum_.data());
      HWY_DYNAMIC_DISPATCH(multiply)(spectrum_.data(), gains_.data(), size_);
      backward_(spectrum_.data(), time_.data());
      const auto level = static_cast<float>(origin * dc_gain_);
      HWY_DYNAMIC_DISPATCH(unpack)(time_.data(), hop_, level, out, out + hop_);
      if (with_input_) std::copy_n(x + half_, count, output_.row(c).data());
    }
    done_ += count;
    input_.release_before(done_ - std::min(done_, half_));
    next_.push(output_.view().slice_columns(0, count));
  }

  SignalSink& next_;
  std::size_t channels_;
  bool with_input_;
  std::size_t half_;
  std::size_t size_;
  std::size_t hop_;
  double dc_gain_;
  FftwTransform forward_;
  FftwTransform backward_;
  FloatBuffer gains_;
  FloatBuffer time_;
  FloatBuffer spectrum_;
  std::vector<float> extended_;
  SampleQueue input_;
  Matrix output_;
  std::size_t done_ = 0;
};

/// Direct convolution: a transform would spread the rounding of later samples over earlier ones.
class CausalFilter : public SignalSink {
 public:
  CausalFilter(const Convolution& filter, std::size_t channels, SignalSink& next)
      : next_(next),
        with_input_(filter.with_input),
        half_(filter.taps.size() / 2),
        dc_gain_(dc_gain(filter.taps)),
        reversed_(round_up(filter.taps.size(), 4 * kMaxLanes)),
        shifted_(reversed_.size() + kSliceSamples),
        input_(channels),
        output_(with_input_ ? 2 * channels : channels, kSliceSamples) {
    std::transform(filter.taps.begin(), filter.taps.end(), reversed_.rbegin(),
                   [](double tap) { return static_cast<float>(tap); });
  }

  void push(MatrixView block) override {
    for_each_slice(block, [&](MatrixView slice) {
      const std::size_t history = reversed_.size() - 1;
      if (origins_.empty()) start(slice, history);
      const std::size_t first = input_.end() - history;
      input_.release_before(first);
      input_.append(slice);
      for (std::size_t c = 0; c < slice.rows; ++c) {
        const float* x = input_.at(c, first);
        shift_and_scale({x, history + slice.columns}, origins_[c], 1, shifted_.data());
        const auto level = static_cast<float>(origins_[c] * dc_gain_);
        float* out = output_.row(with_input_ ? slice.rows + c : c).data();
        HWY_DYNAMIC_DISPATCH(correlate)(reversed_, shifted_.data(), slice.columns, level, out);
        if (with_input_) std::copy_n(x + history - half_, slice.columns, output_.row(c).data());
      }
      next_.push(output_.view().slice_columns(0, slice.columns));
    });
  }

  void finish() override { next_.finish(); }

 private:
  void start(MatrixView slice, std::size_t history) {
    Matrix past(slice.rows, history);
    for (std::size_t c = 0; c < slice.rows; ++c) {
      origins_.push_back(slice(c, 0));
      std::fill_n(past.row(c).data(), history, slice(c, 0));
    }
    input_.append(past.view());
  }

  SignalSink& next_;
  bool with_input_;
  std::size_t half_;
  double dc_gain_;
  std::vector<float> reversed_;
  std::vector<float> shifted_;
  std::vector<float> origins_;
  SampleQueue input_;
  Matrix output_;
};

}  // namespace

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
  if (filter.causal) return std::make_unique<CausalFilter>(filter, input.channels.size(), next);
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
  return std::cyl_bessel_i(0.0, beta * std::sqrt(1 - position * position)) /
         std::cyl_bessel_i(0.0, beta);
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
#endif
