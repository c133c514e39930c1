#include <cmath>
#include <numbers>

#include "signal/convolution.hpp"
#include "signal/steps/steps.hpp"

namespace prodrome::dsp {
namespace {

class Analytic : public ConvolutionStep {
 public:
  void declare(Options& options) override {
    options
        .add("low_hz", low_hz_,
             "The transform is accurate from this frequency to as far below the Nyquist frequency. "
             "The filter is 3.6 / low_hz seconds long.")
        .above(0);
    options.add("causal", causal_,
                "Use past samples only, which delays both parts by half the filter.");
  }
  [[nodiscard]] SignalShape output(const SignalShape& input) const override {
    SignalShape shape = ConvolutionStep::output(input);
    shape.analytic = true;
    for (const std::string& channel : input.channels) shape.channels.push_back(channel + ".imag");
    return shape;
  }

 private:
  /// The ideal transformer, 2 / (pi k) at odd k, under the window that Kaiser's formulas give for
  /// 110 dB across the jump from -low_hz to low_hz.
  [[nodiscard]] Convolution design(double rate_hz) const override {
    constexpr double kBeta = 11.16;
    check_below_nyquist("low_hz", low_hz_, rate_hz);
    const std::size_t half = checked_tap_count(std::ceil(3.6 * rate_hz / low_hz_)) / 2;
    std::vector<double> taps(2 * half + 1);
    for (std::size_t k = 1; k <= half; k += 2) {
      const auto offset = static_cast<double>(k);
      taps[half + k] =
          2 / (std::numbers::pi * offset) * kaiser(offset / static_cast<double>(half), kBeta);
      taps[half - k] = -taps[half + k];
    }
    return {std::move(taps), causal_, true};
  }

  double low_hz_ = 0.5;
  bool causal_ = false;
};

}  // namespace

CatalogEntry<Step> analytic_step() {
  return {
      "analytic",
      "Adds each channel's Hilbert transform as the channel <name>.imag, by a Kaiser-windowed FIR "
      "filter. It must be a signal's last step. The phase features need it; the others see the "
      "real part only.",
      std::make_unique<Analytic>,
      {"a Hilbert transform"}};
}

}  // namespace prodrome::dsp
