#include <algorithm>
#include <cmath>

#include "signal/convolution.hpp"
#include "signal/steps/steps.hpp"

namespace prodrome::dsp {
namespace {

class Fir : public ConvolutionStep {
 public:
  void declare(Options& options) override {
    band_.declare(options);
    options.add("causal", causal_,
                "Use past samples only, which delays the signal by half the taps.");
  }

 private:
  /// The low-pass of the upper edge less that of the lower, as MNE's "firwin" design.
  [[nodiscard]] Convolution design(double rate_hz) const override {
    band_.check(rate_hz);
    const auto edge = [&](double edge_hz, double room_hz, double outward) {
      const double width_hz = std::min(std::max(edge_hz / 4, 2.0), room_hz);
      const std::size_t taps = checked_tap_count(std::nearbyint(3.3 * rate_hz / width_hz));
      return windowed_sinc(taps, (edge_hz + outward * width_hz / 2) / rate_hz, hamming);
    };
    const auto [low_hz, high_hz] = band_;
    const auto passed = high_hz ? edge(*high_hz, rate_hz / 2 - *high_hz, 1) : std::vector{1.0};
    const auto removed = low_hz ? edge(*low_hz, *low_hz, -1) : std::vector{0.0};

    std::vector<double> taps(std::max(passed.size(), removed.size()));
    std::copy(passed.begin(), passed.end(), &taps[(taps.size() - passed.size()) / 2]);
    for (std::size_t k = 0; k < removed.size(); ++k) {
      taps[(taps.size() - removed.size()) / 2 + k] -= removed[k];
    }
    return {std::move(taps), causal_};
  }

  Passband band_;
  bool causal_ = false;
};

}  // namespace

CatalogEntry<Step> fir_step() {
  return {
      "fir",
      "A Hamming windowed-sinc filter with zero phase, as MNE's filter_data. The transitions lie "
      "outside the passband and are min(max(low / 4, 2), low) and min(max(high / 4, 2), Nyquist "
      "- high) Hz wide; an edge takes 3.3 rate / width taps.",
      std::make_unique<Fir>,
      {"an FIR filter"}};
}

}  // namespace prodrome::dsp
