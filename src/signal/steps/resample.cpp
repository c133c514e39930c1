#include <fmt/core.h>

#include <cmath>

#include "signal/buffers.hpp"
#include "signal/convolution.hpp"
#include "signal/steps/steps.hpp"
#include "simd/lanes.hpp"
#include "simd/rows.hpp"

namespace prodrome::dsp {
namespace {

struct Ratio {
  std::size_t up;
  std::size_t down;

  /// Half the filter's length, at the upsampled rate.
  [[nodiscard]] std::size_t half_taps() const { return up == down ? 0 : 10 * std::max(up, down); }
};

/// The first convergent of the continued fraction that drifts by less than 1 ms a day. Rates such
/// as 399.609756 Hz are rounded fractions (16384 / 41), and this finds them again.
Ratio find_ratio(double from_hz, double to_hz) {
  constexpr double kLargestTerm = 1 << 18;
  const double wanted = to_hz / from_hz;
  std::array<double, 2> up = {0, 1};
  std::array<double, 2> down = {1, 0};
  for (double rest = wanted;; rest = 1 / (rest - std::floor(rest))) {
    up = {up[1], std::floor(rest) * up[1] + up[0]};
    down = {down[1], std::floor(rest) * down[1] + down[0]};
    if (!(up[1] <= kLargestTerm && down[1] <= kLargestTerm)) break;
    if (std::abs(up[1] / down[1] / wanted - 1) < 1e-8) {
      return {static_cast<std::size_t>(up[1]), static_cast<std::size_t>(down[1])};
    }
  }
  throw UsageError(fmt::format("{} Hz is no simple fraction of {} Hz", to_hz, from_hz),
                   "Choose another rate_hz.");
}

/// Output j is the sum over i of h[j down + lead - i up] x[i], with zeros around the stretch.
class Resampler : public SignalSink {
 public:
  Resampler(Ratio ratio, bool causal, std::size_t channels, SignalSink& next)
      : next_(next),
        ratio_(ratio),
        lead_(causal ? 0 : ratio.half_taps()),
        phases_(ratio.up, (2 * ratio.half_taps() / ratio.up / kMaxLanes + 1) * kMaxLanes),
        input_(channels),
        output_(channels, kSliceSamples) {
    const std::vector<double> taps = windowed_sinc(
        2 * ratio.half_taps() + 1, 0.5 / static_cast<double>(std::max(ratio.up, ratio.down)),
        [](double position) { return kaiser(position, 5); });
    for (std::size_t k = 0; k < taps.size(); ++k) {
      phases_(k % ratio.up, phases_.columns() - 1 - k / ratio.up) =
          static_cast<float>(taps[k] * static_cast<double>(ratio.up));
    }
    input_.append(Matrix(channels, phases_.columns() - 1).view());
  }

  void push(MatrixView block) override {
    for_each_slice(block, [&](MatrixView slice) {
      input_.append(slice);
      received_ += slice.columns;
      emit(lead_);
    });
  }

  void finish() override {
    input_.append(Matrix(output_.rows(), lead_ / ratio_.up + 1).view());
    emit(0);
    next_.finish();
  }

 private:
  /// Emits the outputs that lie more than `margin` upsampled steps before the end of the input.
  void emit(std::size_t margin) {
    const std::size_t known = received_ * ratio_.up - std::min(margin, received_ * ratio_.up);
    const std::size_t end = (known + ratio_.down - 1) / ratio_.down;
    while (done_ < end) {
      const std::size_t count = std::min(end - done_, kSliceSamples);
      for (std::size_t j = 0; j < count; ++j) {
        const std::size_t position = (done_ + j) * ratio_.down + lead_;
        const auto taps = phases_.view().row(position % ratio_.up);
        const std::size_t first = position / ratio_.up;
        for (std::size_t c = 0; c < output_.rows(); ++c) {
          output_(c, j) = dot(taps, input_.at(c, first));
        }
      }
      done_ += count;
      next_.push(output_.view().slice_columns(0, count));
    }
    input_.release_before((done_ * ratio_.down + lead_) / ratio_.up);
  }

  SignalSink& next_;
  Ratio ratio_;
  std::size_t lead_;
  /// Each phase's taps, oldest sample first.
  Matrix phases_;
  SampleQueue input_;
  Matrix output_;
  std::size_t received_ = 0;
  std::size_t done_ = 0;
};

class Resample : public Step {
 public:
  void declare(Options& options) override {
    options.add("rate_hz", rate_hz_, "The new sample rate.").above(0).at_most(1e5).required();
    options.add("causal", causal_,
                "Use past samples only, which delays the signal by 10 periods of the lower rate.");
  }
  [[nodiscard]] SignalShape output(const SignalShape& input) const override {
    find_ratio(input.rate_hz, rate_hz_);
    return {input.channels, rate_hz_};
  }
  [[nodiscard]] Reach reach(const SignalShape& input) const override {
    const Ratio ratio = find_ratio(input.rate_hz, rate_hz_);
    const double half_s =
        static_cast<double>(ratio.half_taps()) / static_cast<double>(ratio.up) / input.rate_hz;
    return causal_ ? Reach{2 * half_s, 0} : Reach{half_s, half_s};
  }
  [[nodiscard]] std::unique_ptr<SignalSink> open(const SignalShape& input,
                                                 SignalSink& next) const override {
    return std::make_unique<Resampler>(find_ratio(input.rate_hz, rate_hz_), causal_,
                                       input.channels.size(), next);
  }

 private:
  double rate_hz_ = 256;
  bool causal_ = false;
};

}  // namespace

CatalogEntry<Step> resample_step() {
  return {
      "resample",
      "Polyphase resampling with a Kaiser window (beta 5), as SciPy's resample_poly. The signal "
      "counts as zero outside its stretch, so remove a large offset first.",
      std::make_unique<Resample>,
      {"resampling"}};
}

}  // namespace prodrome::dsp
