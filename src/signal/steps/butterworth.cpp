#include <cmath>
#include <numbers>

#include "signal/iir.hpp"
#include "signal/steps/steps.hpp"

namespace prodrome::dsp {
namespace {

using Complex = std::complex<double>;

Complex bilinear(Complex s) { return (1.0 + s) / (1.0 - s); }

class Butterworth : public IirStep {
 public:
  void declare(Options& options) override {
    band_.declare(options);
    options.add("order", order_, "The order of the prototype; a band-pass has twice as many poles.")
        .at_least(1)
        .at_most(16);
    IirStep::declare(options);
  }

 private:
  /// The analogue prototype's poles, moved to the prewarped band and mapped bilinearly.
  [[nodiscard]] std::vector<Biquad> design(double rate_hz) const override {
    band_.check(rate_hz);
    const double low = std::tan(std::numbers::pi * band_.low_hz.value_or(0) / rate_hz);
    const double high = std::tan(std::numbers::pi * band_.high_hz.value_or(0) / rate_hz);
    const bool is_bandpass = low > 0 && high > 0;
    const double zero = low > 0 ? 1 : -1;
    const Complex unit_gain_at = is_bandpass ? bilinear({0, std::sqrt(low * high)}) : -zero;

    std::vector<Biquad> sections;
    const auto add = [&](Complex pole1, Complex pole2, double zero1, double zero2) {
      Biquad s{1, -zero1 - zero2, zero1 * zero2, -(pole1 + pole2).real(), (pole1 * pole2).real()};
      const double scale = 1 / std::abs(s.response(unit_gain_at));
      sections.push_back({scale, s.b1 * scale, s.b2 * scale, s.a1, s.a2});
    };
    for (int m = (order_ + 1) % 2; m < order_; m += 2) {
      const Complex prototype = -std::polar(1.0, std::numbers::pi * m / (2 * order_));
      if (is_bandpass) {
        const Complex middle = prototype * (high - low) / 2.0;
        const Complex spread = std::sqrt(middle * middle - low * high);
        const Complex first = bilinear(middle + spread);
        const Complex second = bilinear(middle - spread);
        add(first, m == 0 ? second : std::conj(first), 1, -1);
        if (m != 0) add(second, std::conj(second), 1, -1);
      } else {
        const Complex pole = bilinear(low > 0 ? low / prototype : high * prototype);
        add(pole, m == 0 ? 0 : std::conj(pole), zero, m == 0 ? 0 : zero);
      }
    }
    return sections;
  }

  Passband band_;
  int order_ = 4;
};

}  // namespace

CatalogEntry<Step> butterworth_step() {
  return {"butterworth",
          "A Butterworth filter in second-order sections and double precision, as SciPy's butter "
          "with sosfiltfilt. One pass loses 3 dB at the edges.",
          std::make_unique<Butterworth>,
          {"a Butterworth filter"}};
}

}  // namespace prodrome::dsp
