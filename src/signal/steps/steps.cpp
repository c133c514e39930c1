#include "signal/steps/steps.hpp"

#include <fmt/core.h>

namespace prodrome {

const Catalog<Step>& Step::catalog() {
  static const Catalog<Step> entries = {
      dsp::fir_step(),          //
      dsp::butterworth_step(),  //
      dsp::notch_step(),        //
      dsp::resample_step(),     //
      dsp::derivative_step(),   //
      dsp::analytic_step(),     //
      dsp::zscore_step(),       //
      dsp::reference_step(),
  };
  return entries;
}

namespace dsp {

void Passband::declare(Options& options) {
  options.add("low_hz", low_hz, "The lower edge of the passband; null for a low-pass.").above(0);
  options.add("high_hz", high_hz, "The upper edge of the passband; null for a high-pass.").above(0);
  options.check([this] {
    if (!low_hz && !high_hz) {
      throw UsageError("the filter has no edge", "Give low_hz, high_hz or both.");
    }
    if (low_hz && high_hz && *low_hz >= *high_hz) {
      throw UsageError(fmt::format("the passband from {} to {} Hz is empty", *low_hz, *high_hz),
                       "Make low_hz less than high_hz.");
    }
  });
}

void Passband::check(double rate_hz) const {
  if (low_hz) check_below_nyquist("low_hz", *low_hz, rate_hz);
  if (high_hz) check_below_nyquist("high_hz", *high_hz, rate_hz);
}

void check_below_nyquist(std::string_view key, double frequency_hz, double rate_hz) {
  at_key(key, [&] {
    if (frequency_hz < rate_hz / 2) return;
    throw UsageError(fmt::format("{} Hz is not below the Nyquist frequency of a signal at {} Hz",
                                 frequency_hz, rate_hz),
                     fmt::format("Give less than {} Hz.", rate_hz / 2));
  });
}

}  // namespace dsp
}  // namespace prodrome
