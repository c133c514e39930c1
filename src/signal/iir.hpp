#pragma once

#include <complex>
#include <memory>
#include <vector>

#include "prodrome/signal/step.hpp"

namespace prodrome::dsp {

/// (b0 + b1/z + b2/z^2) / (1 + a1/z + a2/z^2)
struct Biquad {
  double b0, b1, b2, a1, a2;

  [[nodiscard]] std::complex<double> response(std::complex<double> z) const {
    return (b0 + (b1 + b2 / z) / z) / (1.0 + (a1 + a2 / z) / z);
  }
};

/// A step that is a cascade of second-order sections, run forward and backward as SciPy's
/// sosfiltfilt does, or only forward.
class IirStep : public Step {
 public:
  void declare(Options& options) override;
  [[nodiscard]] SignalShape output(const SignalShape& input) const override;
  [[nodiscard]] Reach reach(const SignalShape& input) const override;
  [[nodiscard]] std::unique_ptr<SignalSink> open(const SignalShape& input,
                                                 SignalSink& next) const override;

 private:
  /// Throws UsageError if the filter cannot exist at this rate.
  [[nodiscard]] virtual std::vector<Biquad> design(double rate_hz) const = 0;

  bool causal_ = false;
};

}  // namespace prodrome::dsp
