#include <cmath>
#include <numbers>

#include "signal/iir.hpp"
#include "signal/steps/steps.hpp"

namespace prodrome::dsp {
namespace {

class Notch : public IirStep {
 public:
  void declare(Options& options) override {
    options.add("frequency_hz", frequency_hz_, "The frequency to remove.").above(0).required();
    options.add("quality", quality_, "The frequency over the width of the notch at -3 dB.")
        .at_least(1);
    IirStep::declare(options);
  }

 private:
  /// Orfanidis, Introduction to Signal Processing (1996), as cited by SciPy's iirnotch.
  [[nodiscard]] std::vector<Biquad> design(double rate_hz) const override {
    check_below_nyquist("frequency_hz", frequency_hz_, rate_hz);
    const double angle = 2 * std::numbers::pi * frequency_hz_ / rate_hz;
    const double gain = 1 / (1 + std::tan(angle / quality_ / 2));
    const double middle = -2 * gain * std::cos(angle);
    return {{gain, middle, gain, middle, 2 * gain - 1}};
  }

  double frequency_hz_ = 50;
  double quality_ = 30;
};

}  // namespace

CatalogEntry<Step> notch_step() {
  return {"notch",
          "Removes one frequency, such as that of the mains, as SciPy's iirnotch with sosfiltfilt. "
          "Repeat the step for harmonics.",
          std::make_unique<Notch>,
          {"a notch filter"}};
}

}  // namespace prodrome::dsp
